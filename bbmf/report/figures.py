"""Write a cohort's figures."""

from collections.abc import Iterable
from pathlib import Path

from bbmf import plots
from bbmf.outcomes.associations import Associations
from bbmf.plots.manuscript import Manuscript
from bbmf.plots.style import save_figure
from bbmf.posterior.fit import Fit


def write_figures(
    paths: Iterable[str], fit: Fit, associations: Associations | None, manuscript: Manuscript
) -> None:
    """Those that these files are named for, each as PNG and PDF."""
    subjects: dict[str, tuple[object, ...]] = {
        **dict.fromkeys(["genome", "oncoprint"], (fit, associations)),
        **dict.fromkeys(["associations", "survival"], (associations,)),
    }
    for stem in dict.fromkeys(Path(path).with_suffix("") for path in paths):
        draw = getattr(plots, stem.name)
        save_figure(draw(*subjects.get(stem.name, (fit,)), manuscript=manuscript), stem)
