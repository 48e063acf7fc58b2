"""Compile hot loops with numba, and keep the machine code on disk."""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from ssrp_core.files import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that runs without the interpreter lock, so threads use every core."""
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, leaving out numba's reference counts.

    Counting each array of a named tuple on every call would cost more than the work itself.
    """
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """Compile a lean kernel that is small enough to copy into its callers."""
    return _compile(function, _nrt=False, forceinline=True)


def cores() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _compile(function: Function, **options: bool) -> Function:
    chosen = numba.config.CACHE_DIR
    root = Path(chosen) if chosen else cache_folder() / "kernels"
    numba.config.CACHE_DIR = str(root / _fingerprint(Path(function.__code__.co_filename).parent))
    try:
        compiler = numba.njit(cache=True, nogil=True, error_model="numpy", **options)
        return cast(Function, compiler(function))
    finally:
        numba.config.CACHE_DIR = chosen


@cache
def _fingerprint(package: Path) -> str:
    """numba misses a change to a kernel called from another file, so key on the whole package."""
    sources = (path.read_bytes() for path in sorted(package.glob("*.py")))
    return hashlib.sha256(b"".join(s for s in sources if b"ssrp_core.jit" in s)).hexdigest()[:12]
