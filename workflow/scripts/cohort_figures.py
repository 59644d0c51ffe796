from bbmf.plots.manuscript import Manuscript
from bbmf.report.writing import write_figures
from bbmf.workflow.job import folder_of, job

with job(snakemake):
    write_figures(
        folder_of(snakemake.input.fit),
        snakemake.output,
        folder_of(snakemake.input.associations),
        Manuscript(**snakemake.params.manuscript),
    )
