from bbmf.outcomes.associations import load_associations
from bbmf.plots.manuscript import Manuscript
from bbmf.posterior.fit import load
from bbmf.report.figures import write_figures
from bbmf.workflow.job import folder_of, job

with job(snakemake):
    associations = folder_of(snakemake.input.associations)
    write_figures(
        snakemake.output,
        load(folder_of(snakemake.input.fit)),
        associations and load_associations(associations),
        Manuscript(**snakemake.params.manuscript),
    )
