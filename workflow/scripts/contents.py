from pathlib import Path

from bbmf.base import files
from bbmf.workflow import PUBLISHED
from bbmf.workflow.job import job

with job(snakemake):
    root = PUBLISHED[snakemake.wildcards.command]
    checksums = {str(Path(path).relative_to(root)): files.sha256(path) for path in snakemake.input}
    files.write_json(checksums, snakemake.output[0])
