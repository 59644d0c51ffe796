"""Warnings about names that the figures cannot draw, and labels that name nothing."""

from collections.abc import Iterator

from bbmf.base.prose import listed
from bbmf.outcomes.associations import THE_REST, Associations
from bbmf.plots import fonts
from bbmf.plots.manuscript import Manuscript
from bbmf.plots.sample_map import MOST_NAMED_SAMPLES
from bbmf.posterior.fit import Fit, filled_factors


def label_warnings(fit: Fit, found: Associations | None, manuscript: Manuscript) -> list[str]:
    columns = _columns(found) if found else {}
    return [*_unused(fit, columns, manuscript), *_undrawable(fit, columns, manuscript)]


def _columns(found: Associations) -> dict[str, set[str]]:
    """Each annotation that the results name, with those of its groups that they name."""
    columns: dict[str, set[str]] = {
        name: set()
        for name in (*found.effects["column"], *found.tracks, *found.adjust, *found.endpoints)
    }
    for name, track in found.tracks.select_dtypes("category").items():
        columns[name].update(track.cat.categories)
    for row in found.effects.dropna(subset="level").itertuples():
        columns[row.column] |= {row.level, row.contrast.removeprefix(f"{row.level} vs ")}
    return {name: levels - {THE_REST} for name, levels in columns.items()}


def _unused(fit: Fit, columns: dict[str, set[str]], manuscript: Manuscript) -> Iterator[str]:
    checks = [
        ("factor_names", set(manuscript.factor_names), set(filled_factors(fit))),
        ("column_labels", set(manuscript.column_labels), set(columns)),
        ("level_labels", set(manuscript.level_labels), set(columns)),
        *(
            (f"level_labels.{name}", set(labels), columns[name])
            for name, labels in manuscript.level_labels.items()
            if name in columns
        ),
    ]
    for key, given, known in checks:
        if unknown := sorted(given - known):
            cure = f"Use {listed(sorted(known), 12, 'or')}." if known else "Remove the key."
            yield f"`manuscript.{key}` has {listed(unknown)}, which no figure shows. {cure}"


def _undrawable(fit: Fit, columns: dict[str, set[str]], manuscript: Manuscript) -> Iterator[str]:
    font = manuscript.font
    cure = 'Set one that `fc-list : family` lists, as with `-- --config "manuscript.font=NAME"`.'
    if font and not fonts.is_installed(font):
        yield f"The font {font} is not installed, so the figures use {fonts.DEFAULT}. {cure}"
    names = [
        *map(manuscript.factor, filled_factors(fit)),
        *map(manuscript.column, columns),
        *(manuscript.level(name, level) for name in columns for level in sorted(columns[name])),
        *fit.features["locus"],
        *(fit.X.index if len(fit.X) <= MOST_NAMED_SAMPLES else ()),
    ]
    if lacking := fonts.undrawable(names, font):
        yield (
            f"The figures' font lacks letters of {listed(lacking, 3)}, and draws them as boxes. "
            f"Another font may have them. {cure}"
        )
