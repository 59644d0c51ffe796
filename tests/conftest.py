import os
from pathlib import Path

import pytest
from hypothesis import settings

from bbmf.base.errors import InputError
from bbmf.base.garbage import collect_seldom
from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from tests.readers.callers import write

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")
collect_seldom()


@pytest.fixture(scope="session")
def real_data():
    """The folder that holds `cohorts`, `callers` and `references`."""
    folder = os.environ.get("BBMF_TEST_DATA")
    if not folder:
        pytest.skip("BBMF_TEST_DATA is unset, so there is no real data to read")
    folder = Path(folder).resolve()
    return folder / "data" if (folder / "data").is_dir() else folder


@pytest.fixture
def called(tmp_path):
    """The cohort in a file of these rows, or of this text."""

    def call(rows, name="P1.tsv", **settings):
        return binarize([write(tmp_path / name, rows)], CallingSettings(**settings))

    return call


@pytest.fixture
def refusal(called):
    """What is said of a file that must be refused."""

    def refuse(rows, name="P1.tsv", **settings):
        with pytest.raises(InputError) as error:
            called(rows, name, **settings)
        return str(error.value)

    return refuse
