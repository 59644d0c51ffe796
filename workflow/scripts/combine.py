import shutil
from pathlib import Path

from bbmf.copynumber import matrix_provenance
from bbmf.inference import fitting
from bbmf.posterior import storage
from bbmf.workflow.job import folder_of, job
from bbmf.workflow.stages import read_plan

with job(snakemake):
    problem, plan = read_plan(snakemake)
    chains = [storage.load_chain(path) for path in snakemake.input.chains]
    provenance = matrix_provenance(Path(snakemake.input.matrix))
    if snakemake.params.synthetic:
        provenance["synthetic"] = True
    refits = storage.load_refits(snakemake.input.refits)
    fitting.combine(problem, plan, chains, refits, provenance).save(folder_of(snakemake.output))
    shutil.rmtree(snakemake.params.checkpoints, ignore_errors=True)
