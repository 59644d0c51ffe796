"""The "paper and ours" table: each published claim and number, with a verdict from the data."""

from collections.abc import Mapping, Sequence

import pandas as pd

from bbmf.paper.claims import biology, checks, numbers, simulations
from bbmf.paper.study import Study


def paper_and_ours(
    tables: Mapping[str, pd.DataFrame], scenarios: Sequence[Study], cohort: Study, real_gains: bool
) -> pd.DataFrame:
    """`tables` has table1, table2 and each experiment's trials, by the experiment's name.

    `real_gains` says that the cohort's matrix holds gains, in real tumours.
    """
    replicates = tables["replicates"]
    findings = [
        *simulations.rankings(replicates),
        *simulations.similarity(replicates),
        *simulations.better_in_scenario_2(replicates),
        *(simulations.chains_overlap(study.fit.traces, study.name) for study in scenarios),
        checks.cohort_chains_agree(cohort.fit.summary, cohort.name),
        *simulations.surplus_factors(tables["surplus_rank"]),
        *simulations.unequal_noise(tables["unequal_noise"]),
        *biology.myeloma_findings(cohort.bicliques(), cohort.name, real_gains),
        *checks.against_baselines(replicates),
        *checks.adaptive_against_paper(replicates),
        *(checks.convergence(study.fit.summary, study.name) for study in (*scenarios, cohort)),
        *checks.short_chains(tables["chain_length"]),
        *numbers.which_grecond(tables["table1"], tables["table2"], replicates),
        *numbers.published_numbers(tables["table1"], tables["table2"], replicates),
    ]
    return pd.DataFrame(findings)
