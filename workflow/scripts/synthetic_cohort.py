from bbmf.paper.synthetic import write_cohort
from bbmf.workflow.job import job

with job(snakemake):
    write_cohort(snakemake.output[0], snakemake.params.seed)
