import bbmf
from bbmf.base.files import read_table
from bbmf.paper.measures import fit_factors
from bbmf.posterior import storage
from bbmf.workflow.job import job

with job(snakemake):
    fit = bbmf.fit(read_table(snakemake.input[0]), threads=1, **snakemake.params.settings)
    storage.save_factors(fit_factors(fit), snakemake.output[0])
