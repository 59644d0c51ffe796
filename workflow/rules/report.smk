ASSOCIATIONS = in_cohort(outputs.associations(config))
PRESENCE = in_cohort(outputs.atlas(config))
FIGURE_HALVES = [in_cohort(outputs.figures(config, slice(half, None, 2))) for half in range(2)]


rule atlas_presence:
    """Test the atlas's entries in the cohort. It needs no fit."""
    input:
        data=COHORT_DATA,
    output:
        PRESENCE,
    log:
        "results/logs/atlas_presence.log",
    localrule: True
    params:
        cancers=lambda wildcards: config["atlas"],
        code=code("atlas"),
    script:
        "../scripts/atlas_presence.py"


rule associations:
    input:
        fit=fit_files("cohort"),
        presence=PRESENCE,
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
        presence=PRESENCE,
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
