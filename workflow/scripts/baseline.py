from bbmf import baselines
from bbmf.base.files import read_table
from bbmf.posterior import storage
from bbmf.workflow.job import job

with job(snakemake):
    method = getattr(baselines, snakemake.rule)
    factors = method(read_table(snakemake.input[0]), **snakemake.params.settings)
    storage.save_factors(factors, snakemake.output[0])
