from dataclasses import replace

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from bbmf import plots
from bbmf.model.features import feature_table
from bbmf.plots import heatmap, tiles
from bbmf.plots.loci import arrange
from bbmf.plots.style import BLANK, literal, new_figure, save_figure
from tests.plots.legibility import drawn_text, faults
from tests.report import known_cohorts
from tests.report.known_fits import AWKWARD

CASES = {
    "awkward": plots.__all__,
    "five_samples": ["associations", "cooccurrence", "data", "genome", "oncoprint", "survival"],
    "no_factors": ["factorization", "genome", "noise", "oncoprint", "rank_curves", "unexplained"],
    "rank_twenty": ["cooccurrence", "factorization", "genome", "oncoprint", "unexplained"],
}


def draw(name, run):
    if name in ("associations", "survival"):
        return getattr(plots, name)(run.associations)
    extra = [run.associations] if name in ("genome", "oncoprint") else []
    return getattr(plots, name)(run.fit, *extra)


def colours(axes):
    return np.apply_along_axis(to_hex, 2, axes.images[0].get_array() / 255)


def names(axis):
    return [label.get_text() for label in axis.get_ticklabels()]


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(("cohort", "name"), [(c, name) for c in CASES for name in CASES[c]])
def test_a_figure_is_legible_and_says_that_its_data_are_synthetic(cohort, name):
    figure = draw(name, getattr(known_cohorts, cohort)())
    assert isinstance(figure, Figure)
    texts = drawn_text(figure)
    assert faults(texts, figure.bbox) == []
    assert any("(synthetic data)" in words for words, _ in texts)


def test_the_genome_figure_colours_the_planted_arms_and_names_the_enriched_group():
    figure = draw("genome", known_cohorts.awkward())
    axes = figure.axes[0]
    arms = names(axes.xaxis)
    assert arms == [arm.name for arm in known_cohorts.ARMS]
    change = {tiles.COLOURS["gain"]: 1, tiles.COLOURS["loss"]: -1}
    held = [
        {arm: change[colour] for arm, colour in zip(arms, row, strict=True) if colour in change}
        for row in colours(axes)
    ]
    assert held == list(known_cohorts.PLANTED)
    assert names(axes.child_axes[0].yaxis) == ["<img src…ert(1)> (100%)"]


def test_the_oncoprint_puts_carriers_first_and_draws_unexplained_events_pale():
    axes = plots.oncoprint(known_cohorts.five_samples().fit).axes[-1]
    cells = pd.DataFrame(colours(axes), names(axes.yaxis), names(axes.xaxis))
    assert set(cells.columns[:3]) == set("ABC")
    assert cells.loc["10q"].tolist() == [tiles.COLOURS["loss"]] * 3 + [BLANK] * 2
    assert cells.loc["4p", "E"] == tiles.PALE_COLOURS["gain"]


def test_an_arm_that_factors_cover_both_ways_has_a_colour_of_its_own():
    fit = known_cohorts.five_samples().fit
    drawn = tiles.event_tiles(arrange(fit), fit.Z.assign(**{"1p_gain": 1, "1p_loss": 1}))
    assert {drawn.palette[code] for code in drawn.codes[:, 0]} == {drawn.key["Gain and loss"]}


def test_arms_come_in_genome_order_before_other_features():
    columns = ["TP53", "10q_loss", "2p_gain", "10q_gain", "1q_gain"]
    fit = replace(
        known_cohorts.no_factors().fit,
        X=pd.DataFrame(0, [0], columns),
        features=feature_table(columns),
    )
    assert arrange(fit).names == ["1q", "2p", "10q", "TP53"]


@pytest.mark.parametrize("name", [*AWKWARD, "$a$ \\$b$", "_hidden"])
def test_a_name_is_drawn_as_typed_and_never_as_a_formula(name):
    figure = Figure()
    figure.text(0, 0.8, literal(name, 40))
    figure.text(0, 0.2, name.replace("\\$", "\\\\$"), parse_math=False)
    (_, ours), (_, typed) = drawn_text(figure)
    assert ours.width == pytest.approx(typed.width, abs=5 * name.count("\\$"))


def test_rare_cells_still_show_when_many_share_a_pixel():
    values = np.zeros((4 * heatmap.MOST_PIXELS, 1))
    values[5] = 1
    axes = Figure().subplots()
    heatmap.draw_heatmap(axes, values, ["white", "black"])
    assert axes.images[0].get_array()[:3, 0, 0].tolist() == [255, 191, 255]


@pytest.mark.parametrize("rows", [30, 3 * heatmap.MOST_CLUSTERED])
def test_clustering_brings_equal_rows_together(rows):
    kinds = np.random.default_rng(1).integers(3, size=rows)
    order = heatmap.cluster_order(np.array([[1, 1, 0], [0, 0, 1], [0, 0, 0]])[kinds])
    assert sorted(order) == list(range(rows))
    assert np.count_nonzero(np.diff(kinds[order])) == 2


def test_files_do_not_depend_on_the_day_or_on_the_users_style(tmp_path):
    fit = known_cohorts.five_samples().fit
    save_figure(plots.cooccurrence(fit), tmp_path / "plain")
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True}):
        save_figure(plots.cooccurrence(fit), tmp_path / "styled")
    for kind, start in (("png", b"\x89PNG"), ("pdf", b"%PDF")):
        plain, styled = ((tmp_path / f"{name}.{kind}").read_bytes() for name in ("plain", "styled"))
        assert plain.startswith(start)
        assert plain == styled
        assert b"CreationDate" not in plain


def test_a_figure_shows_in_a_notebook():
    assert new_figure(1, 1, "title")._repr_png_().startswith(b"\x89PNG")
