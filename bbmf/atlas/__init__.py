"""Named factors of many cancers: which of them a fit has found, and which a cohort holds."""

from bbmf.atlas.catalogue import entries
from bbmf.atlas.presence import find

__all__ = ["entries", "find"]
