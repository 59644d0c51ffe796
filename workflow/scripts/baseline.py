from bbmf.base.files import read_table
from bbmf.paper.trials import run_baseline
from bbmf.posterior import storage
from bbmf.workflow.job import job

with job(snakemake):
    X = read_table(snakemake.input[0])
    factors = run_baseline(snakemake.params.method, X, **snakemake.params.settings)
    storage.save_factors(factors, snakemake.output[0])
