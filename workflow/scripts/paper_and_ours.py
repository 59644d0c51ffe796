from bbmf.base.files import read_table, write_table
from bbmf.paper.claims import paper_and_ours
from bbmf.paper.study import Study
from bbmf.workflow.job import job

with job(snakemake):
    tables = {name: read_table(path, index=False) for name, path in snakemake.input.items()}
    *scenarios, cohort = (Study(*study) for study in snakemake.params.studies.items())
    findings = paper_and_ours(tables, scenarios, cohort, snakemake.params.real_gains)
    write_table(findings, snakemake.output[0], index=False)
