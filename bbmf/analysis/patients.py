"""Keep a patient with several samples from counting several times."""

import pandas as pd

from bbmf.base.prose import counted


def earliest_samples(samples: pd.DataFrame) -> pd.Index:
    """Each patient's earliest sample in a sample table, or all of them if it has no times."""
    if samples["time"].isna().all():
        return samples.index
    patients = samples.sort_values("time", kind="stable")["patient"]
    return samples.index.difference(patients.index[_is_repeat(patients)], sort=False)


def counting_remarks(samples: pd.DataFrame) -> list[str]:
    """How patients with several samples are counted, if there are any."""
    if not (count := int(_is_repeat(samples["patient"]).sum())):
        return []
    repeats = counted(count, "further sample")
    if samples["time"].isna().all():
        return [
            f"Some patients have more than one sample, and the tests take the {repeats} as "
            "independent. Give each sample's `time` in a sample sheet to count each patient once."
        ]
    return [
        "Associations and survival count each patient once, by their earliest annotated sample. "
        f"That leaves out {repeats}."
    ]


def _is_repeat(patients: pd.Series) -> pd.Series:
    return patients.duplicated() & (patients != "")
