"""Focal peaks, in synthetic cohorts whose events are known."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from bbmf import InputError
from bbmf.calling.binarization import binarize
from bbmf.calling.cohort import Cohort
from bbmf.calling.departures import STRETCH
from bbmf.calling.new_samples import binarize_like
from bbmf.calling.overlaps import axis_position
from bbmf.calling.peak_finding import find_peaks
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genes import gene_region
from bbmf.dataset.genome import CHROMOSOMES

LESIONS = (
    "Unique Name\tDescriptor\tWide Peak Limits\tPeak Limits\tq values\tS0\n"
    "Amplification Peak 1\t8q24\tchr8:1-146000000(probes 1:9)\tchr8:128700000-128800000(probes 4:5)"
    "\t1e-9\t0\n"
    "Deletion Peak 1\tXq21\tchrX:1-99000000(probes 1:9)\tchrX:76700000-77000000(probes 4:5)"
    "\t0.01\t1\n"
    "Amplification Peak 1 - CN values\t8q24\tchr8:1-146000000(probes 1:9)\t"
    "chr8:128700000-128800000(probes 4:5)\t1e-9\t0.1\n"
)


def genome(name, changes=(), build="hg19"):
    """Two copies, but for each change in turn: a chromosome, a start, an end and its copies."""
    for number, chromosome in CHROMOSOMES[build].items():
        own = [change[1:] for change in changes if change[0] == number]
        cuts = sorted({0, chromosome.length, *(at for change in own for at in change[:2])})
        for start, end in pairwise(cuts):
            copies = [2, *(n for low, high, n in own if low <= start < high)][-1]
            yield name, number, start + 1, end, copies


def around(gene, copies, random, build="hg19"):
    _, number, start, end = gene_region(gene, build)
    return number, start - random.integers(1e5, 2e6), end + random.integers(1e5, 2e6), copies


def written(path, rows, ratios=False):
    table = pd.DataFrame(rows, columns=["sample", "chromosome", "start", "end", "total_cn"])
    if ratios:
        table["log2"] = np.log2(table.pop("total_cn").clip(0.2) / 2)
    table.to_csv(path, sep="\t", index=False)
    return path


def planted(build="hg19"):
    """S0 to S11 amplify MYC. S10 to S19 delete CDKN2A, and S15 to S39 have lost all of 9p."""
    random, rows = np.random.default_rng(1), []
    for at in range(60):
        changes = [(9, 0, 45_000_000, 1)] * (15 <= at < 40)
        changes += [around("MYC", 8, random, build)] * (at < 12)
        changes += [around("CDKN2A", 0, random, build)] * (10 <= at < 20)
        for number in random.choice([1, 2, 3, 4, 5, 6], 3, replace=False):
            start = random.integers(1, 160e6)
            changes.append(
                (number, start, start + random.integers(2e5, 5e6), random.choice([1, 3]))
            )
        rows += genome(f"S{at}", changes, build)
    return rows


@pytest.fixture(scope="module")
def segments(tmp_path_factory):
    return written(tmp_path_factory.mktemp("peaks") / "cohort.tsv", planted())


def called(path, focal, **settings):
    return binarize([path], CallingSettings(events="both", focal=focal, **settings))


def having(cohort, feature):
    return [int(name[1:]) for name in cohort.matrix.index[cohort.matrix[feature] == 1]]


@pytest.mark.parametrize(("build", "ratios"), [("hg19", False), ("hg38", False), ("hg19", True)])
def test_planted_peaks_are_found_named_and_not_confused_with_their_arms(tmp_path, build, ratios):
    cohort = called(written(tmp_path / "a.tsv", planted(build), ratios), "auto", build=build)
    assert list(cohort.peaks.index) == ["8q24.21_MYC_amp", "9p21.3_CDKN2A_del"]
    assert having(cohort, "8q24.21_MYC_amp") == list(range(12))
    assert having(cohort, "9p21.3_CDKN2A_del") == list(range(10, 20))
    row, gene = cohort.peaks.iloc[0], gene_region("MYC", build)
    assert row[["kind", "chromosome", "band", "samples"]].tolist() == ["amp", "8", "8q24.21", 12]
    assert gene.start - 2e6 < row.start < gene.start < gene.end < row.end < gene.end + 2e6
    assert row.genes.startswith("MYC ") and row.q < 1e-6
    assert cohort.features.loc[row.name, ["chromosome", "arm"]].tolist() == ["8", "q"]


def test_peaks_leave_the_arms_as_they_were_and_come_back_from_their_folder(segments, tmp_path):
    cohort, plain = called(segments, "auto"), called(segments, None)
    assert cohort.matrix.iloc[:, :-2].equals(plain.matrix) and plain.peaks.empty
    cohort.save(tmp_path)
    assert Cohort.load(tmp_path).peaks.equals(cohort.peaks)
    assert binarize([tmp_path / "matrix.tsv"]).peaks.equals(cohort.peaks)
    assert binarize([tmp_path / "matrix.tsv"]).features.equals(cohort.features)


def test_one_patients_many_samples_are_no_recurrence(tmp_path):
    amplicon = [around("MYC", 8, np.random.default_rng(1))]
    rows = [row for at in range(20) for row in genome(f"S{at}", amplicon * (at < 6))]
    sheet = tmp_path / "sheet.tsv"
    sheet.write_text("sample\tpatient\n" + "".join(f"S{at}\tP{max(at, 5)}\n" for at in range(20)))
    path, settings = written(tmp_path / "a.tsv", rows), CallingSettings(focal="auto")
    assert len(binarize([path], settings).peaks) == 1
    cohort = binarize([path, sheet], settings)
    assert cohort.peaks.empty and any("No focal change recurs" in w for w in cohort.warnings)


def test_a_break_beside_the_centromere_is_no_peak(tmp_path):
    rows = [row for at in range(30) for row in genome(f"S{at}", [(8, 0, 52_000_000 + at, 1)])]
    assert called(written(tmp_path / "a.tsv", rows), "auto").peaks.empty


@pytest.mark.parametrize("extra", [0, 50])
def test_a_telomere_is_a_peak_only_if_it_stands_out_from_the_others(tmp_path, extra):
    """Each sample has lost the ends of five arms, and `extra` more have lost that of 1p."""
    random, rows = np.random.default_rng(1), []
    ends = [(n, CHROMOSOMES["hg19"][n].length, -1) for n in range(1, 23)]
    ends += [(n, 0, 1) for n in (*range(1, 13), *range(16, 21))]
    for at in range(200):
        changes = [(1, 0, 5_000_000 + at, 1)] * (at < extra)
        for number, end, way in random.permutation(ends)[:5]:
            changes.append((number, *sorted([end, end + way * random.integers(1e5, 7e6)]), 1))
        rows += genome(f"S{at}", changes)
    peaks = called(written(tmp_path / "a.tsv", rows), "auto").peaks
    assert peaks["band"].str[:4].tolist() == ["1p36"] * bool(extra)


def test_chance_gives_a_peak_no_more_often_than_the_stated_rate_and_not_far_less():
    """Each of 80 samples has one event, anywhere, on each of six equal arms."""
    random, fooled = np.random.default_rng(1), 0
    sample, chromosome = np.repeat(range(80), 6)[:, None], np.tile(range(1, 7), 80)[:, None]
    for _ in range(400):
        start, length = random.integers(1, 196e6, 480), random.integers(1e5, 4e6, 480)
        edges = np.column_stack([0 * start, start, start + length, np.full(480, 200_000_000)])
        edges, stretches = axis_position(sample, chromosome, edges), np.zeros((480, 3), STRETCH)
        stretches["start"], stretches["end"] = edges[:, :3], edges[:, 1:]
        stretches["arm"], stretches["copies"][:, 1] = 2 * chromosome, random.exponential(1, 480)
        fooled += bool(find_peaks(stretches.ravel(), 1, 0.2))
    assert 1 <= fooled <= 0.025 * 400 * 1.5  # one of the two directions


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("gene\nMyc\n# a remark\nCDKN2A_del\n", ["MYC_amp", "MYC_del", "CDKN2A_del"]),
        ("chr8\t128700000\t128800000\tmine\n", ["mine_amp", "mine_del"]),
        ("8 128700000 128800000 MYC_amp\n", ["MYC_amp"]),
        ("8 1.287e+08 1.288e+08 MYC_amp\n", ["MYC_amp"]),
        (LESIONS, ["8q24.21_MYC_amp"]),
    ],
    ids=["genes", "BED", "BED with a kind", "BED from R", "all_lesions"],
)
def test_given_peaks_are_called(segments, tmp_path, text, names):
    (path := tmp_path / "peaks.txt").write_text(text)
    cohort = called(segments, path)
    assert list(cohort.peaks.index) == names and having(cohort, names[0]) == list(range(12))
    assert "peaks.txt" in cohort.provenance["inputs"]
    assert any("Skipped the peaks" in warning for warning in cohort.warnings) == (text == LESIONS)


def test_our_own_table_of_peaks_can_be_given_back(segments, tmp_path):
    (found := called(segments, "auto")).save(tmp_path)
    assert called(segments, tmp_path / "peaks.tsv").matrix.equals(found.matrix)


def test_a_peak_is_missing_where_the_segments_cannot_tell(tmp_path):
    whole = list(genome("whole"))
    gap = [("gap", 8, 1, 120_000_000, 2), ("gap", 8, 135_000_000, 146_000_000, 2)]
    amplicon_alone = [("panel", 8, 128_000_000, 129_000_000, 9)]
    cohort = called(written(tmp_path / "a.tsv", whole + gap + amplicon_alone), "MYC_amp")
    assert cohort.matrix["MYC_amp"].dropna().to_dict() == {"whole": 0}


def test_a_new_sample_is_called_at_the_fits_own_peaks(segments, tmp_path):
    cohort = called(segments, "auto")
    new = written(tmp_path / "new.tsv", genome("new", [around("MYC", 6, np.random.default_rng(2))]))
    arguments = [new], cohort.provenance["calling"], cohort.features
    assert binarize_like(*arguments).matrix[cohort.peaks.index].to_numpy().tolist() == [[1, 0]]
    with pytest.raises(InputError, match="peaks are on hg19"):
        binarize_like(*arguments, build="hg38")


@pytest.mark.parametrize(
    ("focal", "message"),
    [
        ("MYC,NOTAGENE", "--focal: 'NOTAGENE' is no gene"),
        ("absent.bed", "absent.bed: "),
        (",", "--focal: no names"),
    ],
)
def test_a_bad_list_of_peaks_is_named(segments, focal, message):
    with pytest.raises(InputError, match=message):
        called(segments, focal)


def test_peaks_need_segments(tmp_path):
    (path := tmp_path / "arms.tsv").write_text("sample\t1p\t1q\t2p\nA\t1\t-1\t0\nB\t0\t0\t1\n")
    with pytest.raises(InputError, match=r"arms.tsv.*--focal needs segments"):
        called(path, "auto")
