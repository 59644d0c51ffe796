# The reproduction's data: its cohort, the two scenarios, and their replicates.

from bbmf.paper import work_files
from bbmf.paper.experiments import Design

DESIGN = Design(config["simulation"], fit_settings())
# Scenario 2 draws its truth from the cohort's fit.
TRUTH_SOURCE = {"1": [], "2": work_files.study_files(["cohort"], ["fit"])}

register_fit("scenario1", truth="results/scenario1/data/truth.npz")
register_fit("scenario2", truth="results/scenario2/data/truth.npz")


wildcard_constraints:
    scenario="1|2",
    batch=r"\d+",


rule synthetic_cohort:
    output:
        directory(SYNTHETIC_SEGMENTS),
    log:
        "results/logs/synthetic_cohort.log",
    localrule: True
    params:
        seed=config["seed"],
        code=code("paper"),
    script:
        "../scripts/synthetic_cohort.py"


rule download_cohort:
    output:
        DOWNLOADED,
    log:
        "results/logs/download_cohort.log",
    localrule: True
    params:
        source=config["download"],
    script:
        "../scripts/download_cohort.py"


rule simulate:
    input:
        cohort_fit=lambda wildcards: TRUTH_SOURCE[wildcards.scenario],
    output:
        matrix="results/scenario{scenario}/data/matrix.tsv",
        truth="results/scenario{scenario}/data/truth.npz",
    log:
        "results/logs/simulate/scenario{scenario}.log",
    localrule: True
    params:
        seed=config["seed"],
        noise=config["simulation"]["noise"],
        code=code("paper"),
    script:
        "../scripts/simulate.py"


rule replicate_batch:
    """Simulate some of an experiment's replicates, and score each method on them."""
    input:
        cohort_fit=lambda wildcards: TRUTH_SOURCE[wildcards.scenario],
        compiled=kernels("paper", "adaptive"),
    output:
        work_files.BATCH,
    log:
        "results/logs/{experiment}/scenario{scenario}_batch{batch}.log",
    benchmark:
        "results/logs/{experiment}/scenario{scenario}_batch{batch}.benchmark.tsv"
    priority: 1
    resources:
        **PLACEMENT,
        mem_mb=growing(2000),
        runtime=growing(30),
    params:
        batch=lambda wildcards: DESIGN.batches(wildcards.experiment)[int(wildcards.batch)],
        code=code("paper"),
    script:
        "../scripts/replicate_batch.py"
