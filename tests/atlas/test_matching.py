import pandas as pd
import pytest

import bbmf
from bbmf.atlas import catalogue
from bbmf.atlas.arm_events import EVENTS
from bbmf.atlas.matching import NO_ENTRY, closest_entries
from bbmf.dataset.features import declared_as, feature_table
from tests.atlas import myelomas
from tests.atlas.myelomas import HYPERDIPLOID, PAIR
from tests.commands import ROOT


def closest(held, core=(), features=EVENTS):
    H, cores = (
        pd.DataFrame([features.index.isin(names)], columns=features.index, dtype=float)
        for names in (held, core)
    )
    return tuple(closest_entries(H, cores, features).iloc[0])


@pytest.mark.parametrize(
    ("held", "core", "expected"),
    [
        (PAIR, PAIR, ("myeloma-1q-13q", 1)),
        (HYPERDIPLOID[:7], [], ("hyperdiploidy", 0.5)),
        (HYPERDIPLOID[:6], [], (NO_ENTRY, 0)),
        # A periphery does not hide a core.
        ([*PAIR, "2p_gain", "4p_gain", "6p_gain"], PAIR, ("myeloma-1q-13q", 1)),
        # Half of +7 −10, but one chromosome is no pattern.
        (["7p_gain", "7q_gain"], [], (NO_ENTRY, 0)),
        (["1q_loss", "13q_gain"], [], (NO_ENTRY, 0)),
        ([], [], (NO_ENTRY, 0)),
    ],
)
def test_a_factor_gets_the_entry_that_is_the_same_factor(held, core, expected):
    assert closest(held, core) == expected


def test_only_the_arm_events_that_both_have_count():
    gains = declared_as(feature_table(EVENTS["locus"].unique()), "gain")
    assert closest(myelomas.TRISOMIES.split(), features=gains) == ("hyperdiploidy", 1)
    more = feature_table([*EVENTS.index, "TP53_mut", "13p_loss"])
    assert closest([*PAIR, "TP53_mut", "13p_loss"], features=more) == ("myeloma-1q-13q", 1)
    unknown = feature_table(myelomas.TRISOMIES.split())
    assert closest(unknown.index, features=unknown) == (NO_ENTRY, 0)


def test_the_atlas_names_a_fit_and_changes_nothing_in_it(monkeypatch):
    def fit():
        X = myelomas.cohort(80, HYPERDIPLOID, PAIR)
        return bbmf.fit(X, rank=2, sweeps=300, chains=1, refits=0)

    named, entries = fit(), catalogue.entries()
    assert list(named.factors["atlas_entry"]) == ["hyperdiploidy", "myeloma-1q-13q"]
    assert "(atlas: hyperdiploidy)" in repr(named)
    monkeypatch.setattr(catalogue, "entries", lambda: entries.loc[["1p-19q-codeletion"]])
    unnamed = fit()
    assert set(unnamed.factors["atlas_entry"]) == {NO_ENTRY}
    assert unnamed.traces.equals(named.traces)
    assert unnamed.W_probability.equals(named.W_probability)


def test_a_fit_from_before_the_atlas_is_matched_as_it_opens():
    factors = bbmf.load(ROOT / "tests/saved/format_6/genome/fit").factors
    assert factors[["atlas_entry", "atlas_similarity"]].notna().all(axis=None)
