from pathlib import Path

from bbmf.inference.chains import run_chains
from bbmf.posterior import storage
from bbmf.workflow.job import job
from bbmf.workflow.stages import read_plan, true_H

with job(snakemake, show="bbmf.sampler"):
    [chain] = run_chains(
        *read_plan(snakemake),
        numbers=[int(snakemake.wildcards.chain) - 1],
        threads=snakemake.threads,
        checkpoints=Path(snakemake.params.checkpoints),
        reference_H=true_H(snakemake),
    )
    storage.save_chain(chain, snakemake.output[0])
