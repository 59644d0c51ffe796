from bbmf.paper.download import download
from bbmf.workflow.job import job

with job(snakemake):
    download(path=snakemake.output[0], **snakemake.params.source)
