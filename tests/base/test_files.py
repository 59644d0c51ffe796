import numpy as np
import pandas as pd
import pytest

from bbmf.base import files

NUMBERS = pd.DataFrame(
    {"a": [0.5, np.nan, 1 / 3, 0.5, 2], "b": 1.0}, pd.Index([*"vwxyz"], name="id")
)
LINES = ["id\ta\tb", "v\t0.5\t1", "w\tNA\t1", "x\t0.333333\t1", "y\t0.5\t1", "z\t2\t1"]


@pytest.mark.parametrize("cells", [0, 3, 9, 100])
@pytest.mark.parametrize("kind", [float, int])
@pytest.mark.parametrize("rows", [0, 4, 5])
def test_a_table_is_written_alike_whatever_its_parts(tmp_path, monkeypatch, cells, kind, rows):
    monkeypatch.setattr(files, "CELLS_AT_ONCE", cells)
    files.write_table(NUMBERS.astype({"b": kind})[:rows], tmp_path / "table.tsv")
    assert (tmp_path / "table.tsv").read_text().splitlines() == LINES[: 1 + rows]
