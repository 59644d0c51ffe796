from bbmf.report.writing import write_associations
from bbmf.workflow.configuration import annotation_settings
from bbmf.workflow.job import folder_of, job

with job(snakemake, show="bbmf.analysis"):
    write_associations(
        folder_of(snakemake.input.fit),
        folder_of(snakemake.output),
        annotation_settings(snakemake.config),
    )
