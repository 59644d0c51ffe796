# The methods that BBMF is compared with, each on a whole data set.


rule baseline:
    input:
        work_files.PATHS["matrix"],
    output:
        work_files.ESTIMATE,
    log:
        "results/logs/{method}/{dataset}.log",
    wildcard_constraints:
        method="|".join(work_files.BASELINE_STEMS),
    localrule: True
    params:
        method=lambda wildcards: work_files.BASELINE_STEMS[wildcards.method],
        settings={"rank": config["rank"], "seed": config["seed"]},
        code=code("paper"),
    script:
        "../scripts/baseline.py"


rule adaptive:
    input:
        work_files.PATHS["matrix"],
        compiled=kernels("adaptive"),
    output:
        work_files.PATHS["BBMF-adaptive"],
    log:
        "results/logs/adaptive/{dataset}.log",
    localrule: True
    params:
        settings={"model": "adaptive", "refits": 0, "rank": config["rank"], "seed": config["seed"]},
        code=code("paper"),
    script:
        "../scripts/adaptive.py"
