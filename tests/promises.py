"""The names that a release has promised. Add to these lists; never remove or rename."""

BINARIZE_OUTPUTS = """
    calling.json calls.tsv copy_number.tsv matrix.tsv qc.tsv
    share_covered.tsv share_gained.tsv share_lost.tsv
""".split()
FIT_OUTPUTS = """
    W.tsv H.tsv Z.tsv W_probability.tsv H_probability.tsv Z_probability.tsv X_probability.tsv
    factors.tsv noise.tsv pair_check.tsv event_check.tsv rank_curves.tsv
    traces.nc fit.npz summary.json frequencies.tsv transitions.tsv
""".split()
ASSIGNMENT_FILES = ["W.tsv", "W_probability.tsv", "resemblance.tsv"]
ASSIGN_OUTPUTS = [*ASSIGNMENT_FILES, *(f"data/{name}" for name in BINARIZE_OUTPUTS), "report.html"]
_COHORT_FIGURES = (
    "data factorization genome oncoprint cooccurrence unexplained noise traces".split()
)
_PAPER_FIGURES = [
    *(f"figure_{number:02}" for number in range(1, 14)),
    *"figure_S1 figure_S2 figure_S3".split(),
    *"replicates win_rates noise_sweep surplus_rank unequal_noise".split(),
]
_PAPER_TABLES = """
    table1 table2 paper_and_ours bicliques replicates replicate_summary win_rates
    chain_length noise_sweep surplus_rank unequal_noise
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
]

_READING = "build format columns scale unlisted features"
_CALLING = f"""
    {_READING} baseline events gain loss acrocentric rule share min-coverage cell-fractions regions
    amp include-x
"""
_FITTING = "rank model start chains sweeps burn-in seed refits threads"
_ANNOTATING = "annotations annotation-columns adjust survival-time survival-event groups"
_SCHEDULING = "profile partition account"
FLAGS = {
    "run": f"out where {_CALLING} {_FITTING} {_ANNOTATING} {_SCHEDULING}".split(),
    "compare": f"out where events {_READING} {_FITTING} {_ANNOTATING} {_SCHEDULING}".split(),
    "reproduce": f"out quick threads {_SCHEDULING}".split(),
    "binarize": f"out {_CALLING}".split(),
    "fit": f"out {_FITTING}".split(),
    "assign": f"out events {_READING}".split(),
}
CONFIG_KEYS = [
    *f"input where {_CALLING} {_FITTING} {_ANNOTATING}".replace("-", "_").split(),
    *"download.url download.sha256 compare.fit compare.changes".split(),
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
        "burn_in=None, seed=1, threads=None, refits=20)",
        "load": "(folder)",
        "assign": "(fit, X)",
        "associate": "(fit, annotations, *, annotation_columns=(), adjust=(), survival_time=None, "
        "survival_event=None, groups=False)",
        "compare": "(fit, X, *, threads=None)",
        "PaperModel": "(*, a=(1.0, 1.0), b=(1.0, 1.0), c=(1.0, 1.0), d=(1.0, 1.0), p11=None, "
        "p10=None)",
        "AdaptiveModel": "()",
        "Fit": None,
        "InputError": None,
    },
    "bbmf.baselines": {
        "asso": "(X, rank, *, threshold=None)",
        "bmf": "(X, rank, *, seed=1)",
        "grecond": "(X, rank)",
        "grecond_plus": "(X, rank, *, penalty=None)",
        "least_error": "(X, rank, *, seed=1, effort=8)",
        "ormachine": "(X, rank, *, chains=4, sweeps=400, seed=1)",
    },
    "bbmf.plots": {
        **dict.fromkeys([*_COHORT_FIGURES, "rank_curves"], f"(fit, *, {_PLAIN})"),
        **dict.fromkeys(["genome", "oncoprint"], f"(fit, associations=None, *, {_PLAIN})"),
        **dict.fromkeys(["associations", "survival"], f"(result, *, {_PLAIN})"),
        "Manuscript": "(*, factor_names=<factory>, column_labels=<factory>, "
        f"level_labels=<factory>, {_UNSET})",
    },
}
FIT_ATTRIBUTES = """
    X W H Z W_probability H_probability Z_probability X_probability
    factors noise traces pair_check event_check rank_curves draws summary save
    features samples chains frequencies transitions
""".split()
SUMMARY_KEYS = """
    model rank effective_rank converged advice seed chains sweeps burn_in start samples features
    settings versions diagnostics format_version
""".split()
