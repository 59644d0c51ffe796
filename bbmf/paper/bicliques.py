"""Factors as bicliques of the graph that joins each sample to the features it holds in Z."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import pandas as pd


class Biclique(NamedTuple):
    """Every one of `samples` is joined to every one of `features`."""

    factor: str
    samples: tuple[str, ...]
    features: tuple[str, ...]


def from_factors(W: pd.DataFrame, H: pd.DataFrame) -> list[Biclique]:
    """One biclique for each factor. One that lacks samples or features has no edge, so is empty."""
    found = []
    for factor in H.index:
        samples, features = tuple(W.index[W[factor] == 1]), tuple(H.columns[H.loc[factor] == 1])
        empty = not (samples and features)
        found.append(Biclique(factor, (), ()) if empty else Biclique(factor, samples, features))
    return found


def table(bicliques: Sequence[Biclique]) -> pd.DataFrame:
    """A row for each biclique: its sizes, then its arms and its samples as lists."""
    rows = [
        (factor, len(samples), len(features), ", ".join(features), ", ".join(samples))
        for factor, samples, features in bicliques
    ]
    return pd.DataFrame(rows, columns=["factor", "sample_count", "arm_count", "arms", "samples"])


def overlaps(
    bicliques: Sequence[Biclique], features: Collection[str]
) -> dict[tuple[bool, ...], list[str]]:
    """Group `features` by which bicliques hold them: the regions of a Venn diagram."""
    regions: dict[tuple[bool, ...], list[str]] = {}
    for feature in features:
        held = tuple(feature in biclique.features for biclique in bicliques)
        regions.setdefault(held, []).append(feature)
    return regions
