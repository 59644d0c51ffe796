from pathlib import Path

from bbmf.base.files import read_json, write_text
from bbmf.paper import reproduction_page
from bbmf.workflow.job import job

with job(snakemake):
    synthetic, config = snakemake.params.synthetic, snakemake.params.settings
    fits = dict(zip(snakemake.params.datasets, map(read_json, snakemake.input.fits), strict=True))
    reproduction_page.write_page(Path(snakemake.output.page), fits, config, synthetic)
    write_text(reproduction_page.tables_note(synthetic), snakemake.output.note)
