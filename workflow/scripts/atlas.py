from bbmf.atlas_build.recipe import Recipe
from bbmf.atlas_build.tables import write_atlas
from bbmf.workflow.job import folder_of, job

with job(snakemake, show="bbmf.atlas_build"):
    recipe = Recipe(snakemake.config["atlas_files"])
    write_atlas(
        snakemake.input.members, snakemake.input.evidence, recipe, folder_of(snakemake.output)
    )
