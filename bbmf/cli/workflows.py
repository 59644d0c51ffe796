"""The commands that run the Snakemake workflow."""

import json
import logging
import os
from pathlib import Path
from typing import Any

import click

from bbmf.cli import options

logger = logging.getLogger(__name__)


class _PassesOptionsOn(click.Command):
    """Whatever follows `--` is for Snakemake, and reaches the command as `extra`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        end = args.index("--") if "--" in args else len(args)
        rest = super().parse_args(ctx, args[:end])
        ctx.params["extra"] = args[end + 1 :]
        return rest

    def collect_usage_pieces(self, ctx: click.Context) -> list[str]:
        return [*super().collect_usage_pieces(ctx), "[-- SNAKEMAKE OPTIONS]"]


@click.command(cls=_PassesOptionsOn, short_help="From a cohort's files to factors and a report.")
@options.inputs
@options.out
@options.calling
@options.where
@options.strata
@options.atlas
@options.fitting
@options.annotating
@options.scheduling
def run(inputs: tuple[Path, ...], out: Path, **given: Any) -> None:
    """Call a cohort's arms, find its factors, and write figures and report.html.

    INPUT is a caller's file, a folder of them, or a sample sheet. Running the command again does
    only what a change calls for, and resumes what was interrupted.
    """
    _launch("run", out, {"input": inputs}, given)


@click.command(cls=_PassesOptionsOn, short_help="Test a saved fit's factors in another cohort.")
@click.argument("fit_dir", type=click.Path(path_type=Path))
@options.inputs
@options.out
@options.new_samples
@options.where
@options.strata
@options.fitting
@options.annotating
@options.scheduling
def compare(inputs: tuple[Path, ...], out: Path, **given: Any) -> None:
    """Test whether each factor of the fit in FIT_DIR replicates in the cohort INPUT.

    The new cohort is called and fitted with that fit's settings, unless an option says otherwise.
    Running the command again does only what a change calls for, and resumes what was interrupted.
    """
    _launch("compare", out, {"input": inputs}, given)


# Its defaults are the saved fit's.
for option in compare.params:
    if isinstance(option, click.Option):
        option.show_default = False


@click.command(cls=_PassesOptionsOn, short_help="Make every figure and table of the paper.")
@options.out
@click.option("--quick", is_flag=True, help="Every output, from short runs.")
@options.threads
@options.scheduling
def reproduce(out: Path, quick: bool, **given: Any) -> None:
    """Reproduce the paper and test its claims, on a synthetic cohort unless told otherwise.

    For 870 real myelomas, add: -- --configfile config/commpass.yaml
    """
    from bbmf.base.home import HOME
    from bbmf.workflow import configuration

    shorter = configuration.read(HOME / "config" / "quick.yaml") if quick else {}
    _launch("reproduce", out, shorter, given)


def _launch(command: str, out: Path, base: dict[str, Any], given: dict[str, Any]) -> None:
    """An option that was typed wins over Snakemake's --config, and that over a default."""
    # Before numpy loads. Idle pools of threads would cost each job time to start.
    os.environ.update({f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")})
    from bbmf.posterior.fit import load
    from bbmf.workflow import configuration, launcher, outputs, preflight, saved_fit
    from bbmf.workflow.arguments import Execution, choose_profile, find_profile, split_config
    from bbmf.workflow.folder import claim

    changes, extra = split_config(given.pop("extra"))
    profile = choose_profile(given.pop("profile"), extra)
    placement = given.pop("partition"), given.pop("account")
    fit_dir = given.pop("fit_dir", None)
    chosen = configuration.merge(changes, options.typed(given))
    fit = fit_dir and load(fit_dir)
    inherited = saved_fit.inherited(fit, fit_dir, chosen) if fit else {}
    merged = configuration.merge(base, given, inherited, chosen)
    config = configuration.checked(json.loads(json.dumps(merged, default=str)))
    execution = Execution(profile and find_profile(profile), *placement, extra, config["threads"])
    execution.check(out)
    if command == "reproduce":
        configuration.check_reproducible(config)
    inputs = preflight.check_inputs(config, fit or saved_fit.saved_fit(config))
    with claim(out, command, inputs) as folder:
        folder.check(["report.html"] if command == "reproduce" else outputs.of_cohort(config))
        moved = configuration.with_absolute_paths(config)
        changed = launcher.launch(folder, moved, execution)
    if changed:
        for advice in launcher.advice(out, command):
            logger.warning(advice)
        for line in launcher.comparison(out) if config["compare"] else []:
            logger.info(line)
        if config["atlas"]:
            logger.info(launcher.known_patterns(out))
        logger.info("Done. Open %s", out / "report.html")
