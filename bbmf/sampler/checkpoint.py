"""Save work under way, and resume it."""

import logging
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

from bbmf.base.archive import read_archive, write_archive
from bbmf.base.errors import InputError
from bbmf.sampler.run import Run
from bbmf.sampler.state import ANY_PARAMETERS

Arrays = dict[str, np.ndarray]

logger = logging.getLogger(__name__)


def save_checkpoint(run: Run, origin: str, path: Path) -> None:
    arrays = {str(number): values for number, values in enumerate(run.arrays())}
    write_archive(path, "checkpoint", {"origin": origin}, arrays)


def resume(run: Run, origin: str, path: Path) -> None:
    """Bring `run` to where the checkpoint stood, if it is whole and came from the same origin."""
    if not path.exists():
        return
    try:
        header, saved = read_archive(path, "checkpoint")
    except InputError:
        logger.warning("The checkpoint %s is damaged, so its chain starts again.", path)
        return
    arrays = run.arrays()
    shapes = [values.shape for values in saved.values()]
    if header.get("origin") != origin or shapes != [values.shape for values in arrays]:
        logger.info("The checkpoint %s is from other data or settings, and is not used.", path)
        return
    for values, stored in zip(arrays, saved.values(), strict=True):
        values[...] = stored
    run.state.stale[0] = ANY_PARAMETERS
    logger.info("Chain %d resumes at sweep %d.", run.recipe.chain + 1, run.done)


def remembered(work: Callable[[], Arrays], origin: str, path: Path | None) -> Arrays:
    """The result of `work`, from `path` if an interrupted run of the same origin left it there."""
    if path is None:
        return work()
    with suppress(InputError):
        header, saved = read_archive(path, "checkpoint")
        if header.get("origin") == origin:
            return saved
    result = work()
    write_archive(path, "checkpoint", {"origin": origin}, result)
    return result
