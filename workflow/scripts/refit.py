from pathlib import Path

from bbmf.inference.resampling import refit
from bbmf.posterior import storage
from bbmf.workflow.job import job
from bbmf.workflow.stages import read_job

with job(snakemake):
    dataset, settings = read_job(snakemake)
    numbers = range(int(snakemake.wildcards.batch) - 1, settings.refits, snakemake.params.batches)
    found = refit(dataset, settings, numbers, snakemake.threads, Path(snakemake.params.checkpoints))
    storage.save_refits(dict(zip(numbers, found, strict=True)), snakemake.output[0])
