"""The one place that decides how kernels are compiled and where they are cached."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import llvmlite.binding
import numba
import platformdirs
from numba.extending import overload, register_jitable

from bbmf.base.checksums import code_checksum
from bbmf.base.home import PACKAGE

_INTERNAL: dict[str, Any] = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}


def kernel(function: Any, variant: str = "") -> Any:
    """Compile `function` on its first call, without the GIL, and keep the result on disk.

    Each `variant` has files of its own, so processes that compile different ones never collide.
    """
    if variant:
        function = FunctionType(function.__code__, function.__globals__)
        function.__qualname__ += f"_{variant}"
    folder = _cache_folder(function.__module__.split(".")[1])
    # numba reads this setting while it decorates, so other numba code keeps its own cache.
    config: Any = numba.config
    before, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
    try:
        return numba.njit(function, nogil=True, cache=folder is not None, error_model="numpy")
    finally:
        config.CACHE_DIR = before


def routine(function: Callable[..., Any]) -> Any:
    """Compile a function that allocates nothing, for use inside kernels.

    It is built without reference counting, which would otherwise cost two atomic operations for
    every array that it is handed.
    """
    return register_jitable(**_INTERNAL)(function)


def inline(function: Callable[..., Any]) -> Any:
    """A small `routine`, which is copied into each caller."""
    return register_jitable(**_INTERNAL, forceinline=True)(function)


def out_of_line(function: Callable[..., Any]) -> Any:
    """A `routine` that is not copied into its callers, where that would take long to compile.

    A plain one inherits `forceinline` from its caller, which makes a sweep a few percent faster.
    """
    return register_jitable(**_INTERNAL, forceinline=False)(function)


def chosen_by_type(stub: Callable[..., Any], home_of: Callable[[type], Any]) -> Any:
    """Inside kernels, `stub` is its namesake in the home of its first argument's class.

    The choice is made while compiling, so it costs nothing and the others are never compiled.
    """

    options: Any = {**_INTERNAL, "forceinline": True}

    @overload(stub, strict=False, jit_options=options)
    def choose(*types: Any) -> Any:
        return getattr(home_of(types[0].instance_class), stub.__name__)

    return stub


@cache
def _cache_folder(home: str) -> Path | None:
    """A writable folder named after the processor and the code that a kernel in `home` can call.

    numba only notices changes to a kernel's own file, and nodes with different processors would
    race for the same file names.
    """
    digest = hashlib.sha256(_processor().encode())
    digest.update(code_checksum("kernels", "sampler", home).encode())
    for root in _cache_roots():
        folder = root / f"kernels-{digest.hexdigest()[:16]}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _processor() -> str:
    """As numba's own key has it. Virtual machines of one name can differ in their features."""
    config: Any = numba.config
    features = ""
    with suppress(RuntimeError):  # where LLVM cannot list them
        features = llvmlite.binding.get_host_cpu_features().flatten()
    chosen = config.CPU_NAME, config.CPU_FEATURES, config.ENABLE_AVX
    return f"{llvmlite.binding.get_host_cpu_name()} {features} {chosen}"


def _cache_roots() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield PACKAGE / "__pycache__"
    yield platformdirs.user_cache_path("bbmf")
    # Cached kernels are code, so a shared temporary folder counts only if it is ours alone.
    try:
        private = Path(tempfile.gettempdir()) / f"bbmf-{os.getuid()}"
        private.mkdir(mode=0o700, exist_ok=True)
        status = private.lstat()
    except OSError:
        return
    if status.st_uid == os.getuid() and not status.st_mode & 0o077:
        yield private
