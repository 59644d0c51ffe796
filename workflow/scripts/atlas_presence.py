from bbmf.atlas.presence import find
from bbmf.calling.cohort import Cohort
from bbmf.workflow.job import folder_of, job

with job(snakemake, show="bbmf.atlas"):
    cohort = Cohort.load(folder_of(snakemake.input.data))
    find(cohort, snakemake.params.cancers).save(folder_of(snakemake.output))
