# The figures that bbmf/paper/catalogue.py lists, one job each, and the page that shows them.

FIGURES = catalogue.FIGURES
PAPER_FIGURES = expand("results/figures/{name}.{kind}", name=FIGURES, kind=["png", "pdf"])
PAPER_CONFIG = f"results/{work_files.CONFIG}"
DATASETS = ["cohort", *SCENARIOS]

for item in FIGURES.values():

    rule:
        name:
            item.name if item.label else f"figure_{item.name}"
        input:
            work_files.study_files(item.datasets, item.parts),
            table=[TABLE[item.table]] if item.table else [],
        output:
            png=report(
                f"results/figures/{item.name}.png",
                caption="../report/paper.rst",
                category="The paper's figures" if item.label else "Replicates",
                labels={"figure": item.heading},
            ),
            pdf=f"results/figures/{item.name}.pdf",
        log:
            f"results/logs/figures/{item.name}.log",
        localrule: True
        params:
            draw=f"bbmf.paper.figures.{item.draw}",
            title=item.heading,
            caption=item.caption(SYNTHETIC),
            studies=work_files.studies(item.datasets, item.parts, SYNTHETIC),
            code=code("paper"),
        script:
            "../scripts/paper_figure.py"


rule reproduction_report:
    input:
        COHORT_FILES,
        TABLE.values(),
        PAPER_FIGURES,
        [[f"results/{dataset}/data/matrix.tsv", *fit_files(dataset)] for dataset in DATASETS],
        fits=work_files.study_files(DATASETS, ["fit"]),
    output:
        page="results/report.html",
        note="results/tables/README.md",
        config=PAPER_CONFIG,
        contents=CONTENTS["paper"],
    log:
        "results/logs/reproduction_report.log",
    localrule: True
    params:
        datasets=DATASETS,
        # The number of threads changes no result, so it must not make the page out of date.
        settings=lambda wildcards: configuration.with_absolute_paths(config | {"threads": None}),
        synthetic=SYNTHETIC,
        code=code("paper"),
    script:
        "../scripts/reproduction_report.py"
