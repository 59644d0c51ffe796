"""How the rows of W are related: not at all, or as each patient's samples through time.

Beside the design's functions in `bbmf.sampler.hooks`, each module has these:

    new_design(data, samples)      its arrays, as a named tuple of a class of its own
    variables(design)              those of them that a checkpoint must hold
    parameters(design)             a named tuple with a zero array for each that a draw keeps
    restart(design, changed)       make the parameters ready for freshly guessed factors
    load_draw(design, parameters)  set them to a draw's
"""

from importlib import import_module
from typing import Any

from bbmf.dataset.data import Data
from bbmf.model.models import Model


def design_for(data: Data, model: Model) -> Any:
    """The published model has no place for times."""
    is_paired = data.visits is not None and not model.as_published
    return import_module(f"{__name__}.{'paired' if is_paired else 'independent'}")


def design_of(design_class: type) -> Any:
    return import_module(design_class.__module__)
