# The methods that BBMF is compared with, each on a whole data set.


rule asso:
    input:
        layout.PATHS["matrix"],
    output:
        layout.PATHS["Asso"],
    log:
        "results/logs/asso/{dataset}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings={"rank": config["rank"]},
        code=code("bbmf.baselines.asso"),
    script:
        "../scripts/baseline.py"


rule grecond:
    input:
        layout.PATHS["matrix"],
    output:
        layout.PATHS["GreConD"],
    log:
        "results/logs/grecond/{dataset}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings={"rank": config["rank"]},
        code=code("bbmf.baselines.grecond"),
    script:
        "../scripts/baseline.py"


rule grecond_plus:
    input:
        layout.PATHS["matrix"],
    output:
        layout.PATHS["GreConD+"],
    log:
        "results/logs/grecond_plus/{dataset}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings={"rank": config["rank"]},
        code=code("bbmf.baselines.grecond_plus"),
    script:
        "../scripts/baseline.py"


rule ormachine:
    input:
        layout.PATHS["matrix"],
    output:
        layout.PATHS["OrMachine"],
    log:
        "results/logs/ormachine/{dataset}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings={"rank": config["rank"], "seed": config["seed"]},
        code=code("bbmf.baselines.ormachine"),
    script:
        "../scripts/baseline.py"


rule bmf:
    input:
        layout.PATHS["matrix"],
    output:
        layout.PATHS["BMF"],
    log:
        "results/logs/bmf/{dataset}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings={"rank": config["rank"], "seed": config["seed"]},
        code=code("bbmf.baselines.bmf"),
    script:
        "../scripts/baseline.py"


rule adaptive:
    input:
        layout.PATHS["matrix"],
        compiled=KERNELS,
    output:
        layout.PATHS["BBMF-adaptive"],
    log:
        "results/logs/adaptive/{dataset}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings={"rank": config["rank"], "seed": config["seed"]},
        code=code("bbmf.fitting"),
    script:
        "../scripts/adaptive.py"
