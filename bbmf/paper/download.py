"""Fetch a public cohort by its address, and accept only the expected bytes."""

from pathlib import Path

import pooch
import requests

from bbmf.base.errors import InputError

TIMEOUT_SECONDS = 30


def download(url: str, sha256: str, path: Path | str) -> None:
    """Save `url` as `path`, which appears only once the whole file has passed its checksum."""
    path = Path(path)
    downloader = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS)
    by_hand = "or fetch the file on another machine and name it under the config key `input`."
    try:
        pooch.retrieve(url, f"sha256:{sha256}", path.name, path.parent, downloader=downloader)
    except requests.HTTPError as error:
        raise InputError(
            f"The server answered {error.response.status_code} ({error.response.reason}) for "
            f"{url}. Check `download: url` in the config, {by_hand}"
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
        raise InputError(
            f"The download of {url} failed: {error}. Check the address and try again, {by_hand}"
        ) from error
    except ValueError as error:
        raise InputError(
            f"The file at {url} does not have the sha256 checksum {sha256}, so it was not kept. "
            "Try again. If the file has changed and you trust it, update `download: sha256` in "
            "the config."
        ) from error
