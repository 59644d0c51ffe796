"""The names that a release has promised. Add to these lists; never remove or rename."""

BINARIZE_OUTPUTS = """
    calling.json calls.tsv copy_number.tsv matrix.tsv qc.tsv peaks.tsv
    share_covered.tsv share_gained.tsv share_lost.tsv
""".split()
FIT_OUTPUTS = """
    W.tsv H.tsv Z.tsv W_probability.tsv H_probability.tsv Z_probability.tsv X_probability.tsv
    factors.tsv noise.tsv pair_check.tsv event_check.tsv rank_curves.tsv
    traces.nc fit.npz summary.json frequencies.tsv transitions.tsv links.tsv
    carriers.tsv strata.tsv stratum_events.tsv
""".split()
ASSIGNMENT_FILES = ["W.tsv", "W_probability.tsv", "resemblance.tsv", "carriers.tsv"]
ASSIGN_OUTPUTS = [*ASSIGNMENT_FILES, *(f"data/{name}" for name in BINARIZE_OUTPUTS), "report.html"]
_COHORT_FIGURES = (
    "data factorization genome oncoprint cooccurrence unexplained noise traces links strata".split()
)
_PAPER_FIGURES = [
    *(f"figure_{number:02}" for number in range(1, 14)),
    *"figure_S1 figure_S2 figure_S3".split(),
    *"replicates win_rates noise_sweep surplus_rank unequal_noise".split(),
]
_PAPER_TABLES = """
    table1 table2 paper_and_ours bicliques replicates replicate_summary win_rates
    chain_length noise_sweep surplus_rank unequal_noise posterior_mean replicates_trials
    chain_length_trials noise_sweep_trials surplus_rank_trials unequal_noise_trials
""".split()

RUN_OUTPUTS = [
    *(f"data/{name}" for name in BINARIZE_OUTPUTS),
    *(f"fit/{name}" for name in FIT_OUTPUTS),
    *(f"figures/{name}.{kind}" for name in _COHORT_FIGURES for kind in ("png", "pdf")),
    "report.html",
]
REPRODUCE_OUTPUTS = [
    *(f"tables/{name}.tsv" for name in _PAPER_TABLES),
    *(f"figures/{name}.{kind}" for name in _PAPER_FIGURES for kind in ("png", "pdf")),
    *(f"cohort/{name}" for name in RUN_OUTPUTS),
    *(f"scenario{number}/fit/{name}" for number in (1, 2) for name in FIT_OUTPUTS),
    "report.html",
    "config_used.yaml",
]

COMPARE_OUTPUTS = [
    *(name for name in RUN_OUTPUTS if not name.startswith("figures/")),
    *(f"assignment/{name}" for name in ASSIGNMENT_FILES),
    *(f"figures/{n}.{kind}" for n in ("replication", "matched_factors") for kind in ("png", "pdf")),
    "replication.tsv",
    "comparison.json",
]

_READING = "build format columns scale unlisted features mutations sequenced"
_CALLING = f"""
    {_READING} baseline events gain loss acrocentric rule share min-coverage cell-fractions regions
    amp include-x focal genes
"""
_FITTING = "rank model start chains sweeps burn-in seed refits threads"
_ANNOTATING = "annotations annotation-columns adjust survival-time survival-event groups"
_ANNOTATING += " survival-start survival-entry"
_SCHEDULING = "profile partition account"
FLAGS = {
    "run": f"out where strata atlas {_CALLING} {_FITTING} {_ANNOTATING} {_SCHEDULING}".split(),
    "compare": f"out where strata events {_READING} {_FITTING} {_ANNOTATING} {_SCHEDULING}".split(),
    "reproduce": f"out quick threads {_SCHEDULING}".split(),
    "binarize": f"out strata annotations {_CALLING}".split(),
    "fit": f"out {_FITTING}".split(),
    "assign": f"out events strata annotations {_READING}".split(),
}
CONFIG_KEYS = [
    *f"input where strata {_CALLING} {_FITTING} {_ANNOTATING}".replace("-", "_").split(),
    *"download.url download.sha256 compare.fit compare.changes atlas atlas_files".split(),
    *(
        f"manuscript.{name}"
        for name in """
            factor_names column_labels level_labels time_unit axis_unit follow_up width font
        """.split()
    ),
    *(f"hyperparameters.{name}" for name in "a b c d p11 p10".split()),
    *(
        f"simulation.{name}"
        for name in "noise replicates experiment_replicates sweeps burn_in noise_levels".split()
    ),
]

_UNSET = "time_unit=None, axis_unit=None, follow_up=None, width=None, font=None"
_PLAIN = "manuscript=Manuscript(factor_names={}, column_labels={}, level_labels={}, " + f"{_UNSET})"

# Each public name, with its parameters.
PYTHON = {
    "bbmf": {
        "fit": "(X, rank=4, *, model='auto', start='spread', chains=4, sweeps=None, "
        "burn_in=None, seed=1, threads=None, refits=20, samples=None, strata=None)",
        "load": "(folder)",
        "assign": "(fit, X, *, strata=None, samples=None)",
        "associate": "(fit, annotations, *, annotation_columns=(), adjust=(), survival_time=None, "
        "survival_event=None, groups=False, atlas=None, survival_start=None, survival_entry=None)",
        "compare": "(fit, X, *, threads=None, samples=None, strata=None)",
        "PaperModel": "(*, a=(1.0, 1.0), b=(1.0, 1.0), c=(1.0, 1.0), d=(1.0, 1.0), p11=None, "
        "p10=None)",
        "AdaptiveModel": "()",
        "Fit": None,
        "InputError": None,
    },
    "bbmf.atlas": {"entries": "()", "find": "(X, cancer='all', *, samples=None, strata=None)"},
    "bbmf.baselines": {
        "asso": "(X, rank, *, threshold=None)",
        "bmf": "(X, rank, *, seed=1)",
        "grecond": "(X, rank)",
        "grecond_plus": "(X, rank, *, penalty=None)",
        "least_error": "(X, rank, *, seed=1, effort=8)",
        "ormachine": "(X, rank, *, chains=4, sweeps=400, seed=1)",
    },
    "bbmf.plots": {
        **dict.fromkeys([*_COHORT_FIGURES, "rank_curves", "peaks"], f"(fit, *, {_PLAIN})"),
        **dict.fromkeys(["genome", "oncoprint"], f"(fit, associations=None, *, {_PLAIN})"),
        **dict.fromkeys(["associations", "survival"], f"(result, *, {_PLAIN})"),
        "Manuscript": "(*, factor_names=<factory>, column_labels=<factory>, "
        f"level_labels=<factory>, {_UNSET})",
    },
}
FIT_ATTRIBUTES = """
    X W H Z W_probability H_probability Z_probability X_probability
    factors noise traces pair_check event_check rank_curves draws summary save
    features samples chains frequencies transitions links H_core H_support
    carriers strata stratum_events
""".split()
SUMMARY_KEYS = """
    model rank effective_rank converged advice seed chains sweeps burn_in start samples features
    settings versions diagnostics format_version refits rank_chosen_by data_sha256
""".split()
DIAGNOSTICS_KEYS = "mixed rhat ess_bulk chain_agreement chains_used acceptance".split()
CALLING_KEYS = "calling inputs warnings matrix_sha256 features".split()
ANNOTATIONS_KEYS = """
    tracks adjust endpoints matched not_annotated not_in_cohort remarks warnings notes inputs
    synthetic tentative survival_time
""".split()
# Of each public result, by the function that returns it.
ATTRIBUTES = {
    "fit": FIT_ATTRIBUTES,
    "assign": [*FIT_ATTRIBUTES, "resemblance"],
    "compare": """
        table first second assignment overlap only_in_second synthetic save remarks
    """.split(),
    "associate": [
        *"effects hazards curves joint_hazards added_value proportional_hazards".split(),
        *"concordance groups group_curves discoveries enrichments".split(),
        *"survival_discoveries save core_odds core_hazards within_groups".split(),
        *ANNOTATIONS_KEYS,
    ],
    "atlas": "table carriers cancers version warnings save".split(),
    "baselines": "W H Z filled effective_rank".split(),
}
FIT_COLUMNS = {
    "features": "locus chromosome arm start end kind given",
    "samples": "patient time purity ploidy warnings stratum",
    "traces": """
        chain sweep log_likelihood log_posterior log_prior_W log_prior_H p11 p10 covered_cells
        effective_rank
    """,
}

# Each table's columns, in order. `...` stands for the features or the factors.
_RATIO = "samples events hazard_ratio low high p q"
_CURVE = "time at_risk censored survival low high"
_PREVALENCE = "prevalence prevalence_low prevalence_high"
COLUMNS = {
    **{f"data/{name}": "sample ..." for name in BINARIZE_OUTPUTS if name.endswith(".tsv")},
    "data/peaks.tsv": "peak kind chromosome start end band q samples genes",
    "data/qc.tsv": """
        sample format patient purity ploidy baseline coverage gains losses missing skipped_contigs
        warnings doubled
    """,
    **{
        f"fit/{name}.tsv": "sample ..."
        for name in "carriers W Z W_probability Z_probability X_probability".split()
    },
    **{f"fit/{name}.tsv": "factor ..." for name in ("H", "H_probability")},
    "fit/factors.tsv": f"""
        factor samples features {_PREVALENCE} stability support similarity reliable core_features p
        atlas_entry atlas_similarity
    """,
    "atlas.tsv": "entry features p q present verdict chance carriers undetermined patients",
    "atlas/carriers.tsv": "sample glioblastoma-7-10",
    "fit/noise.tsv": "feature p11 p11_low p11_high p10 p10_low p10_high faint",
    "fit/frequencies.tsv": """
        factor feature held carriers carriers_measured others others_measured core support link_z
        called_carriers called_carriers_measured called_others called_others_measured
    """,
    "fit/links.tsv": "feature other both expected z p q factors",
    "fit/strata.tsv": f"""
        factor stratum samples carriers undetermined {_PREVALENCE} link_z link_p excess holds
    """,
    "fit/stratum_events.tsv": "stratum feature measured share outside_factors merely_common",
    "fit/transitions.tsv": """
        factor kept kept_low kept_high acquired acquired_low acquired_high persisted vanished
        appeared absent
    """,
    "fit/pair_check.tsv": "feature_a feature_b observed expected low high z",
    "fit/event_check.tsv": "events observed expected low high",
    "fit/rank_curves.tsv": "hidden rank log_loss standard_error",
    "associations/associations.tsv": """
        factor column level contrast samples level_samples level_share other_share odds_ratio low
        high p q
    """,
    "associations/core_odds.tsv": """
        factor term core_events having column level contrast samples odds_ratio low high p
        factor_odds_ratio
    """,
    "associations/within_groups.tsv": "factor column groups link_z link_p excess holds",
    # With several endpoints, each of the survival tables begins with `endpoint`.
    "associations/hazards.tsv": f"factor {_RATIO}",
    "associations/core_hazards.tsv": """
        factor term core_events having samples events hazard_ratio low high p factor_hazard_ratio q
    """,
    "associations/joint_hazards.tsv": f"factor {_RATIO}",
    "associations/added_value.tsv": f"factor features {_RATIO}",
    "associations/proportional_hazards.tsv": "factor p q",
    "associations/concordance.tsv": "model samples events c_index low high",
    "associations/survival_curves.tsv": f"factor carrier {_CURVE}",
    "associations/groups.tsv": "sample group",
    "associations/group_curves.tsv": f"group {_CURVE}",
    "assignment/carriers.tsv": "sample ...",
    "assignment/W.tsv": "sample ...",
    "assignment/W_probability.tsv": "sample ...",
    "assignment/resemblance.tsv": "sample unlike_cohort similarity as_distant as_altered reason",
    "replication.tsv": f"""
        factor match similarity agreement {_PREVALENCE} new_prevalence new_prevalence_low
        new_prevalence_high correlation shuffled excess p features shared_features replicates reason
        link_z link_p tested
    """,
}
ASSOCIATION_OUTPUTS = [
    *(name for name in COLUMNS if name.startswith("associations/")),
    "associations/annotations.json",
    *(f"figures/{name}.{kind}" for name in ("associations", "survival") for kind in ("png", "pdf")),
]
_SCORES = "scenario method specificity f1 mcc error_rate"
_SUMMARY = "scenario method measure replicates mean median median_low median_high low high data"
_TRIALS = """
    condition scenario replicate method specificity f1 mcc error_rate missed correct added afas
    diagonality rank effective_rank true_rank p11 p10 data
"""
_DIFFERENCE = "difference difference_low difference_high data"
PAPER_COLUMNS = {
    "table1": _SCORES,
    "table2": "scenario method -1 0 +1 total -1_percent 0_percent +1_percent data",
    "posterior_mean": f"{_SCORES} data",
    "paper_and_ours": "topic claim paper ours verdict data",
    "bicliques": "factor sample_count arm_count arms samples data",
    "replicates": f"{_SCORES} replicate afas",
    "replicate_summary": _SUMMARY,
    "win_rates": "scenario method rival wins ties losses win_rate win_rate_low win_rate_high "
    + _DIFFERENCE,
    "chain_length": f"scenario method replicates median_short median_full {_DIFFERENCE}",
    **dict.fromkeys(["noise_sweep", "surplus_rank", "unequal_noise"], f"condition {_SUMMARY}"),
    **{name: _TRIALS for name in _PAPER_TABLES if name.endswith("_trials")},
}

# Of `bbmf run`. `binarize` and `fit` have the same, and any other option is unset or off.
DEFAULTS = {
    "build": "hg19",
    "baseline": "diploid",
    "amp": 1.5,
    "acrocentric": "missing",
    "rule": "mean",
    "share": 0.8,
    "min_coverage": 0.5,
    "format": "auto",
    "scale": "auto",
    "unlisted": "missing",
    "rank": 4,
    "model": "auto",
    "start": "spread",
    "chains": 4,
    "seed": 1,
    "refits": 20,
}
# The gain and the loss that are unset stand for these.
THRESHOLDS = {"diploid": (1.8, 2.2), "ploidy": (1.5, 2.5)}
# Where the reproduction's config differs.
CONFIG_DEFAULTS = DEFAULTS | {
    "events": "gain",
    "acrocentric": "follow-q",
    "model": "paper",
    "start": "asso",
    "sweeps": 100_000,
    "burn_in": 20_000,
    "refits": 0,
    "hyperparameters": {**{shapes: [1, 1] for shapes in "abcd"}, "p11": None, "p10": None},
    "simulation": {
        "noise": 0.2,
        "replicates": 100,
        "experiment_replicates": 20,
        "sweeps": 3000,
        "burn_in": 1500,
        "noise_levels": [0, 0.1, 0.2, 0.3, 0.4],
    },
}

# A checksum of each version of the atlas, and of so many of its first names with their cores.
ATLASES = {1: "f7e3a3aa5791a752"}
ATLAS_NAMES = {71: "2a056f4625129be1"}
