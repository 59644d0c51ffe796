"""What the figures of many replicates share: each method's colour and row, and axis labels."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes

from bbmf.paper.scores import LABELS
from bbmf.plots.style import DISTINCT, MUTED

COLOURS = {
    "BBMF": DISTINCT[0],
    "BBMF-mean": DISTINCT[4],
    "BBMF-adaptive": DISTINCT[2],
    "Asso": DISTINCT[1],
    "GreConD": MUTED,
    "GreConD+": DISTINCT[5],
    "OrMachine": DISTINCT[3],
}
AXIS_LABELS = {measure: label[0].upper() + label[1:] for measure, label in LABELS.items()}
AXIS_LABELS |= {"afas": "AFAS", "effective_rank": "Factors that are not empty"}


def by_scenario(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return dict(list(table.groupby("data")))


def name_rows(axes: Axes, names: Sequence[str]) -> None:
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.grid(axis="x")
