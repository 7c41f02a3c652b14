"""How kernels are compiled and cached."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload, register_jitable

from symrel.engine import partition, rules

# numba notices a change only in a kernel's own file. Kernels use code and constants of other files, so their cached
# names carry a checksum of those: after an upgrade, stale code can never give a wrong answer.
_SHARED = ("partition.py", "rules.py", "sweep.py", "residues.py", "compiled/jit.py")
_VERSION = f"{zlib.crc32(b''.join((Path(__file__).parents[1] / name).read_bytes() for name in _SHARED)):08x}"


def kernel(function: Callable[..., Any], variant: str = "") -> Any:
    """Compile on first use, keep the code on disk, and run without the interpreter lock."""
    function.__qualname__ = f"{function.__name__}_{variant}{_VERSION}"
    try:
        return numba.njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # nowhere to write a cache
        return numba.njit(function, nogil=True, error_model="numpy")


def inlined(function: Callable[..., Any]) -> Any:
    """Let kernels call a plain function."""
    return register_jitable(forceinline=True, error_model="numpy")(function)


@overload(partition.lowest_bit)
def _lowest_bit(mask):  # type: ignore[no-untyped-def]  # numba compares the two signatures, annotations too
    return lambda mask: trailing_zeros(mask)


for _function in (partition.label, partition.members, partition.join, partition.detach, *rules.RULES):
    inlined(_function)
