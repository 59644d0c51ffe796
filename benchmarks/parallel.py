"""Independent pieces of work, on every core."""

import time
from collections.abc import Callable, Iterable, Iterator
from multiprocessing import Pool, TimeoutError
from operator import call
from typing import TypeVar

from threadpoolctl import threadpool_limits

from bbmf.base.tasks import thread_count
from benchmarks.measurement import OutOfTime

Result = TypeVar("Result")


def results(
    works: Iterable[Callable[[], Result]], limit: float | None = None, began: float | None = None
) -> Iterator[Result]:
    """Each result in order, as soon as it is there.

    All is stopped `limit` seconds after `began`, a reading of `time.perf_counter`, or after now.
    """
    works, began = list(works), began or time.perf_counter()
    with Pool(thread_count(None), threadpool_limits, (1,)) as pool:
        pending = pool.imap(call, works)
        for _ in works:
            try:
                yield pending.next(limit and max(began + limit - time.perf_counter(), 0))
            except TimeoutError:
                raise OutOfTime(time.perf_counter() - began) from None
