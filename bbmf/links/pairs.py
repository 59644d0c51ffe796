"""Which pairs of events on different chromosomes go together, or apart, beyond burden.

Each event is regressed on the tumour's burden, and the pair's residuals are correlated. The same is
done in shuffled cohorts, whose mean and spread turn that correlation into a z. Each stratum is
regressed and shuffled by itself, and the strata's excesses are added.
"""

from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy
from threadpoolctl import threadpool_limits

from bbmf.base.discoveries import q_values
from bbmf.base.spacing import evenly_spaced
from bbmf.dataset.chromosomes import Chromosomes
from bbmf.dataset.data import Data
from bbmf.dataset.dataset import Dataset
from bbmf.dataset.features import families, genome_order
from bbmf.links.null import chromosome_states, shuffles

SHUFFLES = 299
# The work grows with the patients, and with the square of the features.
MOST_PATIENTS, MOST_FEATURES = 12_000, 160
# An event is tested if this many patients have it, and as many lack it.
FEWEST_PATIENTS = 5
# A kind of event on fewer chromosomes has no burden: it would be little but those very events.
FEWEST_CHROMOSOMES = 5
# Added to each frequency, so that no single rare event decides a tumour's burden.
RAREST = 0.01
# Counts are whole numbers, which makes a smooth tail too thin for rare events without this.
CONTINUITY = 0.25
# The shuffles only estimate each pair's spread, and follow one another. So z has the tail of
# Student's t, here the one that shuffled real cohorts bear out.
DEGREES_OF_FREEDOM = 100
_SIGNS = np.array([1, 1, -1, -1])[:, None]  # of the cells: both, neither, one and the other


class Links(NamedTuple):
    """But for the first three, every array runs over the tested features or over their pairs."""

    patients: int
    tested: np.ndarray  # positions among the dataset's fitted features
    stand_ins: np.ndarray  # for each fitted feature, the tested one that speaks for it, or -1
    chromosomes: Chromosomes
    pairs: tuple[np.ndarray, np.ndarray]
    both: np.ndarray
    expected: np.ndarray
    z: np.ndarray  # [cohort, pair]: the real cohort, and then each shuffle
    explained: np.ndarray  # burden's share of each feature's variance within strata
    spreads: np.ndarray  # a loading times this is about how far its cause moves a feature's rate

    @property
    def apart(self) -> np.ndarray:
        """Whether each two tested features are a pair."""
        return self._spread(True) > 0

    def square(self, cohort: int = 0) -> np.ndarray:
        """z for each two tested features, or 0 if they are no pair."""
        return self._spread(self.z[cohort])

    def _spread(self, of_pairs: np.ndarray | bool) -> np.ndarray:
        result = np.zeros((len(self.tested),) * 2)
        result[self.pairs] = of_pairs
        return result + result.T

    def among_all(self, values: np.ndarray) -> np.ndarray:
        """From the tested features to all the fitted ones."""
        return np.append(values, values.dtype.type(0))[self.stand_ins]

    def table(self, names: pd.Index) -> pd.DataFrame:
        """The clearest first. `names` are those of the fitted features."""
        names, size = names[self.tested].map(str), np.abs(self.z[0])
        p = 2 * scipy.special.stdtr(DEGREES_OF_FREEDOM, -size)
        columns = {
            "feature": names[self.pairs[0]],
            "other": names[self.pairs[1]],
            "both": self.both,
            "expected": self.expected.round(1),
            "z": self.z[0],
            "p": p,
        }
        table = pd.DataFrame(columns).iloc[np.argsort(-size, kind="stable")].reset_index(drop=True)
        return table.assign(q=q_values(table["p"].to_numpy()))


def find_links(dataset: Dataset, wanted: np.ndarray | None = None) -> Links:
    """Each patient counts once. The shuffles are always the same, so no seed changes a link.

    If there are too many features to test, the `wanted` ones come first.
    """
    rows = np.flatnonzero(dataset.one_per_patient())
    rows = rows[evenly_spaced(len(rows), MOST_PATIENTS)]
    events = dataset.events.to_numpy()[np.ix_(dataset.rows[rows], dataset.columns)]
    tested, stand_ins = _chosen_features(dataset, events, wanted)
    chromosomes = dataset.data.chromosomes.take(tested)
    first, second = np.triu_indices(len(tested), 1)
    are_apart = chromosomes.are_apart(first, second)
    pairs = first[are_apart], second[are_apart]
    found = partial(Links, len(rows), tested, stand_ins, chromosomes, pairs)
    if not are_apart.any():
        none, zeros = np.zeros(0), np.zeros(len(tested))
        return found(none.astype(int), none, none[None], zeros, zeros)
    with threadpool_limits(1):
        ones, zeros = (1.0 * (events[:, tested] == value) for value in (1, 0))
        cells = [(ones, ones), (zeros, zeros), (ones, zeros), (zeros, ones)]
        counts = np.array([(one.T @ other)[pairs] for one, other in cells])
        excess = np.zeros((1 + SHUFFLES, len(pairs[0])))
        left, squares = np.zeros((2, len(tested)))
        random, strata = np.random.default_rng(0), dataset.stratum[rows]
        for its in (strata == stratum for stratum in np.unique(strata)):
            more = _excess_in_each_cohort(events[its], dataset.data, tested, pairs, random)
            having, lacking = ones[its].sum(axis=0), zeros[its].sum(axis=0)
            excess, left = excess + more[0], left + more[1]
            squares += having * lacking / (having + lacking).clip(1)
    expected, z = _standardised(excess, counts)
    explained = (squares - left) / squares.clip(0.5)
    # A correlation is z / √n, and a cause that half of the tumours have moves a rate by twice its
    # own correlation with it, times the rate's standard deviation.
    spreads = 2 * np.sqrt(left) / (ones + zeros).sum(axis=0) ** 0.75
    return found(counts[0].astype(int), expected, z, explained, spreads)


def _chosen_features(
    dataset: Dataset, events: np.ndarray, wanted: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    """Of too many, the commonest that have no place, and an even spread along the genome.
    Peaks and mutations have as much room again, for the commonest.

    Beside them, each feature's stand-in: itself or, if it was left out for room, its neighbour.
    """
    count = np.minimum((events == 1).sum(axis=0), (events == 0).sum(axis=0))
    along = genome_order(dataset.fitted_features)
    along = along[count[along] >= FEWEST_PATIENTS]
    is_beside = families(dataset.fitted_features)[along] > 0
    along, beside = along[~is_beside], along[is_beside]
    is_unwanted = np.ones(len(beside)) if wanted is None else ~wanted[beside]
    beside = beside[np.lexsort((-count[beside], is_unwanted))[:MOST_FEATURES]]
    first = along[:0] if wanted is None else along[wanted[along]]
    first = first[evenly_spaced(len(first), MOST_FEATURES // 2)]
    rest, room = along[~np.isin(along, first)], MOST_FEATURES - len(first)
    is_placed = dataset.data.chromosomes.is_placed[rest]
    placed, others = rest[is_placed], rest[~is_placed]
    others = others[np.argsort(-count[others], kind="stable")[: room - min(len(placed), room // 2)]]
    placed = placed[evenly_spaced(len(placed), room - len(others))]
    tested = np.sort(np.concatenate([first, placed, others, beside]))
    along = np.append(along, beside)
    runs = dataset.data.runs[along]
    own = pd.Series(range(len(tested)), tested, float).reindex(along)
    nearest = own.groupby(runs).ffill().groupby(runs).bfill()
    return tested, nearest.reindex(range(len(count))).fillna(-1).to_numpy(int)


def _excess_in_each_cohort(
    events: np.ndarray,
    data: Data,
    tested: np.ndarray,
    pairs: tuple[np.ndarray, np.ndarray],
    random: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """[cohort, pair]: the residuals' correlation, scaled to a number of the real patients.

    Beside it, each feature's residual sum of squares.
    """
    # Untested events are burden too. Without a place they would each be one more chromosome.
    counted = np.union1d(tested, np.flatnonzero(data.chromosomes.is_placed))
    # Each family is shuffled by itself. Together they would give a chromosome so many states that
    # few tumours could trade, and the real links would stay in the shuffles.
    places = np.column_stack([data.families, data.sites])[counted]
    places, numbers = np.unique(places, axis=0, return_inverse=True)
    starts = (np.flatnonzero(np.diff(places[:, 0])) + 1).tolist()
    extents = pd.Series(numbers).groupby(data.kinds[counted]).nunique()
    burdens = extents.index[extents >= min(FEWEST_CHROMOSOMES, extents.max())].to_numpy()
    in_burden = events[:, counted] * np.isin(data.kinds[counted], burdens)
    states = chromosome_states(in_burden, numbers, data.kinds[counted])
    values, kinds = np.ascontiguousarray(events[:, tested].T, np.float32), data.kinds[tested]
    # A cohort's own patterns make up most of a plain count, so rare events weigh more.
    rates = (values == 1).sum(axis=1) / (values == values).sum(axis=1).clip(1)
    weights = (kinds == np.intersect1d(kinds, burdens)[:, None]) / (rates + RAREST)
    weights /= weights.sum(axis=1, keepdims=True)
    real = _residual_products(values, weights)
    scales = np.sqrt(real.diagonal())
    found = [real[pairs]]
    shuffled = shuffles(values, numbers[np.isin(counted, tested)], states, random, starts)
    for cohort in islice(shuffled, SHUFFLES):
        products = _residual_products(cohort, weights)
        ratios = scales / np.sqrt(products.diagonal() + 1e-9)
        found.append(products[pairs] * ratios[pairs[0]] * ratios[pairs[1]])
    return np.array(found), real.diagonal()


def _residual_products(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """After each event's least-squares curve on the burdens, over the tumours where it is known."""
    known, shown = (values == values).astype(float), (values == 1).astype(float)
    burdens = np.sqrt(weights @ shown / np.maximum(weights @ known, 1e-3))
    total = burdens.sum(axis=0, keepdims=True)
    terms = np.vstack([np.ones_like(total), burdens, burdens**2, total**2, total**3])
    squares = np.empty((len(values), len(terms), len(terms)))
    one, other = np.triu_indices(len(terms))
    squares[:, one, other] = squares[:, other, one] = known @ (terms[one] * terms[other]).T
    slopes = np.linalg.solve(squares + 1e-3 * np.eye(len(terms)), (shown @ terms.T)[..., None])
    residuals = shown  # in place: in a large cohort, fresh memory costs more than the sums
    residuals -= slopes[..., 0] @ terms
    residuals *= known
    return residuals @ residuals.T


def _standardised(excess: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The patients expected to have both events, and each cohort's z against all the others.

    z is the signed root of the G statistic of the pair's 2×2 table, which allows for the skew of
    small counts. It is scaled from that table's own variance to the one among the cohorts.
    """
    size, centred = len(excess), excess - excess.mean(axis=0)
    departures = centred * size / (size - 1)
    variances = ((centred**2).sum(axis=0) - centred * departures) / (size - 2)
    expected = np.maximum(counts - _SIGNS * departures[0], CONTINUITY)
    departures = np.sign(departures) * np.maximum(np.abs(departures) - CONTINUITY, 0)
    G = np.zeros_like(departures)
    for sign, usual in zip(_SIGNS, expected, strict=True):
        seen = np.maximum(usual + sign * departures, 0)
        G += 2 * (scipy.special.xlogy(seen, seen / usual) - seen + usual)
    # No shuffle can move a pair whose chromosomes have no tumour to trade with.
    precision = np.where(variances > 1e-3, 1 / (1 / expected).sum(axis=0) / (variances + 1e-9), 0)
    # Rounding hides the last digits, in which one processor's sums differ from another's.
    return expected[0], (np.sign(departures) * np.sqrt(G.clip(0) * precision)).round(2) + 0.0
