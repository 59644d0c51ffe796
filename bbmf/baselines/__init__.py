"""Other ways to factorize a binary matrix, to compare with. docs/baselines.md describes them."""

from bbmf.baselines.asso import asso
from bbmf.baselines.bmf import bmf
from bbmf.baselines.grecond import grecond
from bbmf.baselines.grecond_plus import grecond_plus
from bbmf.baselines.least_error import least_error
from bbmf.baselines.ormachine import ormachine

__all__ = ["asso", "bmf", "grecond", "grecond_plus", "least_error", "ormachine"]
