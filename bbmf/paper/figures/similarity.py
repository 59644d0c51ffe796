"""How like the true factors each method's factors are."""

import seaborn as sns
from matplotlib.figure import Figure

from bbmf.model.factors import factor_names
from bbmf.paper.figures.panels import label_middles
from bbmf.paper.figures.parts import lettered, page, parts
from bbmf.paper.published import METHODS
from bbmf.paper.study import Study

MOST_NUMBERED = 8


@lettered
def jaccard_matrices(title: str, *studies: Study) -> Figure:
    figure = page(9.8, 7.4, title)
    for part, study in parts(figure, {study.name: study for study in studies}, stacked=True):
        row = part.subplots(1, len(METHODS))
        for axes, method in zip(row, METHODS, strict=True):
            S = study.similarity(method)
            numbers = {"annot": len(S) <= MOST_NUMBERED, "annot_kws": {"size": min(9, 48 / len(S))}}
            sns.heatmap(S, ax=axes, cmap="Blues", vmin=0, vmax=1, cbar=False, fmt=".2f", **numbers)
            for axis in (axes.xaxis, axes.yaxis):
                label_middles(axis, factor_names(len(S)), most=MOST_NUMBERED, rotation=0)
            axes.set_title(f"{method}: AFAS {S.diagonal().mean():.2f}")
            axes.set_xlabel("Estimated factor, aligned")
        row[0].set_ylabel("True factor")
        part.colorbar(row[0].collections[0], ax=row, label="Jaccard index", pad=0.02)
    return figure
