"""Compile hot loops with numba, and keep the machine code on disk."""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from ssrp_core.base.files import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER = _OPTIONS | {"_nrt": False, "no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that runs without the interpreter lock, so threads use every core."""
    chosen = numba.config.CACHE_DIR
    root = Path(chosen) if chosen else cache_folder() / "kernels"
    numba.config.CACHE_DIR = str(root / _fingerprint(Path(function.__code__.co_filename).parent))
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = chosen


def inner_kernel(function: Function) -> Function:
    """Compile a function that only kernels call, and that allocates nothing.

    It goes without numba's reference counts: counting each array of a named tuple on every call
    would cost more than the work itself.
    """
    return cast(Function, numba.njit(**_INNER)(function))


def inline_kernel(function: Function) -> Function:
    """Compile an inner kernel that is small enough to copy into its callers."""
    return cast(Function, numba.njit(forceinline=True, **_INNER)(function))


def is_cached(compiled: Any) -> bool:
    """Whether some machine code of a kernel is on disk, for the source as it is now."""
    return any(Path(compiled.stats.cache_path).glob(f"*.{compiled.__name__}-*.nbc"))


def cores() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def _fingerprint(package: Path) -> str:
    """numba misses a change to a kernel called from another file, so key on the whole package."""
    sources = (path.read_bytes() for path in sorted(package.glob("*.py")))
    return hashlib.sha256(b"".join(s for s in sources if b"base.jit" in s)).hexdigest()[:12]
