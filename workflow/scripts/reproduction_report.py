from pathlib import Path

from bbmf.files import read_json, write_text
from bbmf.paper import page
from bbmf.workflow.job import job

with job(snakemake):
    synthetic = snakemake.params.synthetic
    page.write_page(Path(snakemake.output.page), read_json(snakemake.input.fit), synthetic)
    write_text(page.tables_note(synthetic), snakemake.output.note)
