"""Many files as one cohort: folders, sample sheets, regions, features, warnings and new samples."""

import hashlib

import pytest
from pandas.testing import assert_frame_equal

from bbmf.base import files
from bbmf.base.errors import InputError
from bbmf.calling.binarization import binarize
from bbmf.calling.new_samples import binarize_like
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.formats.matrix import read_dataset
from bbmf.readers.sources import input_files
from tests.readers import callers
from tests.readers.callers import NAMES, write


def warning(cohort, words):
    (found,) = [text for text in cohort.warnings if words in text]
    return found


def test_one_file_many_files_a_folder_and_a_sheet_agree(tmp_path, called):
    whole = called(callers.ascat(NAMES))
    paths = [write(tmp_path / f"in/{i}.txt", callers.ascat([n])) for i, n in enumerate(NAMES)]
    sheet = write(tmp_path / "sheet.csv", [["file"], *([f"in/{path.name}"] for path in paths)])
    for inputs in paths[::-1], [tmp_path / "in"], [sheet]:
        assert_frame_equal(binarize(inputs).copy_number, whole.copy_number)
    assert input_files([sheet], CallingSettings()) == [sheet, *paths]


def test_a_folder_may_hold_a_subfolder_for_each_sample(tmp_path):
    for name in ("P10", "P2"):
        write(tmp_path / name / f"{name}.cncf.tsv", callers.facets())
    assert list(binarize([tmp_path]).matrix.index) == ["P2", "P10"]


def test_a_folders_other_files_are_skipped_aloud(tmp_path):
    write(tmp_path / "P1.cns", callers.cnvkit())
    write(tmp_path / "plot.pdf", "%PDF")
    write(tmp_path / "ages.tsv", [["sample", "age"], ["P1", 61]])
    binarize([tmp_path]).save(tmp_path / "out")
    cohort = binarize([tmp_path])
    assert list(cohort.matrix.index) == ["P1"]
    assert "ages.tsv and plot.pdf" in warning(cohort, "does not look like")


def test_two_kinds_of_file_for_one_sample_are_never_two_samples(tmp_path):
    for name in ("P1.cns", "P1.segments.tsv"):
        write(tmp_path / name, callers.cnvkit())
    with pytest.raises(InputError, match=r"'P1' is used at .*name one kind"):
        binarize([tmp_path])


def test_mixed_callers_are_read_with_a_warning(tmp_path):
    write(tmp_path / "A.cncf", callers.facets())
    write(tmp_path / "B.cns", callers.cnvkit())
    assert "cnvkit (1 sample) and facets (1 sample)" in warning(binarize([tmp_path]), "mixed")


def test_a_sheet_names_samples_and_gives_their_facts(tmp_path, called):
    for name in ("a", "b"):
        write(tmp_path / f"{name}.cncf", callers.facets())
    rows = [["002", "a.cncf", 0.7, 3.4, "Ann"], ["1E5", "b.cncf", "NA", "", "Ann"]]
    cohort = called([["sample", "file", "purity", "ploidy", "patient"], *rows])
    assert cohort.qc.loc["002", ["purity", "ploidy", "patient"]].tolist() == [0.7, 3.4, "Ann"]
    assert cohort.qc["warnings"].to_dict() == {
        "1E5": "duplicated; purity missing; same patient",
        "002": "duplicated; genome doubled; same patient",
    }
    assert warning(cohort, "genome-doubled").endswith(": 002.")
    assert warning(cohort, "Purity is missing").endswith(": 1E5.")


def test_a_sheet_picks_samples_from_a_cohorts_file(tmp_path, called):
    write(tmp_path / "all.seg", callers.seg(NAMES))
    cohort = called([["sample", "file"], ["1E5", "all.seg"]])
    assert cohort.calls["3p"].to_dict() == {"1E5": 1}
    assert "NA12878" in warning(cohort, "does not list")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["file", "purity"], ["all.seg", 70]], "line 2: purity is 70.0. Give the share"),
        ([["file", "ploidy"], ["all.seg", "high"]], "line 2: ploidy is 'high'"),
        ([["file", "purrity"], ["all.seg", 0.7]], "line 1: a sample sheet has no place for"),
        ([["sample", "file"], ["P9", "all.seg"]], "has no sample 'P9'"),
        ([["sample", "file"], ["", "all.seg"]], "line 2: sample is ''"),
        ([["sample", "file"], ["002", ""]], "line 2: file is ''"),
        ([["sample", "file"], ["002", "gone.seg"]], "line 2: no such file"),
        ([["sample", "purity"], ["002", 0.7]], "sample sheet with a column 'file'"),
    ],
)
def test_a_bad_sheet_is_refused(tmp_path, refusal, rows, message):
    write(tmp_path / "all.seg", callers.seg(NAMES))
    assert message in refusal(rows)


def test_a_row_that_may_be_commented_out_is_pointed_out(called):
    assert "#P2" in warning(called(callers.arm_calls(["P1", "#P2"])), "not as comments")


def test_coverage_skipped_contigs_and_overlaps_are_reported(called):
    rows = callers.ascat(["full"]) + callers.ascat(["part"])[1:20]
    cohort = called([*rows, ["full", "chrM", 1, 99, 1, 1], ["full", 1, 10, 99, 1, 1]])
    assert warning(cohort, "Poorly covered").endswith(": part.")
    assert warning(cohort, "contigs").endswith("(MT and X): full.")
    assert warning(cohort, "overlap").endswith(": 1 in P1.tsv.")
    assert cohort.qc.loc["full", ["gains", "losses", "missing"]].tolist() == [3, 1, 5]


def test_a_quiet_cohort_gets_no_warning(called):
    assert called([row for row in callers.ascat(NAMES) if row[1] != "X"]).warnings == []


REGIONS = [
    ["chr1", 154_974_000, 154_980_000, "CKS1B"],
    ["chr13", 48_877_000, 49_056_000, "q14.2"],
    ["chrX", 66_763_000, 66_950_000, "AR"],
]


@pytest.mark.parametrize(
    "above", [[], [["track name=genes"]], [["#chrom", "start", "end", "name"]]]
)
def test_regions_take_the_place_of_arms(tmp_path, called, above):
    cohort = called(callers.ascat(), regions=write(tmp_path / "genes.bed", above + REGIONS))
    assert cohort.copy_number.loc["P1"].to_dict() == {"CKS1B": 3, "13q14.2": 1}
    assert warning(cohort, "of the regions").endswith(": AR.")


def test_a_bed_start_is_zero_based(tmp_path, called):
    rows = [["chr", "start", "end", "cn"], [1, 1, 100, 9], [1, 101, 101, 3], [1, 102, 200, 9]]
    cohort = called(rows, regions=write(tmp_path / "base.bed", [[1, 100, 101]]))
    assert cohort.copy_number.loc["P1"].to_dict() == {"1:101-101": 3}


def test_bad_regions_are_refused(tmp_path, refusal):
    bed = write(tmp_path / "genes.bed", [*REGIONS, REGIONS[0], ["chr2", 9, 5, "back"]])
    said = refusal(callers.ascat(), regions=bed)
    assert "line 4: a second region named 'CKS1B'" in said and "line 5: end is '5'" in said
    assert "regions need segments" in refusal(callers.gistic(), regions=write(bed, REGIONS))


def test_features_join_by_name_and_are_missing_for_samples_not_listed(tmp_path, called):
    rows = [["sample", "t(4;14)"], ["1E5", "yes"], ["2", "yes"], ["NA12878", "no"]]
    cohort = called(callers.ascat(NAMES[:3]), features=[write(tmp_path / "fish.tsv", rows)])
    assert cohort.matrix["t(4;14)"].fillna(9).to_dict() == {"002": 9, "1E5": 1, "NA12878": 0}
    assert warning(cohort, "Not in fish.tsv").endswith(": 002.")
    assert warning(cohort, "not in the cohort").endswith(": 2.")


def test_features_of_other_samples_or_with_an_arms_name_are_refused(tmp_path, refusal):
    said = refusal(callers.ascat(), features=[write(tmp_path / "fish.tsv", callers.matrix())])
    assert "none of its samples" in said and "has 1q already" in said


def test_each_input_is_recorded_with_its_checksum(tmp_path, called):
    inputs = called(callers.ascat()).provenance["inputs"]
    assert inputs == {"P1.tsv": hashlib.sha256((tmp_path / "P1.tsv").read_bytes()).hexdigest()}


def test_an_edited_matrix_no_longer_claims_its_settings(tmp_path, called):
    called(callers.ascat(), events="loss").save(tmp_path / "out")
    matrix = tmp_path / "out/matrix.tsv"
    assert read_dataset(matrix).provenance["calling"]["events"] == "loss"
    matrix.write_text(matrix.read_text().replace("\t0", "\t1"))
    assert "calling" not in read_dataset(matrix).provenance


def test_new_samples_are_called_with_the_saved_settings_and_regions(tmp_path, called):
    bed = write(tmp_path / "genes.bed", REGIONS)
    saved = called(callers.ascat(), regions=bed, events="both", gain=3.5, format="ascat")
    saved.save(tmp_path / "out")
    calling = read_dataset(tmp_path / "out/matrix.tsv").provenance["calling"]
    bed.unlink()
    for new in write(tmp_path / "P1.cncf", callers.facets()), tmp_path / "out/matrix.tsv":
        assert binarize_like([new], calling).matrix.loc["P1"].to_dict() == {
            "CKS1B_gain": 0,
            "13q14.2_gain": 0,
            "CKS1B_loss": 0,
            "13q14.2_loss": 1,
        }
    with pytest.raises(InputError, match="regions are on hg19"):
        binarize_like([new], calling, build="hg38")
    with pytest.raises(InputError, match="no column 'CNt'"):
        binarize_like([tmp_path / "P1.cncf"], calling, format="sequenza")


def test_new_samples_for_a_fit_without_settings_get_a_warning(tmp_path, caplog):
    binarize_like([write(tmp_path / "P1.cncf", callers.facets())], None)
    assert "called with the default settings" in caplog.text


def test_new_copy_numbers_are_not_read_as_the_fits_plain_ratios(tmp_path, called):
    ratios = callers.seg(value=lambda copies: copies / 2)
    calling = called(ratios, scale="ratio").provenance["calling"]
    for rows in ratios, callers.seg(value=float):
        new = binarize_like([write(tmp_path / "new.seg", rows)], calling)
        assert new.copy_number.at["P1", "1q"] == 3


def test_the_first_releases_record_of_a_plain_matrix_says_nothing_of_its_kind(tmp_path, called):
    for rows, kind in (callers.matrix(), "event"), (callers.ascat(), "gain"):
        called(rows).save(tmp_path / "out")
        record = files.read_json(tmp_path / "out/calling.json")
        del record["features"]
        record["calling"] |= {"events": "gain", "format": "auto"}
        files.write_json(record, tmp_path / "out/calling.json")
        assert binarize([tmp_path / "out/matrix.tsv"]).features.at["1q", "kind"] == kind


def test_matrices_of_gains_and_of_losses_cannot_be_stacked(tmp_path, called):
    for kind in ("gain", "loss"):
        called(callers.ascat([kind]), events=kind).save(tmp_path / kind)
    with pytest.raises(InputError, match="not hold the same kind"):
        binarize([tmp_path / "gain/matrix.tsv", tmp_path / "loss/matrix.tsv"])
