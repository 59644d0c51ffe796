import numpy as np
import pandas as pd
import pytest
from statsmodels.duration.hazard_regression import PHReg

import bbmf


def test_an_assignment_gives_the_ratios_of_the_new_samples():
    random = np.random.default_rng(1)
    carried = random.random(400) < 0.4
    X = pd.DataFrame(random.random((400, 10)) < np.where(carried, 0.9, 0.05)[:, None], dtype=float)
    X = X.rename(index="s{}".format, columns="f{}".format)
    X.iloc[-1] = np.nan
    fit = bbmf.fit(X[:100], 1, model="adaptive", chains=2, sweeps=200, threads=1)
    months = random.exponential(1 / 3.0**carried)
    table = pd.DataFrame({"months": months, "died": 1, "kind": 1 * carried}, X.index)[100:]

    result = bbmf.associate(
        bbmf.assign(fit, X[100:]), table, survival_time="months", survival_event="died", groups=True
    )

    expected = PHReg(months[100:-1], 1.0 * carried[100:-1, None]).fit().params[0]
    assert result.hazards.samples.tolist() == [299]
    assert result.hazards.hazard_ratio[0] == pytest.approx(np.exp(expected), rel=0.03)
    assert result.discoveries.column.tolist() == ["kind"]
    assert (result.groups.group == "F1").tolist() == carried[100:-1].tolist()
