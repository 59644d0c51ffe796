import pandas as pd
import pytest

from bbmf.paper import published
from bbmf.paper.paper_tables import CELLS, single_tables


@pytest.fixture(scope="module")
def tables():
    def measures(scenario):
        rows = [
            {"method": method}
            | published.TABLE_1[scenario, method]._asdict()
            | dict(zip(CELLS, published.TABLE_2[scenario, method], strict=True))
            for method in published.METHODS
        ]
        return pd.DataFrame([*rows, rows[-1] | {"method": "BBMF-mean"}])

    return single_tables({"first": measures(1), "second, synthetic": measures(2)})


def test_table_1_has_the_promised_columns_and_leaves_the_posterior_mean_to_its_own(tables):
    assert " ".join(tables["table1"]) == "scenario method specificity f1 mcc error_rate"
    assert "BBMF-mean" not in {*tables["table1"]["method"]}
    assert list(tables["posterior_mean"]["method"]) == ["BBMF", "BBMF-mean"] * 2


def test_table_2_gives_totals_and_percentages_and_says_what_they_rest_on(tables):
    row = tables["table2"].set_index(["scenario", "method"]).loc[2, "GreConD+"]
    assert list(row) == [134, 2592, 2, 62 * 44, 4.91, 95.01, 0.07, "second, synthetic"]
