from bbmf.base import files
from bbmf.inference import rank
from bbmf.workflow.job import job
from bbmf.workflow.stages import read_job

with job(snakemake):
    dataset, settings = read_job(snakemake)
    fold = int(snakemake.wildcards.fold) - 1
    scores = rank.score_folds(dataset, settings, [fold], threads=snakemake.threads)
    files.write_table(scores, snakemake.output[0], index=False)
