from bbmf.inference import fitting
from bbmf.workflow.job import job
from bbmf.workflow.stages import read_model

with job(snakemake):
    fitting.compile_kernels(read_model(snakemake))
