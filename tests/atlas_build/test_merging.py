from types import SimpleNamespace

import pandas as pd
import pytest

from bbmf.atlas.arm_events import EVENTS, as_rows
from bbmf.atlas_build.merging import members

NO_NAMES = pd.DataFrame(columns=["core"])


def fit_of(*factors, reliable=True):
    """Each factor is its core, and then after a bar any periphery."""
    texts = pd.Series(factors, [f"F{number + 1}" for number in range(len(factors))])
    return SimpleNamespace(
        H=1.0 * as_rows(texts),
        H_core=1.0 * as_rows(texts.str.partition("|")[0]),
        factors=pd.DataFrame({"reliable": reliable}, texts.index),
        features=EVENTS,
    )


def losses(text):
    return " ".join(word if word == "|" else f"{word}_loss" for word in text.split())


@pytest.mark.parametrize(
    ("first", "second", "entries"),
    [
        ("1p 2p 3p", "1p 2p 3p 4p", ["−1p −2p −3p"] * 2),
        ("1p 2p 3p | 4p", "1p 2p 4p | 3p", ["−1p −2p −3p −4p"] * 2),
        ("1p 2p", "1p 2p 3p 4p", ["−1p −2p", "−1p −2p −3p −4p"]),
        ("1p 1q 2p", "1p 1q 3p", ["−1 −2p", "−1 −3p"]),
    ],
)
def test_two_cancers_share_an_entry_if_they_have_the_same_factor(first, second, entries):
    fits = {"A": fit_of(losses(first)), "B": fit_of(losses(second))}
    assert members(fits, NO_NAMES)["entry"].tolist() == entries


def test_tentative_factors_are_left_out_and_one_cancer_keeps_its_own_apart():
    alike = losses("1p 2p 3p"), losses("1p 2p 3p 4p")
    found = members({"A": fit_of(*alike), "B": fit_of(*alike, reliable=False)}, NO_NAMES)
    assert (found["entry"].nunique(), set(found["cancer"])) == (2, {"A"})


@pytest.mark.parametrize(
    ("core", "entry"), [("1p 2p 3p", "old"), ("1p 2p 3p 5p", "−1p −2p −3p −5p")]
)
def test_a_name_does_not_pass_to_a_core_that_has_drifted(core, entry):
    names = pd.DataFrame({"core": [losses("1p 2p 3p 4p")]}, ["old"])
    assert members({"A": fit_of(losses(core))}, names)["entry"].item() == entry
