import pytest
import yaml

from tests.paper.known_results import CONFIG, words_of, write_page, write_results

UNSETTLED = {"converged": False}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    write_results(folder)
    return folder


def test_the_medians_name_the_best_baseline_and_the_chains_behind_them(folder):
    assert (
        "Over 100 replicates, with chains of 3,000 sweeps: in Scenario 1, 0.040 for BBMF, 0.020 "
        "for BBMF-adaptive and 0.060 for GreConD+, the best baseline."
    ) in words_of(write_page(folder))


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"synthetic": True}, "says nothing about myeloma"),
        ({"cohort": {"sweeps": 2000}}, "This is a short run"),
        ({"cohort": UNSETTLED}, "that fit: Figures 10, 11, 12, 13 and S3, the table of bicliques"),
        ({"cohort": UNSETTLED}, "Scenario 2 in Figures 3, 4, 5, 6, 7, 8, 9 and S2, in Tables 1"),
        ({"cohort": UNSETTLED | {"sweeps": 2000}}, "did not converge"),
        ({"scenario1": UNSETTLED}, "part of it in Figures 4, 5, 6, 7, 8 and S1, and in Tables"),
        ({"scenario2": UNSETTLED}, "part of it in Figures 4, 5, 6, 7, 8, 9 and S2, and in Tables"),
    ],
)
def test_the_page_warns_only_when_it_should(folder, change, warning):
    assert warning in words_of(write_page(folder, **change))
    assert warning not in words_of(write_page(folder))


def test_the_settings_give_both_lengths_of_chain_and_the_whole_config_is_saved(folder):
    config = CONFIG | {"input": ["/a <b>/{x}: ü.tsv"]}
    words = words_of(write_page(folder, config=config))
    assert "figures and tables 4 chains of 100,000 sweeps, 20,000 of them burn-in" in words
    assert "experiments 4 chains of 3,000 sweeps, 1,500 of them burn-in" in words
    saved = (folder / "config_used.yaml").read_text(encoding="utf-8")
    assert yaml.safe_load(saved) == config
    assert " ".join(saved.split()) in words
