from pathlib import Path

from bbmf.base.files import read_table, write_table
from bbmf.paper.paper_tables import experiment_tables
from bbmf.workflow.job import job

with job(snakemake):
    batches = [read_table(path, index=False) for path in snakemake.input]
    tables = experiment_tables(snakemake.params.experiment, batches, snakemake.params.names)
    for path in map(Path, snakemake.output):
        write_table(tables[path.stem], path, index=False)
