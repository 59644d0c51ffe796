from bbmf.atlas.presence import load_presence
from bbmf.outcomes.associate import associate
from bbmf.posterior.fit import load
from bbmf.workflow.configuration import annotation_settings
from bbmf.workflow.job import folder_of, job
from bbmf.workflow.saved_fit import saved_fit

# What there is to say of the table itself was said before the fit.
with job(snakemake, show="bbmf.outcomes.associate"):
    factors = load(folder_of(snakemake.input.fit))
    if first := saved_fit(snakemake.config):
        from bbmf.replication.compare import assigned

        factors = assigned(first, factors)
    settings = annotation_settings(snakemake.config)
    atlas = folder_of(snakemake.input.presence)
    found = associate(factors, **vars(settings), atlas=atlas and load_presence(atlas))
    found.save(folder_of(snakemake.output))
