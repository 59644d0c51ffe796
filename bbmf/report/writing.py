"""From a saved fit to its figures and its page: one workflow job each.

Each stage imports only what it needs, since a job pays for every import anew.
"""

from __future__ import annotations

from pathlib import Path

from bbmf.analysis.associations import Associations, load_associations
from bbmf.analysis.manuscript import PLAIN, Manuscript
from bbmf.posterior.storage import load
from bbmf.report.outputs import FIT_FIGURES

Folder = Path | str


def write_figures(
    fit_folder: Folder,
    out_folder: Folder,
    associations_folder: Folder | None = None,
    manuscript: Manuscript = PLAIN,
) -> None:
    """Write each figure of `outputs.figure_names`, as PNG and PDF."""
    from bbmf import plots
    from bbmf.plots.style import save_figure

    fit, associations = load(fit_folder), _load(associations_folder)
    subjects: dict[str, tuple[object, ...]] = dict.fromkeys(FIT_FIGURES, (fit,))
    if fit.rank_curves is not None:
        subjects["rank_curves"] = (fit,)
    if associations:
        subjects |= dict.fromkeys(("genome", "oncoprint"), (fit, associations))
        subjects["associations"] = (associations,)
        if associations.hazards is not None:
            subjects["survival"] = (associations,)
    for name, arguments in subjects.items():
        save_figure(getattr(plots, name)(*arguments, manuscript=manuscript), Path(out_folder, name))


def write_report(
    data_folder: Folder,
    fit_folder: Folder,
    figures_folder: Folder,
    out_html: Folder,
    associations_folder: Folder | None = None,
    manuscript: Manuscript = PLAIN,
) -> None:
    from bbmf.copynumber import Cohort
    from bbmf.report.cohort_page import cohort_report

    cohort, fit = Cohort.load(Path(data_folder)), load(fit_folder)
    cohort_report(
        Path(out_html), cohort, fit, Path(figures_folder), _load(associations_folder), manuscript
    )


def _load(folder: Folder | None) -> Associations | None:
    return None if folder is None else load_associations(Path(folder))
