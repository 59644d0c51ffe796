from pkgutil import resolve_name
from unittest import mock

import numpy as np
import pandas as pd
import pytest

import bbmf
from bbmf.base.files import write_table
from bbmf.calling.binarization import binarize
from bbmf.dataset.genome import ARMS
from bbmf.model.factors import Factors
from bbmf.paper import catalogue, measures, work_files
from bbmf.paper.bicliques import Biclique
from bbmf.paper.claims.biology import myeloma_findings
from bbmf.paper.experiments import METHODS, POSTERIOR_MEAN, UNEQUAL_NOISE
from bbmf.paper.figures import (
    biclique_maps,
    chain_traces,
    factor_matrices,
    panels,
    reconstructions,
    venn,
)
from bbmf.paper.paper_tables import experiment_tables
from bbmf.paper.published import HYPERDIPLOID_ARMS
from bbmf.paper.scenarios import scenario_1
from bbmf.paper.study import Study
from bbmf.paper.trials import run_method
from bbmf.plots.style import new_figure
from bbmf.posterior import storage
from bbmf.workflow import configuration
from tests.paper.known_results import CONFIG, words_of, write_page, write_results
from tests.plots.legibility import drawn_text, faults

CONDITIONS = {
    "replicates": ["standard"],
    "noise_sweep": [0, 0.4],
    "surplus_rank": ["no spike", "spike"],
    "unequal_noise": list(UNEQUAL_NOISE),
}


def make_study(folder, rank):
    X, truth = scenario_1(4)
    samples = [f"$\\alpha sample {number} with a long name" for number in range(len(X))]
    X = pd.DataFrame(X.astype(int), pd.Index(samples, name="sample"), ARMS)
    files = {part: folder / part for part in work_files.PATHS} | {"fit": folder / "summary.json"}
    write_table(X, files["matrix"])
    fit = bbmf.fit(X, rank, model="paper", start="asso", sweeps=200, threads=1)
    fit.traces["afas"] = np.random.default_rng(1).choice([0.8, 0.85, 0.9], len(fit.traces))
    fit.save(folder)
    storage.save_factors(truth, files["truth"])
    for method in ("Asso", "GreConD+", "BMF"):
        storage.save_factors(run_method(method, X, rank, seed=1), files[method])
    return files


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return {rank: make_study(tmp_path_factory.mktemp("study"), rank) for rank in (1, 4, 6)}


@pytest.fixture(scope="module")
def tables():
    rows = [
        {"scenario": scenario, "replicate": number, "method": method, "p11": 0.8, "p10": 0.2}
        | measures.measure(scenario_1(number).truth, scenario_1(number + 1).truth)
        for scenario in (1, 2)
        for number in range(6)
        for method in (*METHODS, POSTERIOR_MEAN)
    ]
    made = {}
    for experiment, conditions in CONDITIONS.items():
        batches = [pd.DataFrame(rows).assign(condition=condition) for condition in conditions]
        if experiment == "surplus_rank":
            batches = [batch.query("method.str.startswith('BBMF')") for batch in batches]
        made |= experiment_tables(experiment, batches, work_files.scenario_names(synthetic=True))
    return made


def test_the_check_notices_clipped_and_overlapping_text():
    figure = new_figure(3, 3, "title")
    for x, words in ((0.4, "left"), (0.42, "right"), (0.95, "outside")):
        figure.text(x, 0.5, words)
    assert faults(drawn_text(figure), figure.bbox) == ["outside", ("left", "right")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "rank"),
    [
        *((name, 4) for name in catalogue.FIGURES if name not in ("figure_S1", "figure_S2")),
        *((f"figure_{number:02}", rank) for number in (4, 10, 11, 13) for rank in (1, 6)),
    ],
)
def test_a_figure_is_legible_and_says_what_is_synthetic(files, tables, name, rank):
    item = catalogue.FIGURES[name]
    names = work_files.studies(item.datasets, item.parts, synthetic=True)
    studies = [Study(name, {part: files[rank][part] for part in item.parts}) for name in names]
    draw = resolve_name(f"bbmf.paper.figures.{item.draw}")
    figure = draw(item.heading, *(studies or [tables[item.table]]))
    texts = drawn_text(figure)
    assert faults(texts, figure.bbox) == []
    says_so = any("synthetic cohort" in words.lower() for words, _ in texts)
    assert says_so == ("synthetic" in item.caption(True)) == (item.datasets != ("scenario1",))


def test_differences_are_red_where_a_one_is_missed_and_black_where_one_is_added(files):
    study = Study("made up", files[4])
    truth, Z = study.truth.Z, study.estimate("Asso").Z
    mesh = reconstructions.differences("", study).axes[0].collections[0]
    pixels = mesh.to_rgba(mesh.get_array(), bytes=True)[..., :3]
    red, black = ((pixels == colour).all(axis=-1).sum() for colour in ((255, 0, 0), (0, 0, 0)))
    assert (red, black) == ((truth & ~Z).sum(), (~truth & Z).sum())


def cells_of(figure):
    """The values that each heatmap shows, by its title."""
    return {axes.get_title(): axes.collections[0].get_array() for axes in figure.axes}


def test_the_bicliques_make_up_the_reconstruction_and_are_numbered_as_in_figure_5(files, tmp_path):
    fit = Study("made up", files[4]).fit
    W, H = measures.fit_factors(fit)
    turned = [1, 2, 0, 3]
    storage.save_factors(Factors(W[:, turned], H[turned]), tmp_path / "truth.npz")
    study = Study("made up", files[4] | {"truth": tmp_path / "truth.npz"})
    bicliques = cells_of(biclique_maps.heatmaps("", study))
    assert [title[:6] for title in bicliques] == ["(a) C1", "(b) C2", "(c) C3", "(d) C4"]
    assert next(iter(bicliques)).endswith("(F2 in the fit's files)")
    assert np.array_equal(np.any(list(bicliques.values()), axis=0), fit.Z)
    shown_H = cells_of(factor_matrices.aligned_factors("", study))["(d) BBMF"]
    for cells, carriers, arms in zip(bicliques.values(), W.T[turned], shown_H, strict=True):
        assert np.array_equal(cells, np.outer(carriers, arms))


def test_the_panel_of_bmf_is_graded(files):
    cells = cells_of(reconstructions.motivation("", Study("made up", files[4])))["(c) BMF"]
    assert (np.abs(cells - cells.round()) > 0.1).mean() > 0.25


def test_no_row_of_a_tall_matrix_is_dropped():
    axes = new_figure(3, 3, "").subplots()
    panels.panel(axes, np.eye(1200), "")
    assert axes.collections[0].get_array().any(axis=0).all()


def test_a_chain_whose_afas_never_changes_is_still_drawn():
    study = mock.Mock()
    study.name = "made up"
    study.fit.traces = pd.DataFrame({"chain": [1] * 9 + [2] * 9, "afas": [1] * 14 + [0.9] * 4})
    assert len(chain_traces.afas_by_chain("", study).axes[0].lines) == 2


@pytest.mark.slow
def test_a_real_cohort_gets_legible_figures_and_verdicts_on_myeloma(real_data, tmp_path):
    source = real_data / "cohorts/commpass_gistic_broad_values_by_arm.txt"
    X = binarize([source], configuration.calling_settings(CONFIG)).matrix
    files = {part: tmp_path / part for part in ("matrix", "Asso", "BMF", "fit")}
    write_table(X, files["matrix"])
    bbmf.fit(X, 4, model="paper", start="asso", sweeps=1000, threads=1).save(tmp_path)
    for method in ("Asso", "BMF"):
        storage.save_factors(run_method(method, X, 4, seed=1), files[method])
    cohort = Study("Cohort", files)
    for item in (catalogue.FIGURES[f"figure_{number:02}"] for number in (1, 10, 11, 12, 13)):
        figure = resolve_name(f"bbmf.paper.figures.{item.draw}")(item.heading, cohort)
        assert faults(drawn_text(figure), figure.bbox) == []
    write_results(tmp_path, list(myeloma_findings(cohort.bicliques(), cohort.name, True)))
    words = words_of(write_page(tmp_path))
    confirmed = words.partition("What reproduces.")[2].partition("What")[0]
    assert "that a factor holds the gain of 1q" in confirmed
    assert "synthetic" not in words.lower()


@pytest.mark.parametrize("held", range(1, 16))
def test_even_all_the_arms_fit_in_their_own_region_of_the_venn_diagram(held):
    members = [bool(held >> index & 1) for index in range(4)]
    cohort = mock.Mock()
    cohort.bicliques.return_value = [Biclique("F", ("a",), HYPERDIPLOID_ARMS * m) for m in members]
    figure = venn.hyperdiploid_arms("", cohort)
    (box,) = [box for words, box in drawn_text(figure) if words.startswith("3pq")]
    for ellipse, member in zip(figure.axes[0].patches, members, strict=True):
        assert list(ellipse.contains_points(box.corners(), radius=0)) == [member] * 4
