"""A small synthetic cohort with two times."""

from functools import cache

import numpy as np
import pandas as pd

from bbmf.dataset.dataset import Dataset
from bbmf.inference.fitting import fit_dataset
from bbmf.model.settings import FitSettings
from tests.report.known_cohorts import Run, _fitted, _segments


@cache
def relapses():
    """30 patients. The first 12 keep one factor, and every third gains the other."""
    patient, time = np.divmod(np.arange(60), 2)
    names = [f"S{number}" for number in range(60)]
    carried = np.column_stack([patient < 12, (patient % 3 == 0) & (time == 1)])
    cohort = _fitted(_segments(names, carried), 2, events="both")[0]
    sheet = pd.DataFrame({"patient": [f"<b>{n:02}" for n in patient], "time": time}, names)
    settings = FitSettings(rank=2, chains=2, sweeps=1000, refits=4)
    provenance = cohort.provenance | {"synthetic": True}
    dataset = Dataset(cohort.matrix, samples=sheet, provenance=provenance)
    return Run(cohort, fit_dataset(dataset, settings, threads=1), None)
