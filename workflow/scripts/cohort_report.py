from pathlib import Path

from bbmf.atlas.presence import load_presence
from bbmf.calling.cohort import Cohort
from bbmf.outcomes.associations import load_associations
from bbmf.plots.manuscript import Manuscript
from bbmf.posterior.fit import load
from bbmf.report.cohort_page import cohort_report
from bbmf.workflow.job import folder_of, job

with job(snakemake, show="bbmf.report"):
    associations = folder_of(snakemake.input.associations)
    atlas = folder_of(snakemake.input.presence)
    cohort_report(
        Path(snakemake.output[0]),
        Cohort.load(folder_of(snakemake.input.data)),
        load(folder_of(snakemake.input.fit)),
        folder_of(snakemake.input.figures),
        associations and load_associations(associations),
        Manuscript(**snakemake.params.manuscript),
        atlas and load_presence(atlas),
    )
