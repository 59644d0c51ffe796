from dataclasses import replace

import numpy as np
import pandas as pd

from bbmf.plots import tiles
from bbmf.plots.loci import arrange
from bbmf.plots.style import BLANK, MISSING
from tests.plots.colour_vision import least_difference
from tests.report import known_cohorts


def test_the_simulation_confuses_a_red_and_a_green_but_not_red_and_blue():
    assert least_difference(["#c05030", "#608030"]) < 10 < 50 < least_difference(["red", "blue"])


def test_colours_stay_apart_for_colour_blind_readers():
    events = {*tiles.COLOURS.values(), *tiles.PALE_COLOURS.values()}
    assert least_difference([*events, BLANK, MISSING]) > 10
    assert least_difference([*tiles.GROUPS, tiles.CARRIER, BLANK, MISSING]) > 10


def test_a_cell_shows_an_amplification_over_its_gain_and_a_gain_with_loh_as_both():
    fit = known_cohorts.every_kind().fit
    loci = arrange(fit)
    drawn = tiles.event_tiles(loci, fit.X)
    meanings = {colour: name for name, colour in drawn.key.items()}
    first, second = ([meanings[drawn.palette[code]] for code in row] for row in drawn.codes[:2])
    assert dict(zip(loci.names, first, strict=True)) == {
        "1q21": "Gain",
        "8q24": "Amplification",
        "9p21": "Loss",
        "13q14": "Loss",
        "17p13": "Gain and LOH",
        "17p12": "LOH",
        "KRAS": "Event",
    }
    assert set(second) == {"No event"}
    assert fit.dataset.events["8q24_amp"].mean() == 0.5


def test_a_factor_that_holds_a_gain_and_its_loh_shows_both():
    fit = known_cohorts.every_kind().fit
    loci = arrange(fit)
    drawn, _ = tiles.factor_tiles(loci, fit.H, fit.H)
    column = {drawn.palette[code] for code in drawn.codes[:, loci.names.index("17p13")]}
    assert column == {drawn.key["Gain and LOH, 100%"], BLANK}


def test_an_amplification_hides_its_gain_only_if_most_carriers_show_it():
    fit = known_cohorts.every_kind().fit
    loci = arrange(fit)
    H = fit.H.assign(**{"8q24_gain": [1, 1, 0], "8q24_amp": [1, 1, 0]})
    drawn, held = tiles.factor_tiles(loci, H.assign(**{"8q24_amp": [1, 0.4, 0]}), H)
    at = loci.names.index("8q24")
    column = [drawn.palette[code] for code in drawn.codes[:, at]]
    assert column == [tiles.COLOURS["amp"], tiles.COLOURS["gain"], BLANK]
    assert held[:, at].tolist() == [True, True, False]


def test_an_amplification_is_a_share_of_all_carriers_and_not_of_the_gained():
    shares = tiles.shares_shown(known_cohorts.every_kind().fit, "carriers")
    assert sorted(shares["8q24_amp"]) == [0.5, 0.5, 1]


def test_a_held_event_that_few_carriers_show_is_pale():
    fit = known_cohorts.awkward().fit
    fit = replace(fit, X=fit.X.assign(**{"9p_loss": 1.0 * (fit.W["F1"].cumsum() <= 15)}))
    loci = arrange(fit)
    drawn, held = tiles.factor_tiles(loci, tiles.shares_shown(fit, "carriers"), fit.H)
    cell = 0, loci.names.index("9p")
    assert held[cell] and drawn.palette[drawn.codes[cell]] == drawn.key["Loss, 50%"]


def test_no_two_tracks_share_a_colour():
    tracks = {f"{count} groups": pd.Categorical(np.arange(90) % count) for count in (2, 9, 30, 12)}
    tracks |= {"days": np.linspace(0, 1543, 90), "share": np.linspace(0, 0.00001, 90)}
    drawn = tiles.track_tiles(pd.DataFrame(tracks))
    used = [{each.palette[code] for code in each.codes.flat} - {BLANK} for each in drawn]
    assert len(set.union(*used)) == sum(map(len, used))
    assert len(used[0]) == 2
    assert list(drawn[4].key) == ["≤ 34.7", "≥ 1,508"]
    assert "e" not in "".join(drawn[5].key)
