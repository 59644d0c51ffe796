from bbmf.inference import fitting
from bbmf.workflow.job import job
from bbmf.workflow.stages import read_kernel_choice

with job(snakemake):
    fitting.compile_kernels(*read_kernel_choice(snakemake))
