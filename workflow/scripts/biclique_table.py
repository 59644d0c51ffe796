from pathlib import Path

from bbmf import bicliques, storage
from bbmf.files import write_table
from bbmf.workflow.job import job

with job(snakemake):
    fit = storage.load(Path(snakemake.input[0]).parent)
    table = bicliques.table(bicliques.from_factors(fit.W, fit.H))
    write_table(table.assign(data=snakemake.params.data), snakemake.output[0], index=False)
