import pytest

from bbmf.base.errors import InputError
from bbmf.calling.binarization import Grouping, binarize
from bbmf.calling.new_samples import binarize_like
from bbmf.dataset.genome import arm_regions
from bbmf.readers.formats.matrix import read_dataset
from tests.readers import callers
from tests.readers.callers import write

NAMES = [f"S{number}" for number in range(10)]
TYPES = ["LGG", "GBM"] * 5


@pytest.fixture
def arms(tmp_path):
    rows = callers.arm_calls(NAMES)
    for row, kind in zip(rows[1:], TYPES, strict=True):
        row[1] = kind
    return write(tmp_path / "arms.tsv", rows)


@pytest.fixture
def sheet(tmp_path):
    return write(tmp_path / "sheet.tsv", [["sample", "stratum"], ["S0", "007"], ["S1", "NA"]])


def test_strata_travel_with_the_matrix(tmp_path, arms):
    sites = write(
        tmp_path / "sites.tsv", [["sample", "Site"], *([name, "x"] for name in NAMES[1:])]
    )
    cohort = binarize([arms], annotations=[sites], strata=["type", "Site"])
    assert "No value for --strata, so taken as `unknown`: S0." in cohort.warnings
    cohort.save(tmp_path / "data")
    matrix = tmp_path / "data/matrix.tsv"
    for dataset in (read_dataset(matrix), binarize([matrix]).dataset):
        assert list(dataset.samples["stratum"][:3]) == ["LGG / unknown", "GBM / x", "LGG / x"]
    assert read_dataset(matrix).provenance["strata"] == ["Type", "Site"]


def test_mixed_types_get_a_warning_that_names_the_option(arms):
    def is_warned(**options):
        return any("`--strata Type`" in text for text in binarize([arms], **options).warnings)

    assert is_warned() and is_warned(strata=["format"])
    assert not is_warned(strata=["Type"]) and not is_warned(where=["Type=GBM"])


def test_a_sheets_stratum_is_used_when_asked_or_when_the_fit_has_strata(arms, sheet):
    unasked = binarize([arms, sheet])
    assert "stratum" not in unasked.qc and "`--strata stratum`" in " ".join(unasked.warnings)
    like_a_fit = binarize_like([arms, sheet], None, None, Grouping(usual=["Type"]))
    for cohort in (binarize([arms, sheet], strata=["stratum"]), like_a_fit):
        assert list(cohort.qc["stratum"][:3]) == ["007", "unknown", "unknown"]


def test_new_samples_take_the_fits_columns_or_one_value(arms):
    def strata(**grouping):
        return list(binarize_like([arms], None, None, Grouping(**grouping)).qc.get("stratum", []))

    assert strata(usual=["Type"]) == TYPES
    assert strata(usual=["Type"], strata=["Type=BRCA"]) == ["BRCA"] * 10
    assert strata(usual=["Site"]) == []


def test_a_column_that_is_absent_or_ambiguous_is_refused(tmp_path, arms):
    with pytest.raises(InputError, match=r"--strata: there is no column 'Site'.*'Type'.*--annot"):
        binarize([arms], strata=["Site"])
    with pytest.raises(InputError, match="Give each ploidy in a sample sheet"):
        binarize([arms], strata=["doubled"])
    rows = [["sample", "Site"], *([name, site] for name in NAMES for site in "xy")]
    with pytest.raises(InputError, match=r"'S0' 2 values of Site \(x and y\)"):
        binarize([arms], annotations=[write(tmp_path / "sites.tsv", rows)], strata=["Site"])


def genome(name, *states):
    """Arms take turns to have these major and minor copy numbers."""
    return [
        [name, arm.chromosome, arm.start, arm.end, *states[number % len(states)]]
        for number, arm in enumerate(arm_regions("hg19"))
    ]


def test_the_major_allele_decides_doubling_and_else_the_ploidy(tmp_path):
    rows = [["sample", "chr", "startpos", "endpos", "nMajor", "nMinor"]]
    rows += genome("doubled and eroded", (2, 0), (2, 0), (2, 1))
    rows += genome("much gained", (1, 1), (1, 1), (5, 1))
    totals = [["sample", "chrom", "start", "end", "total_cn"]]
    totals += genome("high", (3,), (4,)) + genome("low", (2,), (2,), (3,))
    files = [write(tmp_path / "a.tsv", rows), write(tmp_path / "b.tsv", totals)]
    cohort = binarize(files, strata=["doubled"])
    qc = cohort.qc
    assert list(qc.index) == ["doubled and eroded", "high", "low", "much gained"]
    assert list(qc["ploidy"] > 2.7) == [False, True, False, True]
    assert list(qc["doubled"]) == [True, True, False, False]
    assert list(qc["doubled"]) == list(qc["warnings"].str.contains("genome doubled"))
    assert list(qc["stratum"][1:3]) == ["doubled", "not doubled"]
    assert "`--strata format`" in " ".join(cohort.warnings)
    cohort.save(tmp_path / "data")
    assert binarize([tmp_path / "data/matrix.tsv"]).qc["doubled"].equals(qc["doubled"])
