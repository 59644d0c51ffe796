"""The names of a cohort's figures and tables, known before anything heavy is imported."""

from bbmf.annotations.settings import AnnotationSettings

FIT_FIGURES = (
    "data",
    "factorization",
    "genome",
    "oncoprint",
    "cooccurrence",
    "unexplained",
    "noise",
    "traces",
)


def figure_names(rank: int | str, settings: AnnotationSettings) -> list[str]:
    """Each is a function of `bbmf.plots`, and is written as NAME.png and NAME.pdf."""
    optional = {
        "rank_curves": rank == "auto",
        "associations": settings.annotations is not None,
        "survival": bool(settings.survival_columns),
    }
    return [*FIT_FIGURES, *(name for name, wanted in optional.items() if wanted)]


def association_files(settings: AnnotationSettings) -> list[str]:
    """What `write_associations` puts in its folder."""
    if settings.annotations is None:
        return []
    survival = ["hazards.tsv", "survival_curves.tsv"] if settings.survival_columns else []
    return ["associations.tsv", *survival, "annotations.json"]
