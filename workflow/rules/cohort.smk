register_fit("cohort")

COHORT_DATA = [f"results/cohort/data/{name}" for name in Cohort.FILES]


rule binarize:
    """One job, however many files the cohort has."""
    input:
        cohort_source,
    output:
        COHORT_DATA,
    log:
        "results/logs/binarize.log",
    localrule: True
    params:
        settings=configuration.calling_settings(config).describe(),
        where=config["where"],
        saved=saved_fit,
        files=lambda wildcards: contents_of(configuration.cohort_files(config)),
        code=code("copynumber"),
    script:
        "../scripts/binarize.py"
