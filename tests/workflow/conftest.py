import pytest

from tests.commands import bbmf


@pytest.fixture(scope="session")
def quick(tmp_path_factory):
    """The folder of a finished quick reproduction."""
    out = tmp_path_factory.mktemp("quick")
    bbmf("reproduce", "--quick", "--out", out)
    return out
