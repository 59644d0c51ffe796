from bbmf.inference.fitting import compile_kernels
from bbmf.model.models import as_model
from bbmf.model.plan import settled
from bbmf.workflow.job import job
from bbmf.workflow.stages import read_job

with job(snakemake):
    if snakemake.input.dataset:
        dataset, settings = read_job(snakemake)
        compile_kernels(settled(dataset, settings).model, dataset.is_paired)
    else:
        compile_kernels(as_model(snakemake.wildcards.model))
