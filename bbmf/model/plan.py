"""Settings with nothing left open: the rank and the run lengths for one matrix."""

import hashlib
import json
from dataclasses import dataclass, replace

import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.prose import listed
from bbmf.base.version import __version__
from bbmf.dataset.dataset import Dataset
from bbmf.model.models import AdaptiveModel, AutomaticModel, GenomeModel, Model
from bbmf.model.outline import Outline
from bbmf.model.schedule import default_lengths
from bbmf.model.settings import FitSettings

# Each feature in each stratum takes a chain about 6 kB.
MOST_STRATA, MOST_BACKGROUNDS = 200, 200_000


@dataclass(frozen=True)
class Plan:
    settings: FitSettings
    rank: int
    sweeps: int
    burn_in: int
    # What cross-validation found, if it chose the rank.
    curves: pd.DataFrame | None = None
    # The factors that links and refits found, if those chose the rank.
    outline: Outline | None = None

    @classmethod
    def at_rank(
        cls, dataset: Dataset, settings: FitSettings, rank: int, curves: pd.DataFrame | None = None
    ) -> "Plan":
        """Whichever of the run lengths the settings leave open follows from the matrix's size."""
        settings = settled(dataset, settings)
        usual_burn_in, usual_kept = default_lengths(*dataset.training.shape, rank, settings.model)
        sweeps, burn_in = settings.sweeps, settings.burn_in
        if burn_in is None:
            burn_in = usual_burn_in
            if sweeps is not None:
                burn_in = max(min(burn_in, sweeps // 2), sweeps // 5)
        return cls(settings, rank, sweeps or burn_in + usual_kept, burn_in, curves)

    def origin(self, dataset: Dataset) -> str:
        """A checksum of all that a chain depends on, apart from its number."""
        settings = self.settings.describe()
        settings.update(rank=self.rank, sweeps=self.sweeps, burn_in=self.burn_in, chains=None)
        settings["refits"] = [H.tolist() for H in self.outline or ()]
        text = json.dumps([__version__, dataset.checksum, settings])
        return hashlib.sha256(text.encode()).hexdigest()


def settled(dataset: Dataset, settings: FitSettings) -> FitSettings:
    """The settings, with an automatic model replaced by the one that suits the dataset."""
    if dataset.is_stratified:
        _check_strata(dataset, settings.model)
        return replace(settings, model=GenomeModel())
    if settings.model != AutomaticModel():
        return settings
    numbers, is_placed, *_ = dataset.data.chromosomes
    is_genome = len(set(numbers[is_placed])) > 2 and is_placed.mean() >= 0.5
    return replace(settings, model=GenomeModel() if is_genome else AdaptiveModel())


def _check_strata(dataset: Dataset, model: Model) -> None:
    if model not in (AutomaticModel(), GenomeModel()):
        raise InputError(
            f"The {model.name} model has no strata. Use --model genome, or leave out --strata."
        )
    count, samples = len(dataset.strata), len(dataset.rows)
    most = min(MOST_STRATA, MOST_BACKGROUNDS // len(dataset.columns), max(samples // 2, 2))
    if count > most:
        raise InputError(
            f"The {samples:,} samples fall into {count:,} strata ({listed(dataset.strata, 3)}), "
            f"and this matrix allows {most}. Give --strata fewer columns, or one with fewer groups."
        )
