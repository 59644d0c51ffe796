"""Compile the kernels of the models named, once, before the tests race to do it."""

import sys

from bbmf.inference.fitting import compile_kernels
from bbmf.model.models import as_model

for model in map(as_model, sys.argv[1:]):
    compile_kernels(model, paired=not model.as_published)
