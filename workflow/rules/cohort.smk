register_fit("cohort")

COHORT_DATA = in_cohort(outputs.DATA)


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
        where=lambda wildcards: config["where"],
        strata=lambda wildcards: config["strata"],
        saved=saved_fit,
        files=lambda wildcards: contents_of(configuration.cohort_files(config)),
        code=code("calling"),
    script:
        "../scripts/binarize.py"
