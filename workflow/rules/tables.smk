# The paper's tables, the experiments' summaries, and the verdicts.

from functools import partial

from bbmf.paper import catalogue
from bbmf.paper.experiments import EXPERIMENTS

SCENARIOS = list(work_files.SCENARIO_DATASETS.values())
SCORED = [part for part in work_files.PATHS if part not in ("matrix", "BMF")]
TABLE = {
    item.name: f"results/tables/{item.name}.tsv"
    for item in [*catalogue.TABLES.values(), *catalogue.RAW_TABLES]
}
CAPTION = {name: item.caption(SYNTHETIC) for name, item in catalogue.TABLES.items()}
reported = partial(report, caption="../report/paper.rst", category="Tables")


rule score_tables:
    """Tables 1 and 2: each method on one data set of each scenario."""
    input:
        work_files.study_files(SCENARIOS, SCORED),
    output:
        reported(TABLE["table1"]),
        reported(TABLE["table2"]),
        TABLE["posterior_mean"],
    log:
        "results/logs/score_tables.log",
    localrule: True
    params:
        studies=work_files.studies(SCENARIOS, SCORED, SYNTHETIC),
        caption=f"Table 1: {CAPTION['table1']} Table 2: {CAPTION['table2']}",
        code=code("paper"),
    script:
        "../scripts/score_tables.py"


rule biclique_table:
    input:
        work_files.study_files(["cohort"], ["fit"]),
    output:
        reported(TABLE["bicliques"]),
    log:
        "results/logs/biclique_table.log",
    localrule: True
    params:
        data=work_files.display_name("cohort", SYNTHETIC),
        caption=CAPTION["bicliques"],
        code=code("paper"),
    script:
        "../scripts/biclique_table.py"


rule replicate_tables:
    input:
        lambda wildcards: work_files.batch_files(DESIGN, "replicates"),
    output:
        reported(TABLE["replicate_summary"]),
        [TABLE[name] for name in ("replicates", "replicates_trials", "win_rates")],
    log:
        "results/logs/replicate_tables.log",
    localrule: True
    params:
        experiment="replicates",
        caption=CAPTION["replicate_summary"],
        names=work_files.scenario_names(SYNTHETIC),
        code=code("paper"),
    script:
        "../scripts/experiment_tables.py"


rule experiment_tables:
    """The noise sweep, the check of chain length, surplus rank and unequal noise."""
    input:
        lambda wildcards: work_files.batch_files(DESIGN, wildcards.experiment),
    output:
        reported("results/tables/{experiment}.tsv"),
        "results/tables/{experiment}_trials.tsv",
    log:
        "results/logs/{experiment}/tables.log",
    wildcard_constraints:
        experiment="|".join(name for name in EXPERIMENTS if name != "replicates"),
    localrule: True
    params:
        experiment="{experiment}",
        caption=lambda wildcards: CAPTION[wildcards.experiment],
        names=work_files.scenario_names(SYNTHETIC),
        code=code("paper"),
    script:
        "../scripts/experiment_tables.py"


rule paper_and_ours:
    input:
        work_files.study_files([*SCENARIOS, "cohort"], ["fit"]),
        table1=TABLE["table1"],
        table2=TABLE["table2"],
        replicates=TABLE["replicates_trials"],
        surplus_rank=TABLE["surplus_rank_trials"],
        unequal_noise=TABLE["unequal_noise_trials"],
        chain_length=TABLE["chain_length_trials"],
    output:
        reported(TABLE["paper_and_ours"]),
    log:
        "results/logs/paper_and_ours.log",
    localrule: True
    params:
        studies=work_files.studies([*SCENARIOS, "cohort"], ["fit"], SYNTHETIC),
        real_gains=not SYNTHETIC and config["events"] == "gain",
        caption=CAPTION["paper_and_ours"],
        code=code("paper"),
    script:
        "../scripts/paper_and_ours.py"
