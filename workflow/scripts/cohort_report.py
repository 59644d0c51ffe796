from pathlib import Path

from bbmf.plots.manuscript import Manuscript
from bbmf.report.writing import write_report
from bbmf.workflow.job import folder_of, job

with job(snakemake, show="bbmf.report"):
    write_report(
        folder_of(snakemake.input.data),
        folder_of(snakemake.input.fit),
        folder_of(snakemake.input.figures),
        Path(snakemake.output[0]),
        folder_of(snakemake.input.associations),
        Manuscript(**snakemake.params.manuscript),
    )
