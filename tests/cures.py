"""Do what a message says, and see that it ends the message."""

import logging
import re
import shlex
from unittest import mock

from click.testing import CliRunner

from bbmf.cli import main

_PLACEHOLDER = re.compile(r"\b(NAME|FILE|COLUMN|VALUE|CANCER|EVENT_TIME)\b")
_PROSE = {"and", "or", "to", "of", "a", "that", "for", "names", "if", "with", "fewer", "whose"}


def said_by(command):
    """Its exit status and messages. A workflow reads and checks its input, and starts no job."""
    logger = logging.getLogger("bbmf")
    level, handlers = logger.level, logger.handlers[:]
    try:
        with mock.patch("bbmf.workflow.launcher.launch", return_value=False):
            result = CliRunner().invoke(main, shlex.split(command), catch_exceptions=False)
    finally:
        logger.level, logger.handlers = level, handlers
    return result.exit_code, result.output


def follow(command, symptom, cure):
    """The command must say `symptom`, in a message that names the options of `cure`.

    Those take the place of any that it had. `no --FLAG` leaves one out, and a word without an
    option before it replaces the first input. Then it must succeed, without that message.
    """
    said = said_by(command if "--out" in command else f"{command} --out before")[1]
    message = next((line for line in said.splitlines() if symptom in line), None)
    assert message, f"it did not say {symptom!r}:\n{said}"
    start, options = _parts(command)
    inputs, changes = _parts(cure.removeprefix("no "))
    for flag, values in changes.items():
        assert flag in message, f"{flag} is not advised: {message}"
        advised = re.findall(rf"{flag} ([^\s`]+)", message)
        is_open = cure.startswith("no ") or not values or not _names_a_value(flag, advised)
        assert is_open or shlex.join(values) in message, f"{values} is not advised: {message}"
    options = {flag: own for flag, own in options.items() if flag not in changes}
    options |= {} if cure.startswith("no ") else changes
    start[1 : 1 + len(inputs)] = inputs
    cured = shlex.join([*start, *(word for flag, own in options.items() for word in (flag, *own))])
    status, after = said_by(cured if "--out" in options else f"{cured} --out after")
    assert (status, symptom in after) == (0, False), f"{cured}\n{after}"


def _parts(text):
    start, options = [], {}
    words = start
    for word in shlex.split(text):
        if word.startswith("--"):
            words = options.setdefault(word, [])
        else:
            words.append(word)
    return start, options


def _names_a_value(flag, following):
    """False for `--columns value=NAME`, or for `--scale and purity`."""
    return any(word not in _PROSE and not _PLACEHOLDER.search(word) for word in following)
