from pkgutil import resolve_name
from unittest import mock

import numpy as np
import pandas as pd
import pytest

import bbmf
from bbmf import baselines
from bbmf.base.files import write_table
from bbmf.model.genome import ARMS
from bbmf.paper import catalogue, measures, work_files
from bbmf.paper.bicliques import Biclique
from bbmf.paper.experiments import METHODS, POSTERIOR_MEAN, UNEQUAL_NOISE
from bbmf.paper.figures import reconstructions, venn
from bbmf.paper.paper_tables import experiment_tables
from bbmf.paper.published import HYPERDIPLOID_ARMS
from bbmf.paper.scenarios import scenario_1
from bbmf.paper.study import Study
from bbmf.plots.style import new_figure
from bbmf.posterior import storage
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
    for name, method in {"Asso": "asso", "GreConD+": "grecond_plus", "BMF": "bmf"}.items():
        storage.save_factors(getattr(baselines, method)(X, rank), files[name])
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
    pixels = reconstructions.differences("", study).axes[0].images[0].get_array()[..., :3]
    red, black = ((pixels == colour).all(axis=-1).sum() for colour in ((255, 0, 0), (0, 0, 0)))
    assert (red, black) == ((truth & ~Z).sum(), (~truth & Z).sum())


@pytest.mark.parametrize("held", range(1, 16))
def test_even_all_the_arms_fit_in_their_own_region_of_the_venn_diagram(held):
    members = [bool(held >> index & 1) for index in range(4)]
    cohort = mock.Mock()
    cohort.bicliques.return_value = [Biclique("F", ("a",), HYPERDIPLOID_ARMS * m) for m in members]
    figure = venn.hyperdiploid_arms("", cohort)
    (box,) = [box for words, box in drawn_text(figure) if words.startswith("3pq")]
    for ellipse, member in zip(figure.axes[0].patches, members, strict=True):
        assert list(ellipse.contains_points(box.corners(), radius=0)) == [member] * 4
