import pytest

from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.paper.synthetic import write_cohort


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return write_cohort(tmp_path_factory.mktemp("synthetic"))


def test_the_real_reader_finds_myeloma_like_calls_in_it(files):
    cohort = binarize(files, CallingSettings())
    gained, lost = (cohort.calls == 1).mean(), (cohort.calls == -1).mean()
    assert cohort.calls.shape == (62, 44)
    assert cohort.calls.index.str.startswith("synthetic_").all()
    assert " ".join(cohort.calls.columns[cohort.calls.isna().any()]) == "13p 14p 15p 21p 22p"
    assert gained[["9p", "9q", "15q", "19p", "1q"]].min() > 0.2
    assert gained[["2p", "4q", "10q", "12p", "13q"]].max() < 0.15
    assert lost["13q"] > 0.25


def test_the_seed_alone_decides_the_files(files, tmp_path):
    def contents(paths):
        return [path.read_bytes() for path in paths]

    assert contents(write_cohort(tmp_path / "again")) == contents(files)
    assert contents(write_cohort(tmp_path / "other", seed=2)) != contents(files)
