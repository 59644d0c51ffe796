from bbmf.analysis.associations import load_associations
from bbmf.analysis.manuscript import Manuscript
from bbmf.analysis.replication import compare
from bbmf.copynumber import Cohort
from bbmf.posterior.storage import load
from bbmf.report.replication_page import replication_report
from bbmf.workflow.comparison import saved_fit
from bbmf.workflow.job import folder_of, job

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
