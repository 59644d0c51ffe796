CHAIN = "results/work/{dataset}/chain_{chain}.npz"
# Not an output, since Snakemake removes the outputs of a job that fails.
CHECKPOINTS = "results/work/{dataset}/checkpoints"
SAMPLING = code("inference")


wildcard_constraints:
    dataset=r"\w+",
    chain=r"\d+",
    fold=r"\d+",
    model="[a-z]+",


rule compile_kernels:
    """Once, before many jobs race to do it.

    Never take its output as ancient(): while this rule is due, Snakemake would not look for the
    dependent jobs' own reasons to run.
    """
    input:
        dataset=branch(
            evaluate("{model} == 'auto'"),
            then=in_cohort(expand("data/{name}", name=DATASET_FILES)),
        ),
    output:
        touch(KERNELS),
    log:
        "results/logs/compile_kernels/{model}.log",
    priority: 2
    resources:
        **PLACEMENT,
        mem_mb=growing(1500),
        runtime=growing(15),
    params:
        settings={"model": "auto"},
        code=SAMPLING,
    script:
        "../scripts/compile_kernels.py"


rule rank_fold:
    """Score every candidate rank on one fold's hidden cells."""
    input:
        dataset=dataset_files,
        compiled=kernels(),
    output:
        "results/work/{dataset}/fold_{fold}.tsv",
    log:
        "results/logs/rank_fold/{dataset}_{fold}.log",
    benchmark:
        "results/logs/rank_fold/{dataset}_{fold}.benchmark.tsv"
    threads: lambda wildcards, input: threads_for(input.dataset[0], config["threads"])
    resources:
        **PLACEMENT,
        mem_mb=growing(1000, per_million_cells=150),
        runtime=growing(30, per_million_cells=120),
    params:
        settings=fit_settings(),
        code=SAMPLING,
    script:
        "../scripts/rank_fold.py"


rule refit:
    """Fit parts of the cohort afresh, to see which factors are found again."""
    input:
        dataset=dataset_files,
        compiled=kernels(),
    output:
        "results/work/{dataset}/refits_{batch,\\d+}.npz",
    log:
        "results/logs/refit/{dataset}_{batch}.log",
    benchmark:
        "results/logs/refit/{dataset}_{batch}.benchmark.tsv"
    threads: lambda wildcards, input: threads_for(input.dataset[0], config["threads"])
    resources:
        **PLACEMENT,
        mem_mb=growing(1000, per_million_cells=150),
        runtime=growing(30, per_million_cells=10),
    params:
        settings=fit_settings(),
        batches=REFIT_BATCHES,
        checkpoints=CHECKPOINTS,
        code=SAMPLING,
    script:
        "../scripts/refit.py"


rule chain:
    input:
        dataset=dataset_files,
        folds=rank_curves,
        refits=refits_for_rank,
        truth=truth,
        compiled=kernels(),
    output:
        CHAIN,
    log:
        "results/logs/chain/{dataset}_{chain}.log",
    benchmark:
        "results/logs/chain/{dataset}_{chain}.benchmark.tsv"
    threads: lambda wildcards, input: threads_for(input.dataset[0], config["threads"])
    resources:
        **PLACEMENT,
        mem_mb=growing(1000, per_million_cells=150),
        runtime=growing(20, per_million_cells=20),
    params:
        settings=fit_settings(),
        checkpoints=CHECKPOINTS,
        code=SAMPLING,
    script:
        "../scripts/chain.py"


rule combine:
    """Align the chains' factors, and summarise and diagnose them."""
    input:
        dataset=dataset_files,
        folds=rank_curves,
        refits=refits,
        chains=expand(CHAIN, chain=range(1, config["chains"] + 1), allow_missing=True),
    output:
        fit_files("{dataset}"),
    log:
        "results/logs/combine/{dataset}.log",
    localrule: True
    params:
        settings=fit_settings(),
        checkpoints=CHECKPOINTS,
        synthetic=is_synthetic,
        code=SAMPLING,
    script:
        "../scripts/combine.py"


if events.wishes().one_job_per_fit:

    ruleorder: fit > combine

    rule fit:
        """The work of all the rules above, in one process. A benchmark's polling would slow it."""
        input:
            dataset=dataset_files,
            truth=truth,
        output:
            fit_files("{dataset}"),
        log:
            "results/logs/fit/{dataset}.log",
        threads:
            lambda wildcards, input: max(config["chains"], config["refits"], FOLDS)
            * threads_for(input.dataset[0], None)
        params:
            settings=fit_settings(),
            checkpoints=CHECKPOINTS,
            synthetic=is_synthetic,
            code=SAMPLING,
        script:
            "../scripts/fit.py"
