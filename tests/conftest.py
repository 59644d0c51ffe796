import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder that holds `cohorts`, `callers` and `references`."""
    folder = os.environ.get("BBMF_TEST_DATA")
    if not folder:
        pytest.skip("BBMF_TEST_DATA is unset, so there is no real data to read")
    folder = Path(folder).resolve()
    return folder / "data" if (folder / "data").is_dir() else folder
