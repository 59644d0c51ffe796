from bbmf.atlas_build.evidence import describe_cancer
from bbmf.atlas_build.recipe import Recipe
from bbmf.base.files import read_table, write_table
from bbmf.posterior.fit import load
from bbmf.workflow.job import folder_of, job

with job(snakemake):
    rows = describe_cancer(
        snakemake.wildcards.cancer,
        read_table(snakemake.input.members, index=False),
        load(folder_of([snakemake.input.fit])),
        Recipe(snakemake.config["atlas_files"]),
        folder_of(snakemake.input.files),
    )
    write_table(rows, snakemake.output[0], index=False)
