import pandas as pd
import pytest
from matplotlib.image import imsave

from bbmf.base.files import write_table
from bbmf.paper import catalogue, reproduction_page
from bbmf.paper.experiments import METHODS

FIT = {"seed": 1, "rank": 4, "chains": 4, "sweeps": 100_000, "burn_in": 20_000, "converged": True}
MEDIANS = [0.04, 0.02, 0.07, 0.2, 0.06, 0.08]
FINDINGS = [
    ("Methods", "holds"),
    ("Methods", "does not hold"),
    ("Myeloma", "does not hold"),
    ("Our check", "holds"),
    ("Table 1", "consistent"),
    ("Table 2", "not consistent"),
]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    errors = {"measure": "error_rate", "replicates": 100, "data": "Scenario 1"}
    tables = dict.fromkeys(catalogue.TABLES, pd.DataFrame({"value": [1]})) | {
        "paper_and_ours": pd.DataFrame(FINDINGS, columns=["topic", "verdict"]),
        "replicate_summary": pd.DataFrame(errors | {"method": METHODS, "median": MEDIANS}),
    }
    for name, table in tables.items():
        write_table(table, folder / "tables" / f"{name}.tsv", index=False)
    (folder / "figures").mkdir()
    for name in catalogue.FIGURES:
        imsave(folder / "figures" / f"{name}.png", [[0, 1]])

    def write(synthetic=False, **fit):
        reproduction_page.write_page(folder / "report.html", FIT | fit, synthetic)
        return (folder / "report.html").read_text(encoding="utf-8")

    return write


def test_the_page_counts_the_verdicts_on_the_paper_but_not_our_own_checks(written):
    text = written()
    assert "3 claims" in text
    assert "“holds” 1, “does not hold” 2. Of its 2 numbers, 1 are consistent" in text


def test_the_page_names_the_best_baseline(written):
    assert "The best baseline is GreConD+, at 0.060." in written()


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"synthetic": True}, "says nothing about myeloma"),
        ({"sweeps": 2000}, "This is a short run"),
        ({"converged": False}, "did not converge"),
    ],
)
def test_the_page_warns_only_when_it_should(written, change, warning):
    assert warning in written(**change)
    assert warning not in written()
