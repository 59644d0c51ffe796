from pathlib import Path

from bbmf.base.files import read_table
from bbmf.paper.trials import run_method
from bbmf.posterior import storage
from bbmf.workflow.job import job

with job(snakemake):
    X = read_table(Path(snakemake.input.matrix))
    for method, path in zip(snakemake.params.methods, snakemake.output, strict=True):
        storage.save_factors(run_method(method, X, **snakemake.params.settings), path)
