"""What one cancer says of its entries: how common they are, what goes with them, what recurs."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import comb

from bbmf.atlas.arm_events import CHROMOSOMES, EVENTS, as_rows, fingerprint
from bbmf.atlas.presence import arm_dataset, carriers_of, strengths
from bbmf.atlas_build.cohorts import called
from bbmf.atlas_build.recipe import Recipe, Study
from bbmf.base.discoveries import q_values
from bbmf.base.errors import InputError
from bbmf.links.confirmation import answers, second_verdicts
from bbmf.model.thresholds import FALSE_DISCOVERY_RATE
from bbmf.outcomes.carriers import draw_carriers
from bbmf.outcomes.logistic import odds_ratios
from bbmf.posterior.fit import Fit
from bbmf.readers.clinical.annotations import read_annotations
from bbmf.readers.clinical.settings import AnnotationSettings
from bbmf.tables.messages import Notes

logger = logging.getLogger(__name__)

REPLICATED, FAILED, UNTESTED = "replicated", "failed", "not tested"
_WORDS = {"yes": REPLICATED, "no": FAILED, "not tested": UNTESTED}
# A gene is tested if this many of a cancer's tumours have it mutated, and this share.
FEWEST_MUTATED, RAREST_GENE = 10, 0.05
MOST_NAMED = 3


def describe_cancer(
    cancer: str, members: pd.DataFrame, fit: Fit, recipe: Recipe, folder: Path
) -> pd.DataFrame:
    """The rows of by_cancer.tsv for this cancer's `members`. `folder` has the recipe's files."""
    members = members[members["cancer"] == cancer].set_index("entry")
    source, cores, arms = recipe.sources[cancer], as_rows(members["core"]), arm_dataset(fit)
    prevalences = members["factor"].map(fit.factors["prevalence"]).astype(float)
    found = strengths(cores, arms)
    effects = [_without_search(found["z"], cores) / np.sqrt(found["size"])]
    verdicts = {}
    for study in recipe.second_studies(cancer):
        second = arm_dataset(called(study, cancer, folder))
        table = second_verdicts(cores, cores, prevalences, arms, second, seed=1)
        verdicts[study.name] = answers(table).map(_WORDS)
        found = strengths(cores, second)
        effects.append((found["z"] / np.sqrt(found["size"])).where(table["replicates"]))
    companions = {
        "mutations": _mutations(source, fit, recipe, folder),
        "subtypes": _subtypes(source, fit, recipe, folder),
    }
    columns = {
        "cancer": cancer,
        "source": source.name,
        "patients": arms.patient_count,
        "prevalence": prevalences.round(2),
        "carriers": carriers_of(cores, arms).mean().round(2),
        **{
            name: members["factor"].map(_enriched(fit, table)).fillna("")
            for name, table in companions.items()
        },
        "second_cohorts": [
            "; ".join(f"{name}: {words[entry]}" for name, words in verdicts.items())
            for entry in cores.index
        ],
        "effects": [
            " ".join(f"{own[entry]:.3f}" for own in effects if pd.notna(own[entry]))
            for entry in cores.index
        ],
        "fingerprint": fingerprint(arms),
    }
    return pd.DataFrame(columns, cores.index).reset_index()


def _without_search(z: pd.Series, cores: pd.DataFrame) -> pd.Series:
    """A core was the best of many sets, which flatters its z in the cohort that it came from.

    The best of N sets has about √(2 log N) by chance. That is taken out, but never more than half.
    """
    sizes = [len(set(CHROMOSOMES.numbers[core])) for core in cores.to_numpy()]
    return np.sqrt(np.maximum(z**2 - 2 * np.log(comb(len(EVENTS), sizes)), (z.clip(0) / 2) ** 2))


def _read(
    name: str | None, columns: list[str], fit: Fit, recipe: Recipe, folder: Path
) -> pd.DataFrame:
    """A row for each sample of the fit, and no column if the file cannot be had."""
    if not name or not recipe.can_get(name):
        return fit.X[[]]
    settings = AnnotationSettings(annotations=folder / name, annotation_columns=columns)
    try:
        return read_annotations(settings, fit.samples).values.astype("string")
    except InputError as refusal:  # it has passed its checksum, so it lacks this cancer
        logger.warning(str(refusal))
        return fit.X[[]]


def _mutations(source: Study, fit: Fit, recipe: Recipe, folder: Path) -> pd.DataFrame:
    genes = (_read(source.mutations, [], fit, recipe, folder) == "1").astype(float)
    return genes.loc[:, (genes.sum() >= FEWEST_MUTATED) & (genes.mean() >= RAREST_GENE)]


def _subtypes(source: Study, fit: Fit, recipe: Recipe, folder: Path) -> pd.DataFrame:
    """A 0/1 column for each subtype. TCGA's names end in `.NA` or `.-` where it is unknown."""
    table, subtypes = _read(source.subtypes, list(source.subtype_columns), fit, recipe, folder), {}
    for column, values in table.items():
        if label := source.subtype_columns[column]:
            subtypes[label] = values == "1"
        else:
            values = values.mask(values.str.endswith((".NA", ".-"), na=False))
            subtypes |= {name: values == name for name in sorted(set(values.dropna()))}
    return pd.DataFrame(subtypes, table.index).astype(float)


def _enriched(fit: Fit, table: pd.DataFrame) -> dict[str, str]:
    """For each factor, the columns in which it is commoner among tumours of the same burden."""
    reliable, draws = fit.factors.index[fit.factors["reliable"]], draw_carriers(fit)
    counted = fit.dataset.one_per_patient()
    values = table.assign(burden=np.sqrt(fit.X.sum(axis=1))).iloc[fit.dataset.rows[counted]]
    carriers = {factor: draws[factor].usable[:, counted] for factor in reliable}
    tests = odds_ratios(carriers, values, list(table), ["burden"], Notes())
    is_found = q_values(tests["p"].to_numpy(float)) <= FALSE_DISCOVERY_RATE
    commoner = tests[is_found & (tests["odds_ratio"] > 1)].sort_values("low", ascending=False)
    return {
        factor: ", ".join(names.head(MOST_NAMED))
        for factor, names in commoner.groupby("factor")["column"]
    }
