from bbmf.copynumber import CallingSettings, binarize
from bbmf.workflow.configuration import paths, subset
from bbmf.workflow.job import folder_of, job

with job(snakemake):
    inputs = paths(snakemake.config["input"] or list(snakemake.input))
    cohort = binarize(
        inputs, CallingSettings(**snakemake.params.settings), **subset(snakemake.config)
    )
    cohort.save(folder_of(snakemake.output))
