"""Small synthetic cohorts, taken through the same steps as `bbmf run`, each made once."""

import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.image import imsave

import bbmf
from bbmf.calling.binarization import binarize
from bbmf.calling.cohort import Cohort
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.dataset import Dataset
from bbmf.dataset.genome import ACROCENTRIC_ARMS, arm_regions
from bbmf.inference.fitting import fit_dataset
from bbmf.model.settings import FitSettings
from bbmf.outcomes.associations import Associations
from bbmf.plots.manuscript import Manuscript
from bbmf.report.cohort_page import cohort_report
from bbmf.report.outputs import CAPTIONS
from tests.report.known_fits import AWKWARD

ARMS = [arm for arm in arm_regions("hg19") if arm.name not in ACROCENTRIC_ARMS]
PLANTED = ({"7p": 1, "7q": 1, "9p": -1, "10p": -1, "10q": -1}, {"1q": 1, "8q": 1, "16q": -1})
GROUP_COLUMN, NUMBER_COLUMN, TIME_COLUMN = "<b>$\\nope$</b>", "=cmd()", "$\\frac"
GROUPS = [AWKWARD[0], "</script>", "=1+1"]
AWKWARD_NAMES = [*AWKWARD, "x;=2+2", 'say "hi", twice', *(f"S{number}" for number in range(52))]
CARRIED = np.column_stack([np.arange(60) % 2 == 0, np.arange(60) % 3 == 0])


class Run(NamedTuple):
    cohort: Cohort
    fit: bbmf.Fit
    associations: Associations | None


@cache
def awkward():
    """60 samples with two factors, hostile names throughout, and a name unmatched each way."""
    cohort, fit = _fitted(_segments(AWKWARD_NAMES, CARRIED), 3, events="both")
    return Run(cohort, fit, _awkward_associations(fit))


@cache
def only_tentative():
    """The fit of `awkward`, had no factor passed."""
    cohort, fit, _ = awkward()
    fit = replace(fit, factors=fit.factors.assign(reliable=False), H_core=0 * fit.H_core)
    return Run(cohort, fit, _awkward_associations(fit))


def _awkward_associations(fit):
    number = np.arange(60)
    table = {
        "sample": [*AWKWARD_NAMES[:-1], "<i>stranger</i>"],
        GROUP_COLUMN: np.where(CARRIED[:, 0], GROUPS[0], np.take(GROUPS, 1 + number // 2 % 2)),
        NUMBER_COLUMN: 40.5 + number * 7 % 31,
        TIME_COLUMN: (1 + number % 7) * np.where(CARRIED[:, 1], 1, 5),
        "died": number % 5 > 0,
    }
    survival = {"survival_time": TIME_COLUMN, "survival_event": "died"}
    return bbmf.associate(fit, pd.DataFrame(table), **survival)


@cache
def gains_only():
    """The tumours of `awkward`, fitted without their losses."""
    return Run(*_fitted(_segments([f"S{number}" for number in range(60)], CARRIED), 2), None)


@cache
def five_samples():
    """At rank 1, with too few samples for any test of their annotations."""
    names = list("ABCDE")
    cohort, fit = _fitted(_segments(names, [[1, 1]] * 3 + [[0, 0]] * 2), 1, events="both")
    table = pd.DataFrame({"sex": list("fmfmf"), "months": range(5), "died": 1}, names)
    survival = {"survival_time": "months", "survival_event": "died"}
    return Run(cohort, fit, bbmf.associate(fit, table, **survival))


@cache
def no_factors():
    """Not one gain, and so nothing for `--rank auto` to find."""
    cohort, fit = _fitted(pd.DataFrame(0, range(40), ["1p", "1q", "2p"]).reset_index(), "auto")
    return Run(cohort, fit, bbmf.associate(fit, pd.DataFrame({"sex": list("fm") * 20})))


@cache
def every_kind():
    """Regions with each kind of event. One factor amplifies 8q24, and one gains 17p13 with LOH."""
    carries = [np.arange(60) % divisor == 0 for divisor in (2, 3, 5)]
    amplified, gained, lost = (1.0 * each for each in carries)
    X = {
        "8q24_gain": amplified,
        "8q24_amp": np.where(amplified, 1, np.nan),
        "1q21_gain": amplified,
        "17p13_gain": gained,
        "17p13_loh": gained,
        "17p12_loh": gained,
        "9p21_loss": lost,
        "13q14_loss": lost,
        "KRAS": lost,
    }
    cohort, fit = _fitted(pd.DataFrame(X).reset_index(), 3, model="adaptive")
    return Run(cohort, fit, None)


@cache
def rank_twenty():
    """A plain matrix of 400 samples, with more features than the page draws."""
    random = np.random.default_rng(1)
    X = np.repeat(random.random((400, 20)) < 0.2, 6, axis=1)
    features = [*AWKWARD, *(f"mutation_in_gene_{number}" for number in range(114))]
    return Run(*_fitted(pd.DataFrame(1 * X, columns=features).reset_index(), 20), None)


def write_page(run, folder, presence=None, **manuscript):
    """The run's page, with one grey picture standing in for the figures, which are slow to draw."""
    for name in CAPTIONS:
        imsave(folder / f"{name}.png", np.full((40, 1400, 3), 0.5))
        (folder / f"{name}.pdf").write_bytes(f"%PDF of {name}".encode())
    cohort_report(
        folder / "report.html",
        run.cohort,
        run.fit,
        folder,
        run.associations,
        Manuscript(**manuscript),
        presence,
    )
    return folder / "report.html"


def _segments(names, carried):
    """One segment an arm. Each sample also gains one arm of its own, by two copies."""
    rows = []
    for at, (name, factors) in enumerate(zip(names, carried, strict=True)):
        changes = {ARMS[(2 + at) % len(ARMS)].name: 2}
        for planted, carries in zip(PLANTED, factors, strict=True):
            changes |= planted if carries else {}
        rows += [(name, a.chromosome, a.start, a.end, 2 + changes.get(a.name, 0)) for a in ARMS]
    return pd.DataFrame(rows, columns=["ID", "chrom", "loc.start", "loc.end", "tcn.em"])


def called(names, carried, **calling):
    return _called(_segments(names, carried), **calling)


def _called(table, **calling):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "<u>synthetic.tsv")
        table.rename(columns={"index": "sample"}).to_csv(path, sep="\t", index=False)
        return binarize([path], CallingSettings(**calling))


def _fitted(table, rank, model="auto", **calling):
    cohort = _called(table, **calling)
    settings = FitSettings(rank=rank, model=model, chains=2, sweeps=400, refits=4)
    provenance = cohort.provenance | {"synthetic": True}
    return cohort, fit_dataset(Dataset(cohort.matrix, provenance=provenance), settings, threads=1)
