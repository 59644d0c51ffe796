from bbmf.analysis.comparison import associate
from bbmf.posterior.storage import load
from bbmf.workflow.comparison import saved_fit
from bbmf.workflow.configuration import annotation_settings
from bbmf.workflow.job import folder_of, job

# What there is to say of the table itself was said before the fit.
with job(snakemake, show="bbmf.analysis.comparison"):
    factors = load(folder_of(snakemake.input.fit))
    if snakemake.config["compare"]:
        from bbmf.analysis.replication import assigned

        factors = assigned(saved_fit(snakemake.config), factors)
    settings = annotation_settings(snakemake.config)
    associate(factors, **vars(settings)).save(folder_of(snakemake.output))
