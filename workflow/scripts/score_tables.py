from pathlib import Path

from bbmf.base.files import write_table
from bbmf.paper.paper_tables import single_tables
from bbmf.paper.study import Study
from bbmf.workflow.job import job

with job(snakemake):
    measures = {
        name: Study(name, files).measures() for name, files in snakemake.params.studies.items()
    }
    tables = single_tables(measures)
    for path in map(Path, snakemake.output):
        write_table(tables[path.stem], path, index=False)
