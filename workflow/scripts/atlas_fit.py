from bbmf.atlas_build.cohorts import called
from bbmf.atlas_build.recipe import Recipe
from bbmf.inference.fitting import fit_dataset
from bbmf.model.settings import FitSettings
from bbmf.workflow.job import folder_of, job

with job(snakemake):
    cancer = snakemake.wildcards.cancer
    cohort = called(Recipe().sources[cancer], cancer, folder_of(snakemake.input.files))
    fit = fit_dataset(cohort.dataset, FitSettings(rank="auto"), threads=snakemake.threads)
    fit.save(folder_of(snakemake.output))
