rule baselines:
    """The methods that BBMF is compared with, and the adaptive model, on a whole data set."""
    input:
        matrix=work_files.PATHS["matrix"],
        compiled=kernels("adaptive"),
    output:
        [work_files.PATHS[method] for method in work_files.METHODS],
    log:
        "results/logs/baselines/{dataset}.log",
    localrule: True
    params:
        methods=list(work_files.METHODS),
        settings={"rank": config["rank"], "seed": config["seed"]},
        code=code("paper"),
    script:
        "../scripts/baselines.py"
