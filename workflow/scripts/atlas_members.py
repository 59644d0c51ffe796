from pathlib import Path

from bbmf.atlas_build.merging import members, read_names
from bbmf.base.files import write_table
from bbmf.posterior.fit import load
from bbmf.workflow.job import job

with job(snakemake):
    fits = {Path(path).parent.name: load(Path(path).parent) for path in snakemake.input}
    write_table(members(fits, read_names()), snakemake.output[0], index=False)
