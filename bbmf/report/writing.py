"""From a saved fit to its figures and its page: the workflow's last jobs.

Each stage imports only what it needs, since a job pays for every import anew.
"""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from bbmf.outcomes.associations import Associations, load_associations
from bbmf.plots.manuscript import PLAIN, Manuscript
from bbmf.posterior.fit import load

Folder = Path | str


def write_figures(
    fit_folder: Folder,
    paths: Iterable[str],
    associations_folder: Folder | None = None,
    manuscript: Manuscript = PLAIN,
) -> None:
    """Write the figures that these files are named for, each as PNG and PDF."""
    from bbmf import plots
    from bbmf.plots.style import save_figure

    fit, associations = load(fit_folder), _load(associations_folder)
    subjects: dict[str, tuple[object, ...]] = {
        **dict.fromkeys(["genome", "oncoprint"], (fit, associations)),
        **dict.fromkeys(["associations", "survival"], (associations,)),
    }
    for stem in dict.fromkeys(Path(path).with_suffix("") for path in paths):
        draw = getattr(plots, stem.name)
        save_figure(draw(*subjects.get(stem.name, (fit,)), manuscript=manuscript), stem)


def write_report(
    data_folder: Folder,
    fit_folder: Folder,
    figures_folder: Folder,
    out_html: Folder,
    associations_folder: Folder | None = None,
    manuscript: Manuscript = PLAIN,
) -> None:
    from bbmf.calling.cohort import Cohort
    from bbmf.report.cohort_page import cohort_report

    cohort, fit = Cohort.load(Path(data_folder)), load(fit_folder)
    cohort_report(
        Path(out_html), cohort, fit, Path(figures_folder), _load(associations_folder), manuscript
    )


def _load(folder: Folder | None) -> Associations | None:
    return None if folder is None else load_associations(Path(folder))
