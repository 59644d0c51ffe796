from bbmf.posterior import storage
from bbmf.posterior.combine import combine
from bbmf.workflow.job import job
from bbmf.workflow.stages import read_plan, save_fit

with job(snakemake):
    chains = [storage.load_chain(path) for path in snakemake.input.chains]
    refits = storage.load_refits(snakemake.input.refits)
    save_fit(snakemake, combine(*read_plan(snakemake), chains, refits))
