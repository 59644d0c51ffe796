"""The words that files use for columns and cells. In each tuple, earlier words are preferred."""

import re
from functools import lru_cache

SAMPLE = (
    *("sample", "sampleid", "samplename", "samples", "tumorsamplebarcode", "tumoursamplebarcode"),
    *("samplebarcode", "gdcaliquot", "gdcaliquotid", "aliquot", "aliquotid", "sid", "tumorsample"),
    *("tumorid", "tumourid", "tumorname", "tumourname", "id", "barcode", "modelid", "depmapid"),
    *("cellline", "specimen", "tumor", "tumour", "patient", "patientid", "case", "caseid"),
)
CHROMOSOME = ("chromosome", "chrom", "chr", "contig", "seqnames", "seqname", "xchromosome")
START = (
    *("start", "locstart", "startpos", "segmentstart", "segstart", "startposition"),
    *("startpositionbp", "chromstart", "startbp", "posstart", "begin", "chrstart", "pos"),
)
END = (
    *("end", "locend", "endpos", "segmentend", "segend", "endposition", "chromend", "endbp"),
    *("endpositionbp", "posend", "stop", "chrstop"),
)
COPY_NUMBER = (
    *("correctedcopynumber", "copynumber", "totalcopynumber", "totalcn", "totcn", "cntotal"),
    *("tumourtcn", "tumortcn", "tcnmean", "tcn", "cn", "modaltotalcn", "modalcn", "absolutecn"),
    *("copies", "totalcopies", "copynr", "copynum", "cnstate", "rescaledtotalcn", "expectedcn"),
)
MINOR = (
    *("correctedminorcn", "minorcn", "minorcopynumber", "minorallelecopynumber"),
    *("minoralleleploidy", "lcnem", "lcn", "nminor", "nmin", "minor", "cnminor", "cn2"),
)
LOG_RATIO = (
    *("log2ratio", "log2", "logratio", "log2copyratio", "log2r", "logr", "medianlogr"),
    *("segmedianlogr", "segcn", "cnlrmedian", "adjustedlogratio", "log2ratiomean", "lrr"),
)
SEGMENT_MEAN = ("segmean", "segmentmean")
EITHER_SCALE = (*SEGMENT_MEAN, "segval", "value", "mean", "copyratio", "medianratio", "ratio")
GENE = ("hugosymbol", "gene", "genesymbol", "symbol", "genename", "genes", "generefgene")
# A caller's verdict on a segment, in words or as a code.
CALL = ("correctedcall", "call", "status", "type", "event", "state")
SUMMARIES = ("total", "totals", "grandtotal", "sum", "mean", "average", "frequency")
FILE = ("file", "path", "filename", "filepath")

COLUMN_WORDS = frozenset(
    SAMPLE + CHROMOSOME + START + END + COPY_NUMBER + LOG_RATIO + EITHER_SCALE + FILE
) | {"info", "purity", "ploidy", "chromosomearm"}

MISSING = frozenset({"", ".", "na", "nan", "n/a", "#n/a", "<na>", "null"})
# Besides those, the spellings of clinical exports, such as the GDC's "'--".
_NO_VALUE = MISSING | {
    "-",
    "−",
    "–",
    "--",
    "'--",
    "?",
    "unknown",
    "not available",
    "not applicable",
}
_NO_VALUE |= {"not reported", "not evaluated", "missing", "discrepancy", "unspecified"}
# In R, the latest of no dates is -Inf.
_NO_VALUE |= {"inf", "-inf", "na_real_", "na_integer_", "na_character_"}
BINARY_WORDS = {"true": 1.0, "t": 1.0, "yes": 1.0, "y": 1.0} | dict.fromkeys(
    ("false", "f", "no", "n"), 0.0
)


@lru_cache(maxsize=4096)
def column_key(name: str) -> str:
    """What is left of a column's name without case, spaces and punctuation: `tcnem`."""
    return re.sub(r"[\W_]+", "", name.casefold())


def is_blank(cell: str) -> bool:
    """Of a clinical table, where a value may also be `[Not Available]`."""
    return cell.strip("[] ").casefold().replace("not_", "not ") in _NO_VALUE
