import pytest

from bbmf.base.errors import InputError
from bbmf.copynumber import CallingSettings, binarize
from tests.copynumber.callers import write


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
