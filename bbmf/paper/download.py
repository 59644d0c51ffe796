"""Fetch a public cohort by its address, and accept only the expected bytes."""

import logging
import time
from http import HTTPStatus
from pathlib import Path

import pooch
import requests

from bbmf.base.errors import InputError

logger = logging.getLogger(__name__)

TIMEOUT_SECONDS = 30
# Before each further attempt.
PAUSE_SECONDS = (1, 3, 9, 27)


def download(
    url: str,
    sha256: str,
    path: Path | str,
    setting: str = "`download: {}` in the config",
    use_copy: str = "name it under the config key `input`",
) -> None:
    """Save `url` as `path`, which appears only once the whole file has passed its checksum.

    For the messages, `setting` says where those two were given, and `use_copy` how else to do it.
    """
    path = Path(path)
    by_hand = f"or fetch the file on another machine and {use_copy}."
    try:
        _retrieve_patiently(url, sha256, path)
    except requests.HTTPError as error:
        cure = f"Check {setting.format('url')}"
        if _may_pass(error):
            cure = "It is busy or down. Run the same command again later"
        raise InputError(
            f"The server answered {error.response.status_code} ({error.response.reason}) for "
            f"{url}. {cure}, {by_hand}"
        ) from error
    except requests.exceptions.SSLError as error:
        raise InputError(
            f"No secure connection could be made to {url}. If a proxy is in the way, name its "
            f"certificate in the variable REQUESTS_CA_BUNDLE, {by_hand}"
        ) from error
    except (requests.ConnectionError, requests.Timeout) as error:
        raise InputError(
            f"Cannot reach {url}. This machine seems to be offline. Connect and run the same "
            f"command again, {by_hand}"
        ) from error
    except requests.RequestException as error:
        cure = "Run the same command again" if _may_pass(error) else "Check the address"
        raise InputError(f"The download of {url} failed: {error}. {cure}, {by_hand}") from error
    except ValueError as error:
        raise InputError(
            f"The file at {url} does not have the sha256 checksum {sha256}, so it was not kept. "
            "Try again. If the file has changed and you trust it, update "
            f"{setting.format('sha256')}."
        ) from error


def _retrieve_patiently(url: str, sha256: str, path: Path) -> None:
    downloader = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS)
    for pause in (*PAUSE_SECONDS, None):
        try:
            pooch.retrieve(url, f"sha256:{sha256}", path.name, path.parent, downloader=downloader)
            return
        except requests.RequestException as error:
            if pause is None or not _may_pass(error):
                raise
            logger.warning("The download failed, and is tried again in %d s: %s", pause, error)
            time.sleep(pause)


def _may_pass(error: requests.RequestException) -> bool:
    if isinstance(error, requests.HTTPError):
        status = error.response.status_code
        busy = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
        return status in busy or status >= HTTPStatus.INTERNAL_SERVER_ERROR
    broken = (requests.ConnectionError, requests.Timeout, requests.exceptions.ChunkedEncodingError)
    return isinstance(error, broken) and not isinstance(error, requests.exceptions.SSLError)
