from bbmf.inference import fitting
from bbmf.posterior import storage
from bbmf.workflow.job import job
from bbmf.workflow.stages import read_plan

with job(snakemake):
    problem, plan = read_plan(snakemake)
    storage.save_factors(fitting.asso_start(problem, plan), snakemake.output[0])
