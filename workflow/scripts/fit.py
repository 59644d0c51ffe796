from pathlib import Path

from bbmf.inference.fitting import fit_dataset
from bbmf.workflow.job import job
from bbmf.workflow.stages import read_job, save_fit, true_H

with job(snakemake, show="bbmf.sampler"):
    fit = fit_dataset(
        *read_job(snakemake),
        threads=snakemake.threads,
        checkpoints=Path(snakemake.params.checkpoints),
        reference_H=true_H(snakemake),
    )
    save_fit(snakemake, fit)
