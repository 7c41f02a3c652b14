"""Exact order among numbers and expressions. What the assumptions do not settle is left open."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cmp_to_key
from typing import TypeVar

import sympy

from symrel.model.errors import InputError
from symrel.model.values import Value, all_rational, simplest, to_integers, to_sympy

T = TypeVar("T")


class Undecided(InputError):
    """The answer depends on an order that the symbols' assumptions do not settle."""


class Order:
    """Compares values, knowing that the parameters of the model are positive."""

    def __init__(self, parameters: Iterable[Value]) -> None:
        symbolic = {value for value in parameters if not isinstance(value, Fraction)}
        positive = {rest for c, rest in map(sympy.Expr.as_coeff_Mul, symbolic) if c > 0 and rest.is_Symbol}
        self.units = {value.as_content_primitive()[1] for value in symbolic}
        self.known = {
            symbol: sympy.Dummy(positive=True) if symbol in positive else sympy.Dummy(real=True)
            for value in symbolic
            for symbol in value.free_symbols
            if not symbol.is_positive and (symbol in positive or symbol.is_real is None)
        }

    def sign(self, value: Value) -> int | None:
        if isinstance(value, Fraction | int):
            return (value > 0) - (value < 0)
        value = sympy.expand(value)
        rest = value.as_content_primitive()[1]
        if rest in self.units or -rest in self.units:
            return 1 if rest in self.units else -1
        value = value.xreplace(self.known)
        return 0 if value.is_zero else 1 if value.is_positive else -1 if value.is_negative else None

    def compare(self, a: Value, b: Value) -> int:
        sign = self.sign(a - b)
        if sign is None:
            raise Undecided(f"this depends on whether {a} is less than {b}; substitute numbers with .subs()")
        return sign

    def ascending(self, values: Iterable[Value]) -> list[Value]:
        """The distinct values, least first."""
        row = sorted(dict.fromkeys(values), key=cmp_to_key(self.compare))
        return [value for i, value in enumerate(row) if i == 0 or self.compare(row[i - 1], value)]

    def least(self, values: Iterable[Value]) -> list[Value]:
        """The values that are not known to exceed another."""
        return undominated(dict.fromkeys(values), lambda a, b: self.sign(a - b))


def undominated(items: Iterable[T], sign: Callable[[T, T], int | None]) -> list[T]:
    kept: list[T] = []
    for item in items:
        signs = [sign(item, other) for other in kept]
        if 1 not in signs:
            kept = [other for other, s in zip(kept, signs, strict=True) if s != -1] + [item]
    return kept


def commensurable(values: Sequence[Value]) -> tuple[list[int], Value] | None:
    """The values as positive whole multiples of one unit, which may be a symbol, if they are."""
    if all_rational(values):
        return to_integers(values)
    split = {value: to_sympy(value).as_content_primitive() for value in set(values)}
    if len({rest for _, rest in split.values()}) > 1:
        return None
    multiples, unit = to_integers([simplest(split[value][0]) for value in values])
    return multiples, to_sympy(unit) * split[values[0]][1]


def total(values: Iterable[Value]) -> Value:
    return simplest(sympy.expand(sympy.Add(*map(to_sympy, values))))


def minimum(values: Sequence[Value]) -> sympy.Expr:
    """Min, without sympy's own search for an order, which `Order.least` has made already."""
    return to_sympy(values[0]) if len(values) == 1 else sympy.Min(*map(to_sympy, values), evaluate=False)


def is_least(value: Value, values: Sequence[Value]) -> sympy.Basic:
    """As an inequality: an equation with the Min would fail by rounding once a float is put in."""
    others = [other for other in values if other != value]
    return sympy.Le(to_sympy(value), minimum(others), evaluate=False) if others else sympy.true


def indicator(condition: sympy.Basic) -> sympy.Expr:
    return sympy.Piecewise((1, condition), (0, True))
