"""Draws over the samples and features that were fitted, and over all of the matrix's."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bbmf.kernels.packing import pack, unpack
from bbmf.model.factors import Factors
from bbmf.sampler.chain import Draws


class FitDraws(Sequence[Factors]):
    """Draws of (W, H) as Boolean arrays, labelled as the fit's factors are, and stored as bits."""

    def __init__(self, packed: Draws, shape: tuple[int, int]) -> None:
        self.packed, self._shape = packed, shape

    def __len__(self) -> int:
        return len(self.packed.W)

    def __getitem__(self, index: Any) -> Any:
        chosen = self.packed.take(index)
        if isinstance(index, slice):
            return FitDraws(chosen, self._shape)
        samples, features = self._shape
        return Factors(unpack(chosen.W, samples).T, unpack(chosen.held, features))


def widened(draws: Draws, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> Draws:
    """Put back the samples and features that were left out, in no factor and with no rates."""
    axes = {"sample": (rows, shape[0]), "feature": (columns, shape[1])}
    parameters = {
        name: _spread(values, *axes[axis]) if (axis := name.partition("_")[0]) in axes else values
        for name, values in draws.parameters.items()
    }
    return Draws(
        W=_spread_bits(draws.W, *axes["sample"]),
        H=_spread_bits(draws.H, *axes["feature"]),
        faint=_spread_bits(draws.faint, *axes["feature"]),
        rates=_spread(draws.rates, *axes["feature"]),
        parameters=parameters,
    )


def narrowed(draws: Draws, columns: np.ndarray, features: int) -> Draws:
    """Keep only these of the features."""
    H, faint = (pack(unpack(words, features)[..., columns]) for words in (draws.H, draws.faint))
    parameters = {
        name: values[..., columns] if name.startswith("feature_") else values
        for name, values in draws.parameters.items()
    }
    return Draws(draws.W, H, faint, draws.rates[..., columns], parameters)


def _spread(values: np.ndarray, positions: np.ndarray, size: int) -> np.ndarray:
    blank = np.nan if values.dtype.kind == "f" else 0
    full = np.full((*values.shape[:-1], size), blank, values.dtype)
    full[..., positions] = values
    return full


def _spread_bits(words: np.ndarray, positions: np.ndarray, size: int) -> np.ndarray:
    if len(positions) == size:
        return words
    # A draw at a time, as a bit takes a byte while it is unpacked.
    return np.array(
        [pack(_spread(unpack(draw, len(positions)), positions, size)) for draw in words]
    )
