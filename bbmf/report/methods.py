"""A methods paragraph, ready to paste, from the settings that a run recorded."""

from collections.abc import Mapping
from importlib.metadata import version
from typing import Any

import pandas as pd

from bbmf.atlas.presence import Presence
from bbmf.base.prose import counted, listed
from bbmf.calling.cohort import Cohort
from bbmf.calling.mutated_genes import ALL, RAREST
from bbmf.dataset.features import MUTATION
from bbmf.dataset.peaks import AUTO
from bbmf.links.pairs import SHUFFLES
from bbmf.model import thresholds
from bbmf.model.models import MODELS
from bbmf.model.settings import REFIT_SHARE
from bbmf.model.thresholds import FALSE_DISCOVERY_RATE
from bbmf.outcomes.associations import Associations
from bbmf.outcomes.carriers import MOST_DRAWS
from bbmf.plots.loci import Loci
from bbmf.plots.sampling import rank_chosen_by
from bbmf.posterior.fit import Fit
from bbmf.readers.samples import Flag

_EVENTS = {
    "gain": "gains",
    "loss": "losses",
    "loh": "losses of heterozygosity",
    "amp": "amplifications",
}
_PAIRED = (
    "Each patient's samples were fitted jointly, and each factor had its own probabilities of "
    "being kept and of being acquired from one time to the next."
)
_STRATA = (
    "Samples were stratified by {} ({} strata). Each stratum had its own background rates and "
    "prevalences, and every shuffle and subset kept to the strata."
)
_CARRIERS = (
    "A sample was called a carrier or a non-carrier only where its own events and its posterior "
    "probability agreed, and was otherwise undetermined."
)
_LINKS = (
    "Links between events on different chromosomes were tested, after regression on burden, "
    f"against {SHUFFLES} shuffled cohorts that kept each tumour's burden. A factor of at least "
    f"{thresholds.FEWEST_CARRIERS} samples was called reliable if"
)
# The next two are by the format that brought each rule in, as a saved fit keeps its verdicts.
_RELIABLE = {
    2: "It was called reliable if its support was at least 0.8 and its median index, counting no "
    "match as 0, at least 0.7.",
    3: f"{_LINKS} a search of the shuffles found as strongly linked a core in at most 3% of them, "
    "or if its core's combined z was at least 1.64 and its support, or its core's, at least 0.8.",
    4: f"{_LINKS} its core was linked at a false-discovery rate of {FALSE_DISCOVERY_RATE:.0%}, "
    "against the best sets that a search of the shuffles found. It also passed if its support, or "
    f"its core's, was at least {thresholds.RELIABLE_SUPPORT:g}, and either its core's combined z "
    f"was at least {thresholds.RELIABLE_SCORE:g} or its events were too much of the burden to be "
    "tested.",
}
# What else `rank="auto"` counted, and what it then did unless the chains began at Asso's answer.
_ALSO_COUNTED = {
    2: ("", ""),
    3: (
        ", or whose events some refits held together and were linked beyond burden",
        ". The posterior was conditioned on each factor's holding those linked events",
    ),
    4: (
        ", or whose events were linked beyond burden",
        ". The posterior was conditioned on each factor's holding its best supported events, and "
        "no unsupported ones. A factor that links found multiplied the odds of its events",
    ),
}
_MAY_HOLD_RATIOS = ("seg", "cnvkit", "gatk", "segments", "arm-values")
_MOST_CHECKSUMS = 3


def methods_paragraph(
    fit: Fit,
    loci: Loci,
    cohort: Cohort,
    associations: Associations | None,
    presence: Presence | None = None,
) -> str:
    summary = fit.summary
    sentences = ["The data are synthetic."] if summary.get("synthetic") else []
    sentences += _calling(summary.get("calling"), cohort, loci)
    sentences += _drivers(summary.get("calling") or {}, loci)
    if where := summary.get("where"):
        sentences.append(f"Only the samples with {listed(where)} were analysed.")
    sentences += _fitting(fit)
    if presence and len(presence.table):
        sentences.append(_known_patterns(presence))
    if associations:
        sentences += _comparing(associations)
    inputs = summary.get("inputs") or {}
    if 0 < len(inputs) <= _MOST_CHECKSUMS:
        files = listed(f"{name} (SHA-256 {checksum})" for name, checksum in inputs.items())
        sentences.append(f"The input was {files}.")
    elif inputs:
        sentences.append(f"The run's report lists the SHA-256 of its {len(inputs):,} input files.")
    return " ".join(sentences)


def recorded_settings(fit: Fit) -> dict[str, dict[str, str]]:
    """Every setting and version that the fit recorded, under headings."""
    summary = fit.summary
    settings = {**summary["settings"], "sweeps": summary["sweeps"], "burn_in": summary["burn_in"]}
    model = dict(settings.pop("model"))
    calling = {
        key: value for key, value in (summary.get("calling") or {}).items() if key != "peaks"
    }
    groups = {
        "Calling": calling,
        "Fitting": {"model": model.pop("name"), **model, **settings},
        "Versions": summary["versions"],
    }
    return {
        heading: {key: _plain(value) for key, value in group.items() if value not in (None, [], {})}
        for heading, group in groups.items()
        if group
    }


def _plain(value: Any) -> str:
    if isinstance(value, Mapping):
        return listed(f"{key}={item}" for key, item in value.items())
    if isinstance(value, list):
        return listed(item[0] if isinstance(item, list) else item for item in value)
    return str(value).lower() if isinstance(value, bool) else str(value)


def _calling(calling: Mapping[str, Any] | None, cohort: Cohort, loci: Loci) -> list[str]:
    """How the matrix was made, saying only what applied to this kind of input."""
    if not calling or cohort.calls.columns.empty:
        return ["The input was a binary matrix."]
    kinds = calling["events"].replace("both", "gain,loss").split(",")
    coded = f"{listed(_EVENTS[kind] for kind in kinds).capitalize()} were coded as 1."
    if cohort.copy_number.isna().all(axis=None):
        return ["Arm-level calls were taken as given.", coded]
    place = "region" if calling["regions"] else "autosomal arm"
    from_segments = cohort.share_covered.notna().any(axis=None)
    measure = "its copy number"
    if from_segments and calling["rule"] == "share":
        measure = f"the copy number of at least {calling['share']:.0%} of it"
    elif from_segments:
        measure = "its length-weighted mean copy number"
    gain, loss = calling["gain"], calling["loss"]
    limits = f"above {gain:g} and lost if below {loss:g}"
    if calling["baseline"] == "ploidy":
        limits = (
            f"more than {gain - 2:g} above the sample's rounded median arm, and lost if more than "
            f"{2 - loss:g} below it"
        )
    sentences = [*_values(cohort.qc), f"Each {place} was called gained if {measure} was {limits}."]
    if from_segments:
        sentences.append(
            f"Coordinates were on {calling['build']}, and coverage under "
            f"{calling['min_coverage']:.0%} made a call missing."
        )
    if "loh" in kinds:
        sentences.append(
            "One that was not lost had loss of heterozygosity if over half of its bases with a "
            "known minor allele had no copy of it."
        )
    if "amp" in kinds:
        sentences.append(
            f"A gained one was amplified if its mean lay at least {calling['amp']:g} copies above "
            "the baseline."
        )
    if calling.get("include_x"):
        sentences.append(
            "X was called without its pseudoautosomal regions, at half the baseline in men."
        )
    if calling.get("unlisted") == "normal":
        sentences.append("Bases that no segment covered were taken as normal.")
    if calling["cell_fractions"]:
        sentences.append("Copy numbers were weighted by the share of tumour cells carrying them.")
    if calling["acrocentric"] == "follow-q":
        sentences.append("Uncovered acrocentric p arms took the call of their q arms.")
    if extra := int((loci.features["kind"] == "event").sum()):
        sentences.append(f"The matrix also held {counted(extra, 'other binary feature')}.")
    return [*sentences, coded]


def _drivers(calling: Mapping[str, Any], loci: Loci) -> list[str]:
    sentences = []
    if peaks := calling.get("peaks"):
        origin = "were given"
        if calling.get("focal") == AUTO:
            origin = (
                f"recurred at a false-discovery rate of {FALSE_DISCOVERY_RATE:.0%}, against "
                "genomes whose events were moved at random"
            )
        sentences.append(
            f"We added {counted(len(peaks), 'focal peak')} that {origin}. A sample had a peak if "
            f"its copy number there lay over {calling['gain'] - 2:g} above its own arm's median, "
            f"or {2 - calling['loss']:g} below it."
        )
    if calling.get("mutations"):
        genes = counted(int((loci.features["kind"] == MUTATION).sum()), "gene")
        common = f"that at least {RAREST:.0%} of the sequenced samples had"
        which = {None: f", the known drivers (IntOGen, 2024) {common}", ALL: f", all {common}"}
        sentences.append(f"We added mutations in {genes}{which.get(calling['genes'], '')}.")
    return sentences


def _values(qc: pd.DataFrame) -> list[str]:
    """Where the copy numbers came from, and whether purity and ploidy were allowed for."""
    is_raw = qc["warnings"].str.contains(Flag.UNCORRECTED_RATIOS.label, regex=False)
    is_gistic = qc["format"] == "gistic"
    gistic = "GISTIC's arm-level values plus 2"
    raw = "not corrected for purity or ploidy"
    given = (
        f"read from the input (format {listed(qc.loc[~is_gistic & ~is_raw, 'format'].unique())})"
    )
    sources = {
        f"{gistic}, {raw}": is_gistic & is_raw,
        f"{gistic}, corrected for the purity and ploidy in the sample sheet": is_gistic & ~is_raw,
        f"2 × 2^r for each log2 ratio r, {raw}": ~is_gistic & is_raw,
        given: ~is_gistic & ~is_raw,
    }
    sentences = [
        f"Copy numbers{'' if rows.all() else ' of ' + counted(rows.sum(), 'sample')} were {source}."
        for source, rows in sources.items()
        if rows.any()
    ]
    may_be_ratios = qc["format"].isin(_MAY_HOLD_RATIOS) & qc[["purity", "ploidy"]].notna().all(
        axis=1
    )
    if (sources[given] & may_be_ratios).any():
        sentences.append(
            "Any log2 ratios among them were converted with the sample's purity and ploidy."
        )
    return sentences


def _fitting(fit: Fit) -> list[str]:
    summary = fit.summary
    features = int(fit.X.notna().any().sum())
    size = f"{counted(len(fit.dataset.rows), 'sample')} by {counted(features, 'observed feature')}"
    by = listed(summary.get("strata", ["stratum"]))
    sentences = [
        f"The matrix of {size} was analysed by Bayesian Boolean matrix factorization (Wagala, "
        f"Samur and Parmigiani, 2026) with bbmf {summary['versions']['bbmf']}, using "
        f"{MODELS[summary['model']].description}{_priors(summary['settings']['model'])}.",
        *([] if fit.transitions.empty else [_PAIRED]),
        *([_STRATA.format(by, len(fit.dataset.strata))] if fit.dataset.is_stratified else []),
        *_rank_and_support(fit),
        f"We ran {counted(summary['chains'], 'Markov chain')} of "
        f"{counted(summary['sweeps'], 'sweep')} from {_start(fit)} with seed "
        f"{summary['seed']}, and discarded the first {summary['burn_in']:,} of each.",
    ]
    rhats = [value for value in summary["diagnostics"]["rhat"].values() if value is not None]
    worst = f" (largest rank-normalised split R-hat {max(rhats):.2f})" if rhats else ""
    return [*sentences, f"The fit {checks_passed(summary)}{worst}.", _CARRIERS]


def _start(fit: Fit) -> str:
    if fit.summary["start"] == "asso":
        return "the Asso solution"
    return "those factors" if rank_chosen_by(fit) == "recurrence" else "dispersed starts"


def checks_passed(summary: Mapping[str, Any]) -> str:
    if summary["diagnostics"].get("mixed", summary["converged"]):
        return "passed the checks of convergence"
    agreed = ", but its chains agreed on the reliable factors" if summary["converged"] else ""
    return f"did not pass the checks of convergence{agreed}"


def _rank_and_support(fit: Fit) -> list[str]:
    rank, refits = fit.summary["rank"], fit.summary.get("refits")
    rules = min(max(fit.summary["format_version"], min(_RELIABLE)), max(_RELIABLE))
    or_linked, conditioned = _ALSO_COUNTED[rules]
    chosen = {
        "user": f"The rank was set to {rank}.",
        "cross-validation": f"The rank was chosen by cross-validation as {rank}.",
        "recurrence": f"The rank, {rank}, was the number of distinct factors across chromosomes "
        f"that recurred in at least {thresholds.RECURRENT:.0%} of the refits"
        f"{or_linked}{conditioned if fit.summary['start'] != 'asso' else ''}.",
    }[rank_chosen_by(fit)]
    if not refits:
        return [chosen, "The factors were not tested by resampling."]
    return [
        f"The model was refitted with spare factors to {counted(refits, 'random subset')} of up to "
        f"{REFIT_SHARE:.0%} of the {fit.dataset.unit}, drawn without replacement.",
        chosen,
        "A factor's support was the share of refits with a factor that matched its features at a "
        f"Jaccard index of at least {thresholds.SAME_FACTOR:g}.",
        _RELIABLE[rules],
    ]


def _priors(model: Mapping[str, Any]) -> str:
    chosen = [f"{key} = {value}" for key, value in model.items() if key != "name" and value]
    return f" ({'; '.join(chosen)})" if chosen else ""


def _known_patterns(presence: Presence) -> str:
    return (
        f"Each pattern of the bbmf atlas (version {presence.version}) for "
        f"{listed(presence.cancers)} was tested against shuffles that kept the tumours' burden, at "
        f"a false-discovery rate of {FALSE_DISCOVERY_RATE:.0%}. A carrier had most of a pattern's "
        "measured events, on two chromosomes or more."
    )


def _comparing(associations: Associations) -> list[str]:
    adjusted = f", adjusted for {listed(associations.adjust, 20)}" if associations.adjust else ""
    sentences = []
    if len(associations.effects):
        sentences.append(
            f"Factors were related to annotations by logistic regression{adjusted}, with a "
            f"log-F(1,1) prior on the tested coefficient (statsmodels {version('statsmodels')})."
        )
    if associations.hazards is not None and len(associations.hazards):
        strata = " (categorical columns as strata)" if adjusted else ""
        sentences.append(
            f"Hazard ratios came from a Cox model for each factor{adjusted}{strata}, with Efron's "
            "method for ties and a logistic prior of scale 2 on the log hazard ratio (Python "
            f"package survival {version('survival')}). Further models held all factors, or one "
            "factor and its features. Proportional hazards were tested by Grambsch and Therneau's "
            "method, and Harrell's C was cross-validated in five folds."
        )
    if sentences:
        sentences.append(
            f"Estimates and tests were pooled by Rubin's rules over up to {MOST_DRAWS} posterior "
            "draws of the samples' factors, and the Benjamini–Hochberg procedure held the "
            f"false-discovery rate at {FALSE_DISCOVERY_RATE:.0%}."
        )
    return sentences
