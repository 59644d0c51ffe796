from bbmf.workflow.comparison import called_cohort
from bbmf.workflow.configuration import paths
from bbmf.workflow.job import folder_of, job

with job(snakemake):
    inputs = paths(snakemake.config["input"] or list(snakemake.input))
    called_cohort(snakemake.config, inputs).save(folder_of(snakemake.output))
