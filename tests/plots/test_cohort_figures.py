from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.text import Text

from bbmf import plots
from bbmf.dataset.features import feature_table
from bbmf.plots import heatmap, tiles
from bbmf.plots.loci import arrange
from bbmf.plots.style import BLANK, literal, new_figure, save_figure
from tests.plots.legibility import drawn_text, faults
from tests.report import known_cohorts
from tests.report.known_fits import AWKWARD

CASES = {
    "awkward": [name for name in plots.__all__ if name != "Manuscript"],
    "five_samples": ["associations", "cooccurrence", "data", "genome", "oncoprint", "survival"],
    "no_factors": ["factorization", "genome", "noise", "oncoprint", "rank_curves", "unexplained"],
    "every_kind": ["genome", "noise", "oncoprint", "unexplained"],
    "rank_twenty": ["cooccurrence", "factorization", "genome", "oncoprint", "unexplained"],
}


def draw(name, run, **options):
    if name in ("associations", "survival"):
        return getattr(plots, name)(run.associations, **options)
    extra = [run.associations] if name in ("genome", "oncoprint") else []
    return getattr(plots, name)(run.fit, *extra, **options)


def colours(axes):
    return np.apply_along_axis(to_hex, 2, axes.images[0].get_array() / 255)


def names(axis):
    return [label.get_text() for label in axis.get_ticklabels()]


@pytest.mark.slow
@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(("cohort", "name"), [(c, name) for c in CASES for name in CASES[c]])
def test_a_figure_is_legible_and_says_that_its_data_are_synthetic(cohort, name):
    figure = draw(name, getattr(known_cohorts, cohort)())
    assert isinstance(figure, Figure)
    texts = drawn_text(figure)
    assert faults(texts, figure.bbox) == []
    assert any("(synthetic data" in words for words, _ in texts)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["associations", "cooccurrence", "factorization", "genome", "oncoprint", "survival"]
)
def test_a_figure_stars_its_tentative_factors_and_says_what_a_star_means(name):
    figure = draw(name, known_cohorts.only_tentative())
    texts = drawn_text(figure)
    assert faults(texts, figure.bbox) == []
    said = " ".join(words for words, _ in texts)
    assert "*tentative" in said and "F1*" in said and "F2*" in said
    assert "*" not in draw(name, known_cohorts.awkward()).get_suptitle()


@pytest.mark.slow
@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    ("name", "width", "millimetres"),
    [
        *((name, "single", 89) for name in CASES["awkward"]),
        *((name, "double", 183) for name in ("genome", "oncoprint")),
        ("unexplained", 140, 140),
    ],
)
def test_a_figure_is_legible_at_a_journals_width(name, width, millimetres):
    manuscript = plots.Manuscript(width=width, factor_names={"F1": "Classical"})
    figure = draw(name, known_cohorts.awkward(), manuscript=manuscript)
    assert figure.get_figwidth() * 25.4 == pytest.approx(millimetres)
    texts = drawn_text(figure)
    assert faults(texts, figure.bbox) == []
    assert min(text.get_size() for text in figure.findobj(Text)) >= 5
    assert not [words for words, _ in texts if "F1" in words]


def test_labels_replace_names_and_stay_text_in_a_vector_file(tmp_path):
    manuscript = plots.Manuscript(
        factor_names={"F2": "Luminal"},
        column_labels={known_cohorts.GROUP_COLUMN: "Site"},
        level_labels={known_cohorts.GROUP_COLUMN: {"=1+1": "Liver"}},
        font="DejaVu Serif",
    )
    figure = draw("oncoprint", known_cohorts.awkward(), manuscript=manuscript)
    figure.savefig(tmp_path / "figure.svg")
    texts = ElementTree.parse(tmp_path / "figure.svg").findall(".//{*}text")
    assert {"F1", "Luminal", "Site", "Site: Liver", "22q"} <= {text.text for text in texts}
    assert all("DejaVu Serif" in text.get("style") for text in texts)


def test_survival_is_drawn_in_the_unit_asked_for_up_to_the_limit_of_follow_up():
    manuscript = plots.Manuscript(
        column_labels={known_cohorts.TIME_COLUMN: "Overall survival"},
        time_unit="months",
        axis_unit="years",
        follow_up=2,
    )
    axes = draw("survival", known_cohorts.awkward(), manuscript=manuscript).axes[0]
    assert axes.get_xlabel() == "Overall survival (years)"
    assert axes.get_xlim()[1] == 2
    assert max(max(line.get_xdata(), default=0) for line in axes.lines) == pytest.approx(35 / 12)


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
    dotted = {(row, arms[int(column)]) for column, row in axes.lines[0].get_xydata()}
    assert dotted == {(row, arm) for row in (0, 1) for arm in known_cohorts.PLANTED[row]}
    assert names(axes.child_axes[0].yaxis) == ["100% of <b>\\$\\nope\\$</b> = <img src…ert(1)>"]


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
