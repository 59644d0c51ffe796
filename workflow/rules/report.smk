ANNOTATIONS = configuration.annotation_settings(config)
ASSOCIATIONS = expand(
    "results/cohort/associations/{name}", name=outputs.association_files(ANNOTATIONS)
)
FIGURE_NAMES = outputs.figure_names(config["rank"], ANNOTATIONS)
FIGURE_HALVES = [
    expand("results/cohort/figures/{name}.{kind}", name=names, kind=["png", "pdf"])
    for names in (FIGURE_NAMES[::2], FIGURE_NAMES[1::2])
]
COHORT_FIGURES = [*FIGURE_HALVES[0], *FIGURE_HALVES[1]]
COHORT_FILES = [
    *COHORT_DATA,
    *fit_files("cohort"),
    *ASSOCIATIONS,
    *COHORT_FIGURES,
    "results/cohort/report.html",
]


rule associations:
    input:
        fit=fit_files("cohort"),
    output:
        ASSOCIATIONS,
    log:
        "results/logs/associations.log",
    localrule: True
    params:
        settings=lambda wildcards: repr(ANNOTATIONS),
        saved=saved_fit,
        table=lambda wildcards: contents_of(configuration.paths(config["annotations"])),
        code=code("analysis"),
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
        figures=COHORT_FIGURES,
    output:
        report(
            "results/cohort/report.html",
            caption="../report/cohort.rst",
            category="Cohort",
        ),
    log:
        "results/logs/cohort_report.log",
    localrule: True
    params:
        manuscript=lambda wildcards: config["manuscript"],
        code=code("report"),
    script:
        "../scripts/cohort_report.py"


rule contents:
    """The files that a command is to publish, with their checksums."""
    input:
        lambda wildcards: COHORT_FILES,
        branch(evaluate("{command} == 'reproduce'"), then=reproduction_files),
    output:
        "results/work/{command,run|compare|reproduce}.json",
    log:
        "results/logs/contents/{command}.log",
    localrule: True
    script:
        "../scripts/contents.py"
