"""The models, as the settings that a user may choose. docs/model.md defines them."""

import math
from dataclasses import asdict, dataclass
from numbers import Real
from typing import Any, ClassVar

from bbmf.base.errors import InputError
from bbmf.base.prose import listed


@dataclass(frozen=True)
class Model:
    """What the rest of bbmf knows of a model. Its sampler is `bbmf.sampler.models.NAME`."""

    name: ClassVar[str]
    # Completes "fitted with bbmf, using ..." in a methods paragraph.
    description: ClassVar[str]
    # Whether to follow the paper: its moves alone from Asso's start, and the MAP draw as estimate.
    as_published: ClassVar[bool] = False
    # The chain that the others are compared with: the one with the highest "likelihood" on
    # average, with the highest "posterior" in any draw, or with the most "typical" factors.
    best_chain: ClassVar[str] = "likelihood"
    # Whether a factor may lie on one chromosome.
    allows_one_chromosome: ClassVar[bool] = True
    # Whether `rank="auto"` counts the factors that recur in refits, rather than follow prediction.
    ranks_by_recurrence: ClassVar[bool] = False
    # Whether its predictions are averaged over the refits as well as the chains.
    predicts_from_refits: ClassVar[bool] = False
    # The bound on the spread of the samples' effects on W.
    widest_spread: ClassVar[float] = math.inf
    # The price of a sweep, over that of the adaptive model's.
    cost: ClassVar[float] = 1.0
    # What a draw keeps beside W, H and the rates.
    bytes_per_sample: ClassVar[int] = 0
    bytes_per_feature: ClassVar[int] = 0


@dataclass(frozen=True, kw_only=True)
class PaperModel(Model):
    """The model of Wagala, Samur and Parmigiani (2026).

    Each pair holds the two shapes of a Beta prior: `a` for each sample's α, `b` for the slab and
    `c` for the spike of each feature's β, and `d` for π, the probability of the slab. `p11` and
    `p10` are learned unless given.
    """

    name: ClassVar[str] = "paper"
    description: ClassVar[str] = "the model as published"
    as_published: ClassVar[bool] = True
    best_chain: ClassVar[str] = "posterior"

    a: tuple[float, float] = (1.0, 1.0)
    b: tuple[float, float] = (1.0, 1.0)
    c: tuple[float, float] = (1.0, 1.0)
    d: tuple[float, float] = (1.0, 1.0)
    p11: float | None = None
    p10: float | None = None

    def __post_init__(self) -> None:
        for prior in "abcd":
            object.__setattr__(self, prior, _beta_shapes(prior, getattr(self, prior)))
        for name in ("p11", "p10"):
            rate = getattr(self, name)
            if rate is None:
                continue
            if not (isinstance(rate, Real) and 0 < float(rate) < 1):
                raise InputError(
                    f"{name} is {rate!r}. Give a probability strictly between 0 and 1."
                )
            object.__setattr__(self, name, float(rate))
        if self.p11 is not None and self.p10 is not None and self.p11 <= self.p10:
            raise InputError(f"p11 is {self.p11} and p10 is {self.p10}. Give a p11 above p10.")


@dataclass(frozen=True)
class AdaptiveModel(Model):
    """Learns how common each factor is, and each feature's own noise rates."""

    name: ClassVar[str] = "adaptive"
    description: ClassVar[str] = (
        "its adaptive model, which extends the published one with a prevalence for each factor "
        "and noise rates for each feature"
    )


@dataclass(frozen=True)
class GenomeModel(Model):
    """Learns how events run along a chromosome, and how unstable each tumour is."""

    name: ClassVar[str] = "genome"
    description: ClassVar[str] = (
        "its genome model, in which an event that spans neighbouring loci counts once and each "
        "sample has a background rate of its own"
    )
    best_chain: ClassVar[str] = "typical"
    allows_one_chromosome: ClassVar[bool] = False
    # A factor of two or three arms adds little to prediction, however real it is.
    ranks_by_recurrence: ClassVar[bool] = True
    predicts_from_refits: ClassVar[bool] = True
    # With more, one pattern breaks into small factors that the effect switches on together.
    widest_spread: ClassVar[float] = 0.5
    cost: ClassVar[float] = 2.0
    bytes_per_sample: ClassVar[int] = 1
    bytes_per_feature: ClassVar[int] = 28


MODELS: dict[str, type[Model]] = {
    model.name: model for model in (GenomeModel, AdaptiveModel, PaperModel)
}


@dataclass(frozen=True)
class AutomaticModel(Model):
    """Stands for the genome model where most features have a chromosome, else the adaptive one."""

    name: ClassVar[str] = "auto"


CHOICES: dict[str, type[Model]] = {AutomaticModel.name: AutomaticModel, **MODELS}


def as_model(model: Model | str | dict[str, Any]) -> Model:
    """The model that a name, or the result of `describe`, stands for."""
    if isinstance(model, Model):
        return model
    fields = dict(model) if isinstance(model, dict) else {"name": model}
    name = fields.pop("name")
    if not isinstance(name, str) or name not in CHOICES:
        raise InputError(f"There is no model {name!r}. Choose {listed(CHOICES, last='or')}.")
    return CHOICES[name](**fields)


def describe(model: Model) -> dict[str, Any]:
    """The model as plain JSON values."""
    fields = {key: list(v) if isinstance(v, tuple) else v for key, v in asdict(model).items()}
    return {"name": model.name, **fields}


def _beta_shapes(prior: str, shapes: Any) -> tuple[float, float]:
    try:
        first, second = map(float, shapes)
    except (TypeError, ValueError):
        first = second = math.nan
    if not (0 < first < math.inf and 0 < second < math.inf):
        raise InputError(f"The prior {prior} is {shapes!r}. Give two positive numbers, as (1, 1).")
    return first, second
