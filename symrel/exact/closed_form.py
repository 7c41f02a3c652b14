"""A sequence of polynomials in closed form: recurrence, generating function, formula in n and growth."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from math import prod
from typing import Any

import sympy
from sympy import abc

from symrel.engine.recurrence import block_denominators, far_term, generating_function, in_powers, terms
from symrel.engine.transfer import Transfer
from symrel.exact import formula
from symrel.exact.display import short_latex
from symrel.exact.formula import Field
from symrel.exact.roots import ROOT, LargestRoot
from symrel.model.errors import InputError
from symrel.model.resources import Budget
from symrel.model.values import whole_number


@dataclass(frozen=True)
class Recurrence:
    """a(n) = coefficients[0] a(n-1) + coefficients[1] a(n-2) + ..., after the `initial` terms a(1), a(2), ..."""

    coefficients: tuple[sympy.Expr, ...]
    initial: tuple[sympy.Expr, ...]

    @property
    def order(self) -> int:
        return len(self.coefficients)

    def as_expr(self, name: str = "a") -> sympy.Eq:
        """The recurrence as an equation; it holds for n > len(initial)."""
        a = sympy.Function(name)
        return sympy.Eq(a(abc.n), sympy.Add(*(c * a(abc.n - i) for i, c in enumerate(self.coefficients, 1))))

    def __str__(self) -> str:
        start = "".join(f", a({i}) = {term}" for i, term in enumerate(self.initial, 1))
        return f"a(n) = {self.as_expr().rhs}{start}"

    def _repr_latex_(self) -> str:
        start = "".join(rf",\quad a({i}) = {short_latex(term)}" for i, term in enumerate(self.initial, 1))
        return rf"$\displaystyle {short_latex(self.as_expr())}{start}$"


@dataclass(frozen=True, eq=False)
class ClosedForm:
    """The reliability or the Tutte polynomial of a family, for every n >= 1. Parts are derived when asked for.

    >>> import symrel
    >>> R = symrel.families.cycle().reliability()
    >>> R[3]
    -2*p**3 + 3*p**2
    >>> R.recurrence.coefficients
    (2*p, -p**2)
    >>> R.growth
    p
    """

    _build: Callable[[], Transfer]
    _field: Field

    def __post_init__(self) -> None:
        _ = self._system  # a cell that is too wide is refused now

    def __reduce__(self) -> tuple[Any, ...]:
        return ClosedForm, (self._build, self._field)  # flint's polynomials do not pickle

    @cached_property
    def _system(self) -> Transfer:
        return self._build()

    @cached_property
    def _blocks(self) -> list[Any]:
        return block_denominators(self._system, self._system.scale.context().gen(0))

    @cached_property
    def _fraction(self) -> tuple[Any, Any]:
        return generating_function(self._system, self._blocks, self._system.scale.context().gen(0))

    def _term(self, n: int) -> Any:
        n = whole_number(n, "n", 1)
        entries = [entry for row in self._system.matrix for entry in row.values()]
        degrees = [int(max(column)) for column in zip(*(entry.degrees() for entry in entries), strict=True)]
        bits = sum(int(c.height_bits()) for entry in entries[:1] for c in entry.coeffs()[:1]) + sum(degrees)
        Budget(f"term {n:,}", "use .formula, or give p a number").require(
            prod(1 + n * degree for degree in degrees) * (100 + n * bits // 8)
        )
        if n <= max(50, len(self._system.matrix) ** 2):
            return next(islice(terms(self._system), n - 1, None))
        return far_term(*self._fraction, n)

    def __getitem__(self, n: int) -> sympy.Expr:
        """The term for n copies of the cell."""
        return self._field.expr(self._term(n))

    __iter__ = None  # there is no term 0 to start from, and no end

    @cached_property
    def generating_function(self) -> sympy.Expr:
        """The sum of term n times z^n, in lowest terms."""
        top, bottom = (
            sympy.Add(*(self._field.factored(c) * abc.z**i for i, c in enumerate(in_powers(poly))))
            for poly in self._fraction
        )
        return top / bottom

    @cached_property
    def recurrence(self) -> Recurrence:
        """The shortest linear recurrence with constant coefficients, and the terms that start it."""
        count = max(poly.degrees()[0] for poly in self._fraction)
        return Recurrence(
            tuple(self._field.factored(-c) for c in in_powers(self._fraction[1])[1:]),
            tuple(map(self._field.expr, islice(terms(self._system), int(count)))),
        )

    @cached_property
    def _factors(self) -> list[tuple[Any, int]]:
        return formula.irreducible(self._fraction[1])

    @cached_property
    def formula(self) -> sympy.Expr:
        """Term n, for every n >= 1: in radicals up to degree 2, else as a sum over the roots.

        First terms that do not follow the pattern are cases of a Piecewise. Where two roots meet, as some
        do at p = 0 or 1, the formula holds as a limit.
        """
        parts = []
        for factor, times in self._factors:
            for amplitude, root in formula.modes(*self._fraction, factor, times, self._field):
                term = amplitude * root**abc.n
                parts.append(formula.sum_over_roots(factor, term, self._field) if root == ROOT else term)
        irregular = int(self._fraction[0].degrees()[0] - self._fraction[1].degrees()[0])
        first = [(self[i], sympy.Eq(abc.n, i)) for i in range(1, irregular + 1)]
        return sympy.Piecewise(*first, (sympy.Add(*parts), True))

    @cached_property
    def _dominant(self) -> list[tuple[sympy.Expr, sympy.Expr, Any]]:
        found = []
        for factor in formula.dominant_factors(self._blocks, [f for f, _ in self._factors], self._field):
            times = next(times for f, times in self._factors if f == factor)
            amplitude, root = formula.modes(*self._fraction, factor, times, self._field)[0]
            if root == ROOT:
                root = LargestRoot(*map(self._field.factored, reversed(in_powers(factor))))
            found.append((amplitude.xreplace({ROOT: root}), root, factor))
        return found

    @property
    def growth(self) -> sympy.Expr:
        """lambda, with term n ~ A lambda^n, for probabilities in (0, 1), or for x, y > 1.

        It is a Max where no one root is proven to lead throughout.
        """
        roots = [root for _, root, _ in self._dominant] or [sympy.S.Zero]
        return roots[0] if len(roots) == 1 else sympy.Max(*roots, evaluate=False)

    @property
    def amplitude(self) -> sympy.Expr:
        """A, with term n ~ A lambda^n. It is a polynomial in n where lambda is a repeated root."""
        if not self._dominant:
            return sympy.S.Zero
        sizes = [
            abs(root) for factor, _ in self._factors for root in formula.sample_roots(factor, self._field)
        ]
        if sum(size.overlaps(max(sizes, key=lambda size: size.mid())) for size in sizes) > 1:
            raise InputError("the terms swing with n, so that no one A fits them all; see .formula")
        cases = [
            (amplitude, sympy.And(*(root > other for _, other, _ in self._dominant if other != root)))
            for amplitude, root, _ in self._dominant
        ]
        return sympy.Piecewise(*cases)

    def __eq__(self, other: object) -> bool:
        return (
            self.generating_function == other.generating_function
            if isinstance(other, ClosedForm)
            else NotImplemented
        )

    def __hash__(self) -> int:
        return hash(self.generating_function)

    def __repr__(self) -> str:
        return f"<ClosedForm in n and {', '.join(map(str, self._field.symbols)) or 'numbers'}>"

    def _repr_latex_(self) -> str | None:
        return self.recurrence._repr_latex_() if len(self._system.matrix) <= 12 else None
