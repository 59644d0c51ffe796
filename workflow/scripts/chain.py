from pathlib import Path

from bbmf.inference import fitting
from bbmf.posterior import storage
from bbmf.workflow.job import job
from bbmf.workflow.stages import read_plan

with job(snakemake, show="bbmf.sampler"):
    problem, plan = read_plan(snakemake)
    start, truth = snakemake.input.start, snakemake.input.truth
    chain = fitting.run_chain(
        problem,
        plan,
        int(snakemake.wildcards.chain) - 1,
        start=storage.load_factors(start[0]) if start else None,
        reference_H=storage.load_factors(truth[0]).H if truth else None,
        checkpoint=Path(snakemake.params.checkpoints, Path(snakemake.output[0]).name),
        threads=snakemake.threads,
    )
    storage.save_chain(chain, snakemake.output[0])
