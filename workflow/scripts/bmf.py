import numpy as np

from bbmf import baselines
from bbmf.files import atomic, read_table
from bbmf.workflow.job import job

with job(snakemake):
    W, H = baselines.bmf(read_table(snakemake.input[0]), **snakemake.params.settings)
    with atomic(snakemake.output[0]) as scratch, scratch.open("wb") as file:
        np.savez(file, W=W, H=H)
