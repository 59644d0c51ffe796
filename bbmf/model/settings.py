"""Everything that decides a fit apart from the data, checked once."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal

from bbmf.base.errors import InputError
from bbmf.base.limits import whole_number
from bbmf.model.models import AutomaticModel, Model, as_model, describe

MAX_RANK = 64
MAX_CHAINS = 256
MAX_SWEEPS = 10_000_000
MAX_REFITS = 1000
REFITS, REFIT_SHARE = 20, 0.7
FOLDS = 5
STARTS = ("spread", "asso")


@dataclass(frozen=True, kw_only=True)
class FitSettings:
    """`sweeps` counts the burn-in. Either may be None, and then follows from the data's size."""

    rank: int | Literal["auto"] = 4
    model: Model = field(default_factory=AutomaticModel)
    start: str = "spread"
    chains: int = 4
    sweeps: int | None = None
    burn_in: int | None = None
    seed: int = 1
    refits: int = REFITS

    def __post_init__(self) -> None:
        object.__setattr__(self, "model", as_model(self.model))
        if self.start not in STARTS:
            raise InputError(f"There is no start {self.start!r}. Choose 'spread' or 'asso'.")
        limits = {"chains": (1, MAX_CHAINS), "seed": (0, 2**63 - 1), "refits": (0, MAX_REFITS)}
        if self.rank != "auto":
            limits["rank"] = (1, MAX_RANK)
        if self.sweeps is not None:
            limits["sweeps"] = (1, MAX_SWEEPS)
        if self.burn_in is not None:
            limits["burn_in"] = (0, MAX_SWEEPS - 1)
        for name, (low, high) in limits.items():
            object.__setattr__(self, name, whole_number(name, getattr(self, name), low, high))
        if self.sweeps is not None and self.burn_in is not None and self.burn_in >= self.sweeps:
            raise InputError(
                f"The burn-in ({self.burn_in}) is not below the sweeps ({self.sweeps}), which "
                "count it, so no draw would be kept. Raise sweeps or lower burn-in."
            )

    def describe(self) -> dict[str, Any]:
        """The settings as plain JSON values, which `FitSettings(**values)` takes back."""
        values = {setting.name: getattr(self, setting.name) for setting in fields(self)}
        return {**values, "model": describe(self.model)}
