import subprocess
import sys

from bbmf import jit


def test_a_kernels_cache_follows_all_the_code_that_it_can_call():
    def sources(name):
        return {path.stem for path in jit._with_imports(jit.PACKAGE / name)}

    assert sources("sampler/sweep.py") >= {"adaptive_noise", "lanes", "state", "bits", "jit"}
    assert "lanes" in sources("posterior/cells.py")
    assert "race" not in sources("sampler/sweep.py")


def test_importing_bbmf_loads_neither_numba_nor_pandas():
    program = "import sys, bbmf; sys.exit('numba' in sys.modules or 'pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
