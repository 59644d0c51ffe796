"""Snakemake, in a process that stops it and all its jobs when standard input closes.

The launcher holds the other end. It closes it on Ctrl-C, and the system does on `kill -9`, so
nothing outlives the launcher.
"""

import io
import json
import logging
import os
import signal
import sys
import threading
import time
from argparse import ArgumentParser, Namespace
from contextlib import redirect_stderr

from bbmf.base.garbage import collect_seldom
from bbmf.workflow import GRACE_SECONDS


def supervise(resources: list[str], arguments: list[str]) -> bool:
    """Whether Snakemake succeeded."""
    collect_seldom()  # before the imports, which it makes quicker
    from snakemake import cli
    from snakemake.exceptions import print_exception
    from snakemake.logging import logger

    from bbmf.workflow.following import Follower, explain_errors
    from bbmf.workflow.forking import forked_scripts

    # A shell starts background commands with Ctrl-C ignored, and children inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    logging.raiseExceptions = False  # a log that meets a full disk must not bury the real error
    with forked_scripts():
        threading.Thread(target=_stop_with_launcher, daemon=True).start()
        logger.addFilter(explain_errors)
        try:
            parser, options = parse(resources, arguments)
            asked = options.dryrun or options.verbose or options.report or options.lint
            logger.addFilter(Follower(show_all=bool(asked)))
            return cli.args_to_api(options, parser)
        except Exception as error:
            print_exception(error)
            return False
        finally:  # the scheduler leaves a timer, which would hold up the exit by a second
            for thread in threading.enumerate():
                if isinstance(thread, threading.Timer):
                    thread.cancel()


def parse(resources: list[str], arguments: list[str]) -> tuple[ArgumentParser, Namespace]:
    """As an option, `resources` would replace a profile's default resources. Here they join."""
    from snakemake import cli
    from snakemake.resources import Resources

    try:
        with redirect_stderr(io.StringIO()) as remarks:  # on success, just the profiles' paths
            parser, options = cli.parse_args(arguments)
    except SystemExit:
        sys.stderr.write(remarks.getvalue())
        raise
    if resources:
        options.default_resources = options.default_resources or Resources.default("full")
        options.default_resources.update(Resources.parse(resources, allow_expressions=True))
    if options.executor in (None, "local") and not (options.cores or options.jobs):
        options.cores = options.local_cores  # a profile need not name a scheduler
    return parser, options


def _stop_with_launcher() -> None:
    os.read(0, 1)
    os.killpg(os.getpid(), signal.SIGINT)
    time.sleep(GRACE_SECONDS)
    os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    sys.exit(0 if supervise(json.loads(sys.argv[1]), sys.argv[2:]) else 1)
