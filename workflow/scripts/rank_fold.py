from bbmf.base import files
from bbmf.inference import rank
from bbmf.workflow.job import job
from bbmf.workflow.stages import read_problem

with job(snakemake):
    problem, settings = read_problem(snakemake)
    fold = int(snakemake.wildcards.fold) - 1
    scores = rank.score_folds(problem, settings, [fold], threads=snakemake.threads)
    files.write_table(scores, snakemake.output[0], index=False)
