"""The models. Each is the module or folder of its name in `bbmf.model.models.MODELS`.

Beside the functions of `bbmf.sampler.hooks`, which run inside the kernel, each has these:

    UPDATES_COLUMNS                      whether the shared moves update H, a column at a time
    SEARCH                               how its race guesses factors: a `guesses.Search`
    new_model(data, rank, settings)      its arrays, as a named tuple of a class of its own
    variables(model)                     those of them that a checkpoint must hold
    parameters(state)                    a named tuple with a zero array for each that a draw keeps
    restart(state, changed)              make the parameters ready for freshly guessed factors
    load_draw(state, draw)               set what all samples share; return the samples' own
    cell_probabilities(draws, data)      the predictive P(X = 1)
    simulations(draw, data, random)      matrices from the likelihood, without end

One that ranks by recurrence also has `keep_within(state, outline)`.
"""

from importlib import import_module
from typing import Any


def implementation(name: str) -> Any:
    return import_module(f"{__name__}.{name}")


def name_of(model_class: type) -> str:
    return model_class.__module__.removeprefix(f"{__name__}.").partition(".")[0]


def home_of(model_class: type) -> Any:
    return implementation(name_of(model_class))
