"""The `bbmf` command. Each subcommand imports what it needs when it runs, so --help is instant."""

import logging
import sys
from typing import Any

import click

from bbmf.base.failures import explain
from bbmf.base.garbage import collect_seldom
from bbmf.base.version import __version__
from bbmf.cli.interruption import interruptible
from bbmf.cli.steps import assign, binarize, fit
from bbmf.cli.workflows import compare, reproduce, run


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        """End with one message, and no traceback, unless the fault is bbmf's own."""
        try:
            with interruptible():
                return super().invoke(ctx)
        except (Exception, KeyboardInterrupt) as error:
            explanation = explain(error)
            if explanation is None:
                raise
            click.echo(f"Error: {explanation.message}", err=True)
            sys.exit(explanation.status)


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        click.echo(prefix + record.getMessage(), err=True)


_MESSAGES = _Messages()


@click.group(
    cls=_Commands,
    commands=[run, compare, reproduce, binarize, fit, assign],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="bbmf")
def main() -> None:
    """Bayesian Boolean matrix factorization for cancer copy number.

    Exit status: 0 done, 2 bad input, 1 anything else.
    """
    collect_seldom()
    logger = logging.getLogger("bbmf")
    logger.setLevel(logging.INFO)
    logger.addHandler(_MESSAGES)
