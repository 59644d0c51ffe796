"""Small synthetic cohorts with several times."""

from functools import cache

import numpy as np
import pandas as pd

from bbmf.dataset.dataset import Dataset
from bbmf.inference.fitting import fit_dataset
from bbmf.model.settings import FitSettings
from tests.report.known_cohorts import Run, called


@cache
def relapses():
    """30 patients. The first 12 keep one factor, and every third gains the other."""
    patient, time = np.divmod(np.arange(60), 2)
    return _fitted_jointly(patient, time, [patient < 12, (patient % 3 == 0) & (time == 1)])


@cache
def three_times():
    """20 patients. The first 10 lose one factor at the last time, and 8 others keep the other."""
    patient, time = np.divmod(np.arange(60), 3)
    return _fitted_jointly(patient, time, [(patient < 10) & (time < 2), patient >= 12])


def _fitted_jointly(patient, time, carriers):
    names = [f"S{number}" for number in range(60)]
    cohort = called(names, np.column_stack(carriers), events="both")
    sheet = pd.DataFrame({"patient": [f"<b>{n:02}" for n in patient], "time": time}, names)
    settings = FitSettings(rank=2, chains=2, sweeps=1000, refits=4)
    provenance = cohort.provenance | {"synthetic": True}
    dataset = Dataset(cohort.matrix, samples=sheet, provenance=provenance)
    return Run(cohort, fit_dataset(dataset, settings, threads=1), None)
