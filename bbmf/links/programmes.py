"""From refits and links to the factors of `rank="auto"`, each programme once.

Refits agree on a crisp pattern, such as a translocation's two arms. A graded programme, whose
carriers each show only some of its events, they split in ever different ways, or miss. So the links
alone find those.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from bbmf.dataset.data import Data
from bbmf.links.cores import CoreFinder, is_discovery
from bbmf.links.pairs import Links
from bbmf.links.sets import with_set
from bbmf.model import thresholds
from bbmf.model.alignment import jaccard
from bbmf.model.outline import Outline
from bbmf.model.recurrence import describe_support, feature_support, recurrent_factors
from bbmf.model.settings import MAX_RANK
from bbmf.sampler.guesses import without_rivals


def choose_factors(refits: Sequence[np.ndarray], links: Links, data: Data) -> Outline:
    """Crisp factors, then graded programmes, then whatever else recurs and is no variant."""
    recurrent = recurrent_factors(refits, data.chromosomes)
    found = describe_support(recurrent, refits, data.chromosomes)
    is_crisp = found["similarity"] >= thresholds.CRISP
    crisp, shed = _unnested(recurrent[is_crisp], data)
    # One feature more or less keeps a small factor from being crisp, but its links are its own.
    is_close = ~is_crisp & (recurrent.sum(axis=1) * (1 - found["similarity"]) <= 1)
    close = recurrent[is_close & (found["support"] >= thresholds.RELIABLE_SUPPORT)]
    companions, linked = _graded_sets(crisp, close, links, data)
    earlier = np.vstack([crisp | companions, _unlike(linked, crisp | companions)])[:MAX_RANK]
    programmes = earlier[len(crisp) :]
    others = recurrent[~is_crisp & (found["support"] > thresholds.RECURRENT)]
    H = np.vstack([earlier, _unlike(_outside(others, programmes), earlier)])[:MAX_RANK]

    support = feature_support(H, refits, data.chromosomes)
    core = H & (support >= thresholds.RELIABLE_SUPPORT)
    core &= data.chromosomes.spanned(core)[:, None]
    allowed = data.whole_runs(H | (support >= thresholds.PERIPHERY_SUPPORT))
    core[: len(crisp)] |= companions
    allowed[: len(crisp)] &= ~shed
    core[len(crisp) : len(earlier)] = allowed[len(crisp) : len(earlier)] = programmes
    return Outline(H, core, allowed, np.asarray(np.vstack([companions, programmes]).any(axis=0)))


def _unnested(H: np.ndarray, data: Data) -> tuple[np.ndarray, np.ndarray]:
    """A factor that is a smaller one and a little more keeps only the more, and sheds the rest."""
    is_within = ~(H[:, None] & ~H).any(axis=2) & (jaccard(H, H) > thresholds.VARIANT)
    shed = (is_within & ~np.eye(len(H), dtype=bool)).T @ H
    is_left = data.chromosomes.spanned(H & ~shed)
    return (H & ~shed)[is_left], shed[is_left]


def _graded_sets(
    crisp: np.ndarray, close: np.ndarray, links: Links, data: Data
) -> tuple[np.ndarray, list[np.ndarray]]:
    """Each crisp factor's companions, and the linked sets that no given factor accounts for.

    A feature has one grade, so none of them is in a crisp factor.
    """
    finder, discoveries = CoreFinder(links), 0
    companions, programmes = np.zeros_like(crisp), []
    smallest = np.interp(links.patients, thresholds.AT_PATIENTS, thresholds.SMALLEST_SHIFTS)

    def main_features(linked: np.ndarray) -> np.ndarray:
        shifts = finder.loadings(linked) * links.spreads * linked
        leading, shifts = np.sort(shifts)[-2], links.among_all(shifts)
        shifts *= ~crisp.any(axis=0) & (leading >= smallest)
        is_linked = shifts > 0
        main = data.whole_runs(is_linked & (shifts >= thresholds.MAIN_FEATURE * leading))
        return without_rivals(main & is_linked, shifts, data.rivals)

    linked_close = [
        held
        for held in close[:, links.tested]
        if finder.best(held).score >= thresholds.CORE_FEATURE_Z
    ]
    evidence = [finder.best(held).evidence for held in crisp[:, links.tested]]
    for row in np.argsort(evidence, kind="stable")[::-1]:
        held = crisp[row, links.tested]
        if is_discovery((found := finder.best(held)).p, discoveries):
            is_opposed = (data.rivals >= 0) & crisp[row, data.rivals]
            is_shown = (_rise_with(crisp[row], data) >= smallest) & ~is_opposed
            is_shown &= links.among_all(_goes_with_most(held, links))
            companions[row] = main_features(finder.extended(found.features)) & is_shown
            finder.account_for(held)
            discoveries += 1
        finder.claim(held | companions[row, links.tested])
    while is_discovery((found := finder.best()).p, discoveries):
        programmes.append(main_features(found.features))
        finder.account_for(found.features)
        discoveries += 1
        # Only now, since the clearest programme's own commonest events may be such a factor.
        for held in linked_close:
            finder.claim(held)
    return companions, [main for main in programmes if data.chromosomes.spanned(main)]


def _goes_with_most(held: np.ndarray, links: Links) -> np.ndarray:
    """Whether each tested feature keeps to a set's other chromosomes, once its best is left out.

    One event of a set can have partners of its own, in tumours that lack the set.
    """
    z, apart, numbers = links.square(), links.apart, links.chromosomes.numbers
    means = [with_set(z, apart, numbers, held & (numbers == own))[0] for own in set(numbers[held])]
    return np.sort(means, axis=0)[:-1].sum(axis=0) >= 0


def _rise_with(held: np.ndarray, data: Data) -> np.ndarray:
    """Each feature's rate in the tumours that show most of a set, less that in the others.

    In quiet tumours an event can far exceed what their burden predicts, and yet be rare.
    """
    shows = (data.ones[:, held].sum(axis=1) > data.zeros[:, held].sum(axis=1))[:, None]
    ones, inside, other_ones, outside = (
        data.stratum_sums(cells & rows)
        for rows in (shows, ~shows)
        for cells in (data.ones, data.ones | data.zeros)
    )
    # Mantel and Haenszel's difference, over the strata.
    sizes = (inside + outside).clip(1)
    differences, weights = (ones * outside - other_ones * inside) / sizes, inside * outside / sizes
    return differences.sum(axis=0) / weights.sum(axis=0).clip(0.5)


def _outside(factors: np.ndarray, programmes: np.ndarray) -> np.ndarray:
    """Those that are neither a part of a programme, nor a programme and more."""
    shared = (factors[:, None] & programmes).sum(axis=2)
    smaller = np.minimum.outer(factors.sum(axis=1), programmes.sum(axis=1))
    is_nested = (2 * shared >= smaller) & (shared >= smaller.clip(max=thresholds.FEWEST_NESTED))
    return factors[~is_nested.any(axis=1)]


def _unlike(factors: Iterable[np.ndarray], earlier: np.ndarray) -> np.ndarray:
    """Those that are no variant of an earlier one, or of each other."""
    kept = earlier
    for factor in factors:
        if (jaccard(factor[None], kept) <= thresholds.VARIANT).all():
            kept = np.vstack([kept, factor])
    return kept[len(earlier) :]
