from pathlib import Path

from bbmf.base.files import write_table
from bbmf.paper.trials import run_batch
from bbmf.posterior.fit import load
from bbmf.workflow.job import job

with job(snakemake):
    cohort_fit = snakemake.input.cohort_fit
    draws = load(Path(cohort_fit[0]).parent).draws if cohort_fit else ()
    trials = run_batch(int(snakemake.wildcards.scenario), snakemake.params.batch, draws)
    write_table(trials, snakemake.output[0], index=False)
