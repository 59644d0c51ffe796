from bbmf.inference import fitting
from bbmf.workflow.job import job

with job(snakemake):
    fitting.compile_kernels()
