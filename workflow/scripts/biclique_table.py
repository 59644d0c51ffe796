from pathlib import Path

from bbmf.base.files import write_table
from bbmf.paper import bicliques
from bbmf.posterior.fit import load
from bbmf.workflow.job import job

with job(snakemake):
    fit = load(Path(snakemake.input[0]).parent)
    table = bicliques.table(bicliques.from_factors(fit.W, fit.H))
    write_table(table.assign(data=snakemake.params.data), snakemake.output[0], index=False)
