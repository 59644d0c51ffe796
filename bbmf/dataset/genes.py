"""The bands, genes and known drivers of each build. `reference/README.md` gives their sources."""

import re
from functools import lru_cache
from pathlib import Path

import pandas as pd

from bbmf.dataset.genome import Region, arm_regions, chromosome_number, x_arms

_FOLDER = Path(__file__).with_name("reference")
# A peak's limits are uncertain, so its driver may lie this far outside them.
_NEARBY = 500_000
_UNCHARACTERISED = re.compile(r"(LOC|LINC|MIR|SNOR|RNU|MGC|FLJ|hsa-).*|.*-(AS|IT)\d*|.*\.\d+")


def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(_FOLDER / name, sep="\t", index_col=0, dtype={"chromosome": str})


def _places(name: str) -> pd.DataFrame:
    table = _read(name)
    numbers = {name: chromosome_number(name, with_x=True) for name in table["chromosome"].unique()}
    return table.assign(chromosome=table["chromosome"].map(numbers))


@lru_cache
def bands(build: str) -> pd.DataFrame:
    return _places(f"{build}_bands.tsv.gz")


@lru_cache
def genes(build: str) -> pd.DataFrame:
    """In genome order, under today's symbols."""
    table = _places(f"{build}_genes.tsv.gz").rename(index=_former_symbols())
    return table[~table.index.duplicated()]


@lru_cache
def _former_symbols() -> dict[str, str]:
    return _read("former_symbols.tsv")["gene"].to_dict()


@lru_cache
def drivers() -> pd.DataFrame:
    """The best known first. `kind` is `amp` or `del` for a known target of that change."""
    table = _read("drivers.tsv").join(_read("copy_number_targets.tsv"), how="outer")
    table = table.fillna({"kind": "", "role": "", "cohorts": 0})
    return table.sort_values("cohorts", ascending=False, kind="stable")


@lru_cache
def _symbols() -> dict[str, str]:
    known = [*genes("hg19").index, *genes("hg38").index]
    return {name.upper(): name for name in known} | _former_symbols()


def symbol(text: str) -> str | None:
    """Today's symbol for `Tp53`, `MLL2` or R's `HLA.B`, and None if `text` names no gene."""
    return _symbols().get(text.strip().upper().replace(".", "-"))


def gene_region(text: str, build: str) -> Region | None:
    name = symbol(text) or ""
    return Region(name, *genes(build).loc[name].tolist()) if name in genes(build).index else None


def band_of(region: Region, build: str) -> str:
    """The one at its middle."""
    middle = (region.start + region.end) // 2
    its = bands(build)[bands(build)["chromosome"] == region.chromosome]
    return str(its.index[min(its["end"].searchsorted(middle), len(its) - 1)])


def _distances(region: Region, build: str) -> pd.Series:
    """How far each gene of its chromosome lies outside a region. Within it, that is negative."""
    its = genes(build)[genes(build)["chromosome"] == region.chromosome]
    return its["start"].clip(lower=region.start) - its["end"].clip(upper=region.end) - 1


def genes_in(region: Region, build: str) -> list[str]:
    distances = _distances(region, build)
    return distances.index[distances < 0].tolist()


def drivers_in(region: Region, build: str, kind: str) -> list[str]:
    """Those that this kind of change could drive through: its known targets, then by renown."""
    found = drivers()[drivers().index.isin(genes_in(region, build))]
    role = {"amp": "Act", "del": "LoF"}[kind]
    others = found[(found["kind"] == "") & (found["role"] == role)]
    return [*found.index[found["kind"] == kind], *others.index]


@lru_cache
def drivers_on_arm(arm: str, kind: str) -> list[str]:
    """No driver lies on another arm in the other build."""
    regions = (region for region in (*arm_regions("hg38"), *x_arms("hg38")) if region.name == arm)
    return [gene for region in regions for gene in drivers_in(region, "hg38", kind)]


def likeliest_driver(region: Region, build: str, kind: str) -> str:
    """A known target in or near a region, else a driver in it, else the gene that most fills it."""
    distances = _distances(region, build).clip(lower=0)
    targets = drivers().index[drivers()["kind"] == kind].intersection(distances.index, sort=False)
    if len(targets) and distances[targets].min() <= _NEARBY:
        return str(distances[targets].idxmin())
    if found := drivers_in(region, build, kind):
        return found[0]
    distances = _distances(region, build).sort_values(kind="stable")
    return str(next(name for name in distances.index if not _UNCHARACTERISED.fullmatch(name)))
