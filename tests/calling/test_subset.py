import pytest

from bbmf.base.errors import InputError
from bbmf.calling.binarization import binarize
from bbmf.readers.formats.matrix import read_dataset
from tests.readers import callers
from tests.readers.callers import write

NAMES = [f"TCGA-ZZ-000{number}-01A" for number in range(4)]


@pytest.fixture
def subset(tmp_path):
    """The numbers of the samples that are kept. The annotations are by patient, and lack one."""
    arms = callers.arm_calls(NAMES)
    for row, kind in zip(arms[1:], ["LGG", "GBM", "LUSC", "LGG"], strict=True):
        row[1] = kind
    rows = [[name[:12], stage] for name, stage in zip(NAMES, ["1.0", "2.0", "2.0"], strict=False)]
    annotations = write(tmp_path / "clinical.tsv", [["patient", "ISS stage"], *rows])

    def keep(*where):
        cohort = binarize([write(tmp_path / "arms.tsv", arms)], None, where, [annotations])
        cohort.save(tmp_path / "out")
        assert list(cohort.qc.index) == list(cohort.calls.index) == list(cohort.matrix.index)
        return list(map(NAMES.index, cohort.matrix.index))

    return keep


def test_a_column_of_the_arm_table_or_of_the_annotations_chooses_samples(tmp_path, subset):
    assert subset("Type=LGG,gbm") == [0, 1, 3]
    assert subset("iss_stage=2") == [1, 2]
    assert subset("Type=LGG,GBM", "ISS stage=2") == [1]
    assert read_dataset(tmp_path / "out/matrix.tsv").provenance["where"] == [
        "Type=LGG,GBM",
        "ISS stage=2",
    ]


@pytest.mark.parametrize(
    ("where", "message"),
    [
        (["Type=LGG,BRCA"], r"has Type 'BRCA'. Choose from GBM \(1\), LGG \(2\) and LUSC \(1\)"),
        (["Site=lung"], "no column 'Site'.*'ISS stage'.*'Type'"),
        (["Type"], "lacks a column or a value"),
        (["Type=LUSC", "ISS stage=1"], "at once"),
    ],
)
def test_a_condition_that_matches_nothing_lists_what_exists(subset, where, message):
    with pytest.raises(InputError, match=message):
        subset(*where)
