from bbmf.calling.cohort import Cohort
from bbmf.outcomes.associations import load_associations
from bbmf.plots.manuscript import Manuscript
from bbmf.posterior.fit import load
from bbmf.replication.compare import compare
from bbmf.report.replication_page import replication_report
from bbmf.workflow.job import folder_of, job
from bbmf.workflow.saved_fit import saved_fit

with job(snakemake):
    result = compare(saved_fit(snakemake.config), load(folder_of(snakemake.input.fit)))
    folder, associations = folder_of(snakemake.output), folder_of(snakemake.input.associations)
    result.save(folder)
    replication_report(
        folder,
        result,
        Cohort.load(folder_of(snakemake.input.data)),
        associations and load_associations(associations),
        Manuscript(**snakemake.params.manuscript),
    )
