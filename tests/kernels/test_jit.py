import tempfile
from pathlib import Path

import llvmlite.binding
import numba
import platformdirs

from bbmf.base import checksums
from bbmf.kernels import jit


def test_a_kernels_cache_follows_every_file_that_it_could_call(tmp_path, monkeypatch):
    monkeypatch.setattr(checksums, "PACKAGE", tmp_path)
    monkeypatch.setattr(jit, "code_checksum", checksums.code_checksum.__wrapped__)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))

    def folder_after_writing(name):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("changed")
        return jit._cache_folder.__wrapped__("posterior")

    reachable = ["kernels/new.py", "sampler/moves/new.py", "posterior/new.py"]
    folders = list(map(folder_after_writing, reachable))
    assert len(set(folders)) == 3
    assert folder_after_writing("plots/new.py") == folders[-1]


def test_with_a_read_only_install_and_no_home_the_cache_is_a_private_temporary_folder(
    tmp_path, monkeypatch
):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(jit, "PACKAGE", Path("/dev/null/package"))
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda _: Path("/dev/null/cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    private = jit._cache_folder.__wrapped__("posterior").parent
    assert private.parent == tmp_path
    private.chmod(0o777)
    assert jit._cache_folder.__wrapped__("posterior") is None


def test_processors_of_one_name_with_other_features_have_other_caches(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    folders = {jit._cache_folder.__wrapped__("links")}
    fewer = llvmlite.binding.FeatureMap(sse2=True)
    monkeypatch.setattr(llvmlite.binding, "get_host_cpu_features", lambda: fewer)
    folders.add(jit._cache_folder.__wrapped__("links"))
    monkeypatch.setattr(numba.config, "CPU_NAME", "generic")
    folders.add(jit._cache_folder.__wrapped__("links"))
    assert len(folders) == 3
