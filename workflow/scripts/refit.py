from pathlib import Path

from bbmf.inference.resampling import refit
from bbmf.posterior import storage
from bbmf.workflow.job import job
from bbmf.workflow.stages import read_problem

with job(snakemake):
    problem, settings = read_problem(snakemake)
    numbers = range(int(snakemake.wildcards.batch) - 1, settings.refits, snakemake.params.batches)
    found = refit(problem, settings, numbers, snakemake.threads, Path(snakemake.params.checkpoints))
    storage.save_refits(dict(zip(numbers, found, strict=True)), snakemake.output[0])
