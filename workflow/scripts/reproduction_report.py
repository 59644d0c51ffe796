from pathlib import Path

from bbmf.base.files import read_json, write_text
from bbmf.paper import reproduction_page
from bbmf.workflow.job import job

with job(snakemake):
    synthetic = snakemake.params.synthetic
    reproduction_page.write_page(
        Path(snakemake.output.page), read_json(snakemake.input.fit), synthetic
    )
    write_text(reproduction_page.tables_note(synthetic), snakemake.output.note)
