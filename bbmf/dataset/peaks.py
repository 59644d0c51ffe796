"""Places of focal amplification or deletion, and their table."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from bbmf.dataset.features import PEAK_KINDS, placed_features
from bbmf.dataset.genes import band_of, drivers_in, genes_in, likeliest_driver
from bbmf.dataset.genome import Region, chromosome_name

AUTO = "auto"
COLUMNS = ["peak", "kind", "chromosome", "start", "end", "band", "q", "samples", "genes"]


class Peak(NamedTuple):
    """A `Region` with its kind, `amp` or `del`. One that was given, not found, may have no q."""

    locus: str
    chromosome: int
    start: int
    end: int
    kind: str
    q: float | None = None

    @property
    def name(self) -> str:
        return f"{self.locus}_{self.kind}"

    @property
    def region(self) -> Region:
        return Region(*self[:4])


def named(peaks: Iterable[Peak], build: str) -> list[Peak]:
    """By kind, along the genome. One without a name gets its band and likeliest driver."""
    found: dict[str, Peak] = {}
    for peak in peaks:
        locus = peak.locus or "_".join(
            [band_of(peak.region, build), likeliest_driver(peak.region, build, peak.kind)]
        )
        peak, number = peak._replace(locus=locus), 1
        while peak.name in found:
            peak = peak._replace(locus=f"{locus}.{(number := number + 1)}")
        found[peak.name] = peak
    return sorted(found.values(), key=lambda peak: (peak.kind, peak.chromosome, peak.start))


def recorded_peaks(calling: Mapping[str, Any] | None) -> list[Peak]:
    return [Peak(*peak) for peak in (calling or {}).get("peaks", ())]


def peak_features(peaks: Sequence[Peak], build: str) -> pd.DataFrame:
    return placed_features(
        {peak.name: (peak.region, PEAK_KINDS[peak.kind]) for peak in peaks}, build
    )


def peak_table(calling: Mapping[str, Any] | None, matrix: pd.DataFrame) -> pd.DataFrame:
    """`samples` counts those that have the peak. `genes` lists the known drivers first."""
    rows, build = [], (calling or {}).get("build", "")
    for peak in recorded_peaks(calling):
        genes = [*drivers_in(peak.region, build, peak.kind), *genes_in(peak.region, build)]
        place = chromosome_name(str(peak.chromosome)), peak.start, peak.end
        facts = band_of(peak.region, build), peak.q, int(matrix[peak.name].sum())
        rows.append((peak.name, peak.kind, *place, *facts, " ".join(dict.fromkeys(genes))))
    return pd.DataFrame(rows, columns=COLUMNS).astype({"q": float}).set_index("peak")
