from pathlib import Path

import pandas as pd

from bbmf.base.files import write_table
from bbmf.dataset.genome import ARMS
from bbmf.paper.scenarios import simulate
from bbmf.posterior import storage
from bbmf.posterior.fit import load
from bbmf.workflow.job import job

with job(snakemake):
    arms, draws = ARMS, ()
    if snakemake.input.cohort_fit:
        cohort = load(Path(snakemake.input.cohort_fit[0]).parent)
        arms, draws = cohort.H.columns, cohort.draws
    scenario = int(snakemake.wildcards.scenario)
    X, truth = simulate(scenario, snakemake.params.seed, 0, snakemake.params.noise, draws)
    samples = pd.Index([f"simulated_{row + 1:02}" for row in range(len(X))], name="sample")
    write_table(pd.DataFrame(X.astype(int), samples, arms), snakemake.output.matrix)
    storage.save_factors(truth, snakemake.output.truth)
