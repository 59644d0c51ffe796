"""Compare two sets of factors whose labels are arbitrary."""

from itertools import permutations

import numpy as np

# Up to this rank, trying every order at once beats solving each draw in turn.
SMALL_RANK = 4


def jaccard(H: np.ndarray, other: np.ndarray) -> np.ndarray:
    """S[r,s] is the Jaccard index of row r of `H` and row s of `other`; two empty rows score 1."""
    H, other = np.asarray(H, float), np.asarray(other, float)
    shared = H @ other.T
    either = H.sum(axis=1)[:, None] + other.sum(axis=1) - shared
    return np.divide(shared, either, out=np.ones_like(shared), where=either > 0)


def pad(H: np.ndarray, rank: int) -> np.ndarray:
    """`H` with empty rows added up to `rank`."""
    return np.pad(np.asarray(H), ((0, max(0, rank - len(H))), (0, 0)))


def best_order(similarity: np.ndarray) -> np.ndarray:
    """For each row, its column in the matching with the largest total."""
    return best_orders(similarity[None])[0]


def align(reference: np.ndarray, H: np.ndarray) -> np.ndarray:
    """`H` with its rows in the order that best matches `reference`, padded if it has fewer."""
    rank = max(len(reference), len(H))
    H = pad(H, rank)
    return H[best_order(jaccard(pad(reference, rank), H))]


def aligned_jaccard(reference: np.ndarray, H: np.ndarray) -> np.ndarray:
    """Jaccard indices, with the reference's factors in rows and their matches on the diagonal."""
    aligned = align(reference, H)
    return jaccard(pad(reference, len(aligned)), aligned)


def afas(reference: np.ndarray, H: np.ndarray) -> float:
    """Aggregate factor alignment similarity: the mean Jaccard index of the matched rows."""
    return float(aligned_jaccard(reference, H).diagonal().mean())


def packed_jaccard(reference: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """`jaccard` of `reference` [factor, word] with each of `draws` [draw, factor, word]."""
    shared = np.empty((len(draws), len(reference), draws.shape[1]))
    for factor, words in enumerate(reference):
        shared[:, factor] = np.bitwise_count(draws & words).sum(axis=2)
    sizes = np.bitwise_count(draws).sum(axis=2)[:, None]
    either = np.bitwise_count(reference).sum(axis=1)[:, None] + sizes - shared
    return np.divide(shared, either, out=np.ones_like(shared), where=either > 0)


def best_orders(similarities: np.ndarray) -> np.ndarray:
    """`best_order` of each square matrix in a stack."""
    count, rank = similarities.shape[:2]
    if rank == 0:
        return np.zeros((count, 0), int)
    # Mostly each row's favourite is a different column, and then no matching can do better.
    orders = similarities.argmax(axis=2)
    contested = np.flatnonzero((np.sort(orders, axis=1) != np.arange(rank)).any(axis=1))
    if len(contested):
        solve = _by_trying_all if rank <= SMALL_RANK else _by_hungarian_algorithm
        orders[contested] = solve(similarities[contested])
    return orders


def _by_trying_all(similarities: np.ndarray) -> np.ndarray:
    rank = similarities.shape[1]
    orders = np.array(list(permutations(range(rank))))
    totals = np.zeros((len(similarities), len(orders)))
    for row in range(rank):
        totals += similarities[:, row, orders[:, row]]
    return orders[totals.argmax(axis=1)]


def _by_hungarian_algorithm(similarities: np.ndarray) -> np.ndarray:
    from scipy.optimize import linear_sum_assignment

    return np.array([linear_sum_assignment(each, maximize=True)[1] for each in similarities])
