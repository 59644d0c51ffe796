from bbmf.workflow.configuration import paths
from bbmf.workflow.job import folder_of, job
from bbmf.workflow.saved_fit import called_cohort, saved_fit

with job(snakemake):
    inputs = paths(snakemake.config["input"] or list(snakemake.input))
    cohort = called_cohort(snakemake.config, inputs, saved_fit(snakemake.config))
    cohort.save(folder_of(snakemake.output))
