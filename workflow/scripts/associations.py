from bbmf.report.writing import write_associations
from bbmf.workflow.configuration import annotation_settings
from bbmf.workflow.job import folder_of, job

# What there is to say of the table itself was said before the fit.
with job(snakemake, show="bbmf.analysis.comparison"):
    write_associations(
        folder_of(snakemake.input.fit),
        folder_of(snakemake.output),
        annotation_settings(snakemake.config),
    )
