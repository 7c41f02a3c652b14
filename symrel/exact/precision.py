"""Any number of correct digits: compute in balls, and raise the precision until the ball is small enough."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import mpmath
import sympy
from flint import arb, ctx, fmpq
from mpmath.libmp import dps_to_prec, from_man_exp, round_nearest

from symrel.engine.arithmetic import Arithmetic
from symrel.model.errors import InputError, TooLargeError
from symrel.model.values import Value, whole_number

BALLS = Arithmetic(arb(0), arb(1))
MAX_BITS = 2**22
_lock = threading.RLock()  # flint's precision is one for the whole process


def ball(value: Value) -> Any:
    """A ball around an exact number, at the working precision."""
    if isinstance(value, Fraction | int):
        return arb(fmpq(value.numerator, value.denominator))
    if value.free_symbols:
        names = ", ".join(sorted(map(str, value.free_symbols)))
        raise InputError(f"digits need numbers, but the symbols {names} have no value")
    try:
        near = value.evalf(ctx.prec // 3 + 10, strict=True, maxn=ctx.prec + 10_000)
    except sympy.PrecisionExhausted:
        raise InputError(f"cannot tell {value} from zero; simplify it first") from None
    if near.is_zero:
        return arb(0)
    if not near.is_Float:
        raise InputError(f"{value} is not a real number")
    negative, mantissa, exponent, _ = near._mpf_
    return arb((-int(mantissa) if negative else int(mantissa), int(exponent))) * arb(1, (1, -ctx.prec))


def rounded(value: Any, bits: int) -> mpmath.mpf:
    """The centre of a ball, as an mpmath number of so many bits."""
    mantissa, exponent = value.mid().man_exp()
    return mpmath.mp.make_mpf(from_man_exp(int(mantissa), int(exponent), max(bits, 64), round_nearest))


@contextmanager
def working_bits(bits: int) -> Iterator[None]:
    with _lock, ctx.workprec(bits):
        yield


def certified(
    compute: Callable[[], Any], digits: int, fallback: Callable[[], Any] | None = None
) -> mpmath.mpf:
    """The number inside the balls that `compute` gives, to so many digits. `mpmath.mp` is not touched.

    If thousands of bits cancel, or all of them, a `fallback` takes over: a dearer formula that cancels exactly.
    """
    goal = dps_to_prec(whole_number(digits, "digits", 1)) + 8
    bits = goal + 40
    while bits <= MAX_BITS:
        with working_bits(bits):
            found = compute()
            if found.is_finite() and (found.is_exact() or found.rel_accuracy_bits() >= goal):
                return rounded(found, goal)
        if fallback is not None and bits > goal + 2000:
            return certified(fallback, digits)
        bits *= 3
    raise TooLargeError(
        f"{digits} digits of this number need more than {MAX_BITS:,} bits of working precision"
    )
