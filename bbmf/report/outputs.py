"""The names of a cohort's figures and tables, known before anything heavy is imported."""

from bbmf.readers.clinical.settings import AnnotationSettings

FIT_FIGURES = (
    "data",
    "factorization",
    "genome",
    "oncoprint",
    "cooccurrence",
    "links",
    "strata",
    "unexplained",
    "noise",
    "traces",
)
CAPTIONS = {
    "data": "The matrix that was fitted, with similar samples clustered together.",
    "factorization": "The model's point estimate, which leaves no sample undetermined. W gives "
    "each sample its factors, and H says what each factor holds. Z is their Boolean product.",
    "genome": "Each row is a factor, and a dot marks what it holds. The deeper the colour, the "
    "more of its carriers show that event. Colour without a dot is one that they have besides.",
    "oncoprint": "Each column is a sample, sorted by the factors that it carries. Deep colours are "
    "events that one of its factors accounts for, and pale ones are left unexplained.",
    "cooccurrence": "An odds ratio above 1 means that carriers of one factor carry the other more "
    "often than other samples do. A pair is coloured only if its 95% interval excludes 1, which "
    "one pair in twenty may do by chance. It is blank if the carriers are too few to tell.",
    "peaks": "Each line is a place where samples have more copies, or fewer, than on the rest of "
    "their own arm. Peaks that were found, not given, recur beyond chance at a false-discovery "
    "rate of 5%, and are named by their band and likeliest driver.",
    "links": "Pairs of events on different chromosomes that occur together more often (green) or "
    "less often (brown) than in shuffled tumours with as many events, at a false-discovery rate "
    "of 5%. Where they are many, this shows the events of the clearest.",
    "strata": "Top: the model's estimate of the share of each stratum that carries each factor. A "
    "dot means that the factor's events go together within that stratum alone. Bottom: the share "
    "of each stratum that has an event outside any factor. Such events are merely common there.",
    "unexplained": "Top: how often each event is seen, and how much of that the factors account "
    "for. Bottom: the data beside what the fitted model predicts. A dot far from its grey range "
    "is structure that the factors miss. Among so many pairs, some fall just outside by chance.",
    "noise": "How often each event is seen in samples whose factors hold it (p11), and in the "
    "others (p10). A low p11 marks an event that carriers often lack, and a high p10 one that "
    "often occurs on its own.",
    "traces": "Each colour is one chain. Chains that have converged overlap in one level band. One "
    "that drifts, or keeps to a level of its own, has not.",
    "rank_curves": "Part of the data is hidden, and each rank is scored on predicting it. The "
    "figure says what chose the rank: a factor of two or three arms can recur in most refits and "
    "yet add little to prediction.",
    "associations": "The strongest tests of each factor. To the right of 1, the factor is commoner "
    "in that group, or at higher values. Filled dots pass at a false-discovery rate of 5%.",
    "survival": "Kaplan–Meier curves with 95% bands, for each factor's carriers, its "
    "non-carriers, and the samples whose genome cannot tell. Ticks mark censoring. The hazard "
    "ratios use every sample, by the model's probability; the curves are never adjusted.",
}


def figure_names(
    rank: int | str, settings: AnnotationSettings, comparing: bool = False, focal: bool = False
) -> list[str]:
    """Each is a function under `bbmf.plots`, and is written as NAME.png and NAME.pdf."""
    optional = {
        "peaks": focal and not comparing,
        "rank_curves": rank == "auto" and not comparing,
        "associations": settings.annotations is not None,
        "survival": bool(settings.endpoints),
    }
    always = ("replication", "matched_factors") if comparing else FIT_FIGURES
    return [*always, *(name for name, wanted in optional.items() if wanted)]


def association_files(settings: AnnotationSettings) -> list[str]:
    """What `Associations.save` puts in its folder."""
    if settings.annotations is None:
        return []
    tables = ["associations", "core_odds", "within_groups"]
    if settings.endpoints:
        tables += ["hazards", "survival_curves", "joint_hazards", "added_value"]
        tables += ["proportional_hazards", "concordance", "core_hazards"]
    if settings.groups:
        tables += ["groups", "group_curves"] if settings.endpoints else ["groups"]
    return [*(f"{name}.tsv" for name in tables), "annotations.json"]
