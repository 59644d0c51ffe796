ASSOCIATIONS = in_cohort(outputs.associations(config))
FIGURE_HALVES = [in_cohort(outputs.figures(config, slice(half, None, 2))) for half in range(2)]


rule associations:
    input:
        fit=fit_files("cohort"),
    output:
        ASSOCIATIONS,
    log:
        "results/logs/associations.log",
    localrule: True
    params:
        settings=lambda wildcards: repr(configuration.annotation_settings(config)),
        saved=saved_fit,
        table=lambda wildcards: contents_of(configuration.paths(config["annotations"])),
        code=code("outcomes", "replication"),
    script:
        "../scripts/associations.py"


rule cohort_figures:
    """Drawing takes as long as a small cohort's chains, so two jobs share it."""
    input:
        fit=fit_files("cohort"),
        associations=ASSOCIATIONS,
    output:
        FIGURE_HALVES[0],
    log:
        "results/logs/cohort_figures.log",
    localrule: True
    params:
        manuscript=lambda wildcards: config["manuscript"],
        code=code("report"),
    script:
        "../scripts/cohort_figures.py"


use rule cohort_figures as more_cohort_figures with:
    output:
        FIGURE_HALVES[1],
    log:
        "results/logs/more_cohort_figures.log",
    localrule: True


rule cohort_report:
    input:
        data=COHORT_DATA,
        fit=fit_files("cohort"),
        associations=ASSOCIATIONS,
        figures=sum(FIGURE_HALVES, []),
    output:
        report(
            "results/cohort/report.html",
            caption="../report/cohort.rst",
            category="Cohort",
        ),
        contents=CONTENTS["cohort"],
    log:
        "results/logs/cohort_report.log",
    localrule: True
    params:
        manuscript=lambda wildcards: config["manuscript"],
        code=code("report"),
    script:
        "../scripts/cohort_report.py"
