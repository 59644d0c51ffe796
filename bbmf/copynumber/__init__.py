"""Caller files -> segments -> arm values -> calls -> binary matrix."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bbmf.copynumber.calling_settings import CallingSettings as CallingSettings

if TYPE_CHECKING:
    from bbmf.copynumber.binarization import binarize as binarize
    from bbmf.copynumber.cohort import Cohort as Cohort
    from bbmf.copynumber.cohort import matrix_provenance as matrix_provenance
    from bbmf.copynumber.formats.matrix import read_matrix as read_matrix
    from bbmf.copynumber.new_samples import binarize_like as binarize_like
    from bbmf.copynumber.sources import input_files as input_files

# These load on first use, so that the command line can read the settings without pandas.
_MODULES = {
    "Cohort": "cohort",
    "binarize": "binarization",
    "binarize_like": "new_samples",
    "input_files": "sources",
    "matrix_provenance": "cohort",
    "read_matrix": "formats.matrix",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
