"""The options that commands share. Each is also the config key of the same name."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from bbmf.model.models import CHOICES
from bbmf.model.settings import REFITS

Decorator = Callable[[Any], Any]

# The readers report missing files themselves, together with a cohort's other problems.
FILE = click.Path(path_type=Path, readable=False)


def _together(*options: Decorator) -> Decorator:
    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def _choice(flag: str, choices: str, help: str) -> Decorator:
    """The first of the choices is the default."""
    names = choices.split()
    return click.option(
        flag, type=click.Choice(names), default=names[0], show_default=True, help=help
    )


def _number(flag: str, kind: type, default: float | None, help: str) -> Decorator:
    metavar = "N" if kind is int else "X"
    return click.option(
        flag, type=kind, default=default, show_default=True, metavar=metavar, help=help
    )


def _rank(text: str) -> int | str:
    if text == "auto":
        return text
    try:
        return int(text)
    except ValueError:
        raise click.BadParameter(f"{text!r}. Give a whole number, or auto.") from None


def typed(options: dict[str, Any]) -> dict[str, Any]:
    """Those options that the user gave, as opposed to defaults."""
    source = click.get_current_context().get_parameter_source
    return {k: v for k, v in options.items() if source(k) is ParameterSource.COMMANDLINE}


inputs = click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=FILE)
out = click.option(
    "--out",
    required=True,
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="Folder for the results.",
)
threads = click.option(
    "--threads",
    type=click.IntRange(min=1),
    metavar="N",
    help="Cores to use, all by default. Results do not depend on it.",
)

build = _choice("--build", "hg19 hg38", "Genome build of the coordinates.")
features = click.option(
    "--features",
    type=FILE,
    multiple=True,
    metavar="FILE",
    help="0/1 table of extra features, joined by sample name. Repeatable.",
)
mutations = _together(
    click.option(
        "--mutations",
        type=FILE,
        multiple=True,
        metavar="FILE",
        help="A MAF, or a table of genes and samples. Repeatable.",
    ),
    click.option(
        "--sequenced",
        metavar="all|FILE",
        help="Samples that were sequenced, if some have no row in the MAF.",
    ),
)
reading = _together(
    click.option(
        "--format", default="auto", metavar="NAME", help="The files' format, if not recognised."
    ),
    click.option("--columns", metavar="ROLE=NAME,...", help="Columns to read, as sample=ID."),
    _choice("--scale", "auto log2 ratio absolute", "Log ratios, plain ratios or copy numbers."),
    _choice("--unlisted", "missing normal", "What the bases that no segment covers are."),
)
calling = _together(
    build,
    _choice("--baseline", "diploid ploidy", "Call against 2 copies, or the sample's median arm."),
    click.option(
        "--events",
        metavar="KINDS",
        help="What a 1 is: gain (default), loss, both, or a list from gain,loss,loh,amp.",
    ),
    _number("--gain", float, None, "A gain lies above this: 2.2, or 2.5 with --baseline ploidy."),
    _number("--loss", float, None, "A loss lies below this: 1.8, or 1.5 with --baseline ploidy."),
    _number("--amp", float, 1.5, "An amplification lies this many copies above the baseline."),
    click.option(
        "--include-x", is_flag=True, help="Call Xp and Xq too, by the sample sheet's sex."
    ),
    _choice("--acrocentric", "missing follow-q", "What an uncovered 13p, 14p ... 22p becomes."),
    _choice("--rule", "mean share", "Call an arm by its mean, or by the share that is altered."),
    _number("--share", float, 0.8, "The share that --rule share asks for."),
    _number("--min-coverage", float, 0.5, "An arm with a smaller share covered is missing."),
    click.option(
        "--cell-fractions",
        is_flag=True,
        help="Weigh FACETS copy numbers by the share of tumour cells that carry them.",
    ),
    reading,
    click.option("--regions", type=FILE, metavar="BED", help="Call these regions, not arms."),
    click.option(
        "--focal",
        metavar="auto|FILE|GENES",
        help="Add focal peaks: those that recur, or those of a BED file, a list of genes or "
        "GISTIC's all_lesions.",
    ),
    mutations,
    click.option(
        "--genes",
        metavar="all|FILE|GENES",
        help="Genes to take from --mutations. Default: known drivers in 3% of samples.",
    ),
    features,
)
where = click.option(
    "--where",
    multiple=True,
    metavar="COLUMN=VALUE[,VALUE]",
    help="Fit only these samples, by a column of the annotations or of an arm table. Repeatable.",
)
strata = click.option(
    "--strata",
    multiple=True,
    metavar="COLUMN",
    help="Groups to find factors within, such as tumour types: a column of the annotations or of "
    "an arm table, the sheet's stratum, format or doubled. COLUMN=VALUE gives all samples one. "
    "Repeatable.",
)
atlas = click.option(
    "--atlas",
    multiple=True,
    metavar="CANCER|all",
    help="Test the known patterns of a cancer, as myeloma or BRCA, in this cohort. Repeatable.",
)
stratifying = _together(
    strata,
    click.option(
        "--annotations",
        type=FILE,
        multiple=True,
        metavar="FILE",
        help="Table of samples that holds a column for --strata. Repeatable.",
    ),
)
new_samples = _together(
    click.option("--build", type=click.Choice(["hg19", "hg38"]), help="If not that of the fit."),
    click.option(
        "--events",
        type=click.Choice(["gain", "loss"]),
        help="What a 1 is, where that is not recorded.",
    ),
    reading,
    mutations,
    features,
)

fitting = _together(
    click.option(
        "--rank",
        type=_rank,
        default="4",
        show_default=True,
        metavar="N|auto",
        help="Most factors to find; auto lets the data choose.",
    ),
    _choice("--model", " ".join(CHOICES), "auto is genome for arms or regions, else adaptive."),
    _choice("--start", "spread asso", "asso is the paper's start, with only its moves."),
    _number("--chains", int, 4, "Independent chains."),
    _number("--sweeps", int, None, "Sweeps per chain, burn-in included. Default: by size."),
    _number("--burn-in", int, None, "Sweeps to discard. Default: by size."),
    _number("--seed", int, 1, "The same seed gives the same tables."),
    _number("--refits", int, REFITS, "Fits of resampled tumours, for each factor's support."),
    threads,
)

annotating = _together(
    click.option(
        "--annotations",
        type=FILE,
        multiple=True,
        metavar="FILE",
        help="Table of samples to compare factors with. Repeatable.",
    ),
    click.option(
        "--annotation-columns",
        multiple=True,
        metavar="COLUMN",
        help="Compare with this column, not all. Repeatable.",
    ),
    click.option(
        "--adjust", multiple=True, metavar="COLUMN", help="Adjust for this column. Repeatable."
    ),
    click.option(
        "--survival-time",
        multiple=True,
        metavar="COLUMN",
        help="Follow-up times, or EVENT_TIME,LAST_FOLLOW_UP. Repeat for each endpoint.",
    ),
    click.option(
        "--survival-event",
        multiple=True,
        metavar="COLUMN[=VALUE]",
        help="Status at each time, and the value that means an event.",
    ),
    click.option(
        "--survival-start",
        multiple=True,
        metavar="COLUMN",
        help="Dates or numbers that the times count from, such as the date of diagnosis.",
    ),
    click.option(
        "--survival-entry",
        multiple=True,
        metavar="COLUMN",
        help="Times at which patients came under observation, for delayed entry.",
    ),
    click.option("--groups", is_flag=True, help="Group samples by their combination of factors."),
)

scheduling = _together(
    click.option(
        "--profile", metavar="NAME|DIR", help="slurm, or any Snakemake profile. Default: run here."
    ),
    click.option("--partition", metavar="NAME", help="Slurm partition."),
    click.option("--account", metavar="NAME", help="Slurm account."),
)
