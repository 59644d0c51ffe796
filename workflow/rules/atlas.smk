# The target `atlas`. config/atlas.yaml says what it is built from.

from bbmf.atlas import catalogue
from bbmf.atlas_build.recipe import Recipe

RECIPE = Recipe(config["atlas_files"])
ATLAS_FILE = "results/work/atlas/files/{name}"
ATLAS_FIT = "results/work/atlas/{cancer}/fit.npz"
ATLAS_MEMBERS = "results/work/atlas/members.tsv"
ATLAS_EVIDENCE = "results/work/atlas/{cancer}/evidence.tsv"


wildcard_constraints:
    cancer="[A-Z]+",


rule atlas_file:
    """A local copy or a download, once it has passed its checksum."""
    output:
        ATLAS_FILE,
    log:
        "results/logs/atlas_file/{name}.log",
    localrule: True
    params:
        file=lambda wildcards: RECIPE.files[wildcards.name],
    script:
        "../scripts/atlas_file.py"


rule atlas_fit:
    """One cancer, as `bbmf run --events both --rank auto` would fit it."""
    input:
        files=lambda wildcards: expand(
            ATLAS_FILE, name=RECIPE.sources[wildcards.cancer].cohort_files
        ),
        compiled=kernels("genome"),
    output:
        ATLAS_FIT,
    log:
        "results/logs/atlas_fit/{cancer}.log",
    resources:
        **PLACEMENT,
        mem_mb=growing(1500),
        runtime=growing(15),
    params:
        study=lambda wildcards: repr(RECIPE.sources[wildcards.cancer]),
        code=SAMPLING,
    script:
        "../scripts/atlas_fit.py"


rule atlas_members:
    """Choose the entries. No second cohort is among its inputs."""
    input:
        expand(ATLAS_FIT, cancer=RECIPE.sources),
    output:
        ATLAS_MEMBERS,
    log:
        "results/logs/atlas_members.log",
    localrule: True
    params:
        code=code("atlas_build"),
    script:
        "../scripts/atlas_members.py"


rule atlas_evidence:
    input:
        members=ATLAS_MEMBERS,
        fit=ATLAS_FIT,
        files=lambda wildcards: expand(ATLAS_FILE, name=RECIPE.evidence_files(wildcards.cancer)),
    output:
        ATLAS_EVIDENCE,
    log:
        "results/logs/atlas_evidence/{cancer}.log",
    resources:
        **PLACEMENT,
        mem_mb=growing(2000),
        runtime=growing(15),
    params:
        studies=lambda wildcards: repr(RECIPE.second_studies(wildcards.cancer)),
        code=code("atlas_build"),
    script:
        "../scripts/atlas_evidence.py"


rule atlas:
    input:
        members=ATLAS_MEMBERS,
        evidence=expand(ATLAS_EVIDENCE, cancer=sorted(RECIPE.sources)),
    output:
        expand("results/atlas/{name}", name=[catalogue.ENTRIES, catalogue.BY_CANCER]),
        multiext("results/atlas/atlas", ".png", ".pdf"),
    log:
        "results/logs/atlas.log",
    localrule: True
    params:
        version=RECIPE.version,
        code=code("atlas_build"),
    script:
        "../scripts/atlas.py"
