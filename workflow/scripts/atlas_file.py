from pathlib import Path

from bbmf.atlas_build.cohorts import take_copy
from bbmf.atlas_build.recipe import RECIPE, Recipe
from bbmf.base.errors import InputError
from bbmf.paper.download import download
from bbmf.workflow.job import job

with job(snakemake):
    name, file, path = snakemake.wildcards.name, snakemake.params.file, Path(snakemake.output[0])
    use_copy = f"put it as {name} in the folder that `--config atlas_files=DIR` names"
    if copy := Recipe(snakemake.config["atlas_files"]).local_copy(name):
        take_copy(copy, file["sha256"], path)
    elif "url" in file:
        download(file["url"], file["sha256"][0], path, f"its `{{}}` in {RECIPE}", use_copy)
    else:
        raise InputError(f"{RECIPE} gives no `url` for {name}. Add one, or {use_copy}.")
