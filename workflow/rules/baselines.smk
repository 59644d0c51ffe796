# The methods that BBMF is compared with, each on a whole data set.


rule asso:
    input:
        work_files.PATHS["matrix"],
    output:
        work_files.PATHS["Asso"],
    log:
        "results/logs/asso/{dataset}.log",
    localrule: True
    params:
        settings={"rank": config["rank"]},
        code=code("baselines"),
    script:
        "../scripts/baseline.py"


rule grecond:
    input:
        work_files.PATHS["matrix"],
    output:
        work_files.PATHS["GreConD"],
    log:
        "results/logs/grecond/{dataset}.log",
    localrule: True
    params:
        settings={"rank": config["rank"]},
        code=code("baselines"),
    script:
        "../scripts/baseline.py"


rule grecond_plus:
    input:
        work_files.PATHS["matrix"],
    output:
        work_files.PATHS["GreConD+"],
    log:
        "results/logs/grecond_plus/{dataset}.log",
    localrule: True
    params:
        settings={"rank": config["rank"]},
        code=code("baselines"),
    script:
        "../scripts/baseline.py"


rule ormachine:
    input:
        work_files.PATHS["matrix"],
    output:
        work_files.PATHS["OrMachine"],
    log:
        "results/logs/ormachine/{dataset}.log",
    localrule: True
    params:
        settings={"rank": config["rank"], "seed": config["seed"]},
        code=code("baselines"),
    script:
        "../scripts/baseline.py"


rule bmf:
    input:
        work_files.PATHS["matrix"],
    output:
        work_files.PATHS["BMF"],
    log:
        "results/logs/bmf/{dataset}.log",
    localrule: True
    params:
        settings={"rank": config["rank"], "seed": config["seed"]},
        code=code("baselines"),
    script:
        "../scripts/baseline.py"


rule adaptive:
    input:
        work_files.PATHS["matrix"],
        compiled=KERNELS,
    output:
        work_files.PATHS["BBMF-adaptive"],
    log:
        "results/logs/adaptive/{dataset}.log",
    localrule: True
    params:
        settings={"rank": config["rank"], "seed": config["seed"]},
        code=code("paper"),
    script:
        "../scripts/adaptive.py"
