"""A sequence's formula in n, from its rational generating function.

Term n is the sum of the residues of G(1/r) r^(n-1) at the characteristic roots r. The ring's first
variable, z, stands for r here; its second is n.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from math import factorial, prod
from typing import NamedTuple

import sympy
from flint import acb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly
from sympy import abc
from sympy.core.assumptions import check_assumptions

from symrel.engine.recurrence import in_powers
from symrel.exact.algebra import constant_sign, number, to_expr
from symrel.exact.roots import ROOT, SumOverRoots
from symrel.exact.tower import OutOfReach, Tower
from symrel.model.balls import Point, enclosure, working_bits
from symrel.model.errors import InputError
from symrel.model.values import Value

SAMPLES = [sympy.Rational(k, 1000) for k in (900, 500, 100, 700, 300, 990, 10, 800, 600, 400, 200, 999, 1)]


class Field(NamedTuple):
    """The sympy meaning of the ring's variables, and where the weights are positive."""

    symbols: Sequence[sympy.Expr]
    unit_cube: bool  # each in (0, 1), as probabilities are; otherwise each above 1
    positive: bool = True  # whether the values put in so far lie in that range too
    floating: bool = False  # whether one of them came as a float

    @property
    def ring(self) -> fmpq_mpoly_ctx:
        return fmpq_mpoly_ctx.get(("g", 2 + len(self.symbols)))

    def element(self, probability: Value) -> fmpq_mpoly:
        """A probability of `field_of` in the ring."""
        if isinstance(probability, Fraction):
            return self.ring.constant(fmpq(probability.numerator, probability.denominator))
        if probability in self.symbols:
            return self.ring.gen(2 + self.symbols.index(probability))
        return 1 - self.ring.gen(2 + self.symbols.index(1 - probability))

    def plain_symbols(self) -> list[sympy.Symbol]:
        """Those of the variables, and those inside a variable such as exp(-t)."""
        return sorted(sympy.Tuple(*self.symbols).free_symbols, key=sympy.default_sort_key)

    def by_name(self) -> dict[str, sympy.Expr]:
        """What each name means. Where only one of p and q is a symbol, the other is its complement."""
        known = {str(symbol): symbol for symbol in self.plain_symbols()}
        pairs = (("q", "p"), ("p", "q")) if self.unit_cube else ()
        return {name: 1 - known[other] for name, other in pairs if other in known} | known

    def ranged(self) -> list[sympy.Expr]:
        """The variables whose range is the domain. If a value has left the range, only the symbols keep to it."""
        return [x for x in self.symbols if x.is_Symbol or (x.free_symbols and self.positive)]

    def points(self) -> list[Point]:
        """Rational points of the domain."""
        symbols = self.plain_symbols()

        def candidate(i: int, scale: Callable[[sympy.Expr], sympy.Expr]) -> Point:
            """A symbol that is a variable has its range. One inside a variable is tried on this scale."""
            shares = {s: SAMPLES[(i + j * (i + 1)) % len(SAMPLES)] for j, s in enumerate(symbols)}
            return {
                s: scale(x) if s not in self.symbols else x if self.unit_cube else 1 / x
                for s, x in shares.items()
            }

        def in_range(value: acb) -> bool:
            return value.imag == 0 and (0 < value.real < 1 if self.unit_cube else value.real > 1)

        scales = (lambda x: x, lambda x: 1 / x, lambda x: -x)[: 1 if set(symbols) <= set(self.symbols) else 3]
        candidates = (candidate(i, scale) for scale in scales for i in range(len(SAMPLES)))
        with working_bits(64):
            return [
                point
                for point in (candidates if symbols else [{}])
                if all(in_range(enclosure(x, point)) for x in self.ranged())
                and all(check_assumptions(value, symbol) is not False for symbol, value in point.items())
            ]

    def checked(self) -> "Field":
        names = [str(symbol) for symbol in self.plain_symbols()]
        if clash := set(names) & {"n", "z", "lambda"}:
            raise InputError(f"the closed form needs the symbol {min(clash)} for itself; choose another")
        return self

    def expr(self, poly: fmpq_mpoly, first: sympy.Expr = ROOT) -> sympy.Expr:
        return to_expr(poly.terms(), [first, sympy.Symbol("n"), *self.symbols])

    def factored(self, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> sympy.Expr:
        """top / bottom in lowest terms, as a product of factors that are positive at the sample point."""
        if top == 0:
            return sympy.S.Zero
        unit, powers = fmpq(1), []
        for poly, sign in ((top, 1), (top**0 if bottom is None else bottom, -1)):
            constant, factors = (poly if bottom is None else poly / top.gcd(bottom)).factor()
            unit *= constant**sign
            for factor, times in factors:
                turn = -1 if self.sampled(factor)[0] < 0 else 1
                unit *= turn ** int(times)
                powers.append(self.expr(turn * factor) ** (sign * int(times)))
        return sympy.Mul(number(unit), *powers)

    def sampled(self, poly: fmpq_mpoly) -> fmpq_poly:
        """The polynomial in z at one inner point of the domain."""
        point = [fmpq(37 + i, 101 + 2 * i) + (0 if self.unit_cube else 2) for i in range(len(self.symbols))]
        return fmpq_poly([c(fmpq(0), fmpq(0), *point) for c in in_powers(poly)])

    def never_zero(self, poly: fmpq_mpoly) -> bool:
        """True only if that is proven for the whole domain."""
        return constant_sign(poly, self.unit_cube) != 0


def field_of(probabilities: Iterable[Value], floating: bool) -> Field:
    """Each distinct expression is a variable, or its complement is if that is simpler, as q is than 1 - q."""
    symbols = (min(x, 1 - x, key=sympy.count_ops) for x in probabilities if not isinstance(x, Fraction))
    return Field(list(dict.fromkeys(symbols)), unit_cube=True, floating=floating).checked()


def reverse(poly: fmpq_mpoly) -> fmpq_mpoly:
    z = poly.context().gen(0)
    return sum((c * z**i for i, c in enumerate(reversed(in_powers(poly)))), 0 * z)


def irreducible(denominator: fmpq_mpoly) -> list[tuple[fmpq_mpoly, int]]:
    """The factors of the characteristic polynomial, each with leading coefficient 1 where that is a number."""
    factors = reverse(denominator).factor()[1]
    return [(f / f.leading_coefficient(), int(times)) for f, times in factors if f.degrees()[0] > 0]


def residue(numerator: fmpq_mpoly, denominator: fmpq_mpoly, times: int) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """top / bottom such that a root z of this multiplicity adds (top / bottom) z^n to term n."""
    z, n = numerator.context().gens()[:2]

    def taylor(poly: fmpq_mpoly, count: int) -> list[fmpq_mpoly]:
        found = [poly]
        for j in range(1, count):
            found.append(found[-1].derivative(0) / j)
        return found

    above, below = taylor(reverse(numerator), times), taylor(reverse(denominator), 2 * times)[times:]
    quotient: list[fmpq_mpoly] = []  # the series of above / below, its j-th term times below[0]^(j + 1)
    for j in range(times):
        known = sum(below[i] * quotient[j - i] * below[0] ** (i - 1) for i in range(1, j + 1))
        quotient.append(above[j] * below[0] ** j - known)
    shift = int(denominator.degrees()[0] - numerator.degrees()[0]) - 1
    top = 0 * z
    for j, value in enumerate(quotient):
        order = times - 1 - j
        binomial = prod((n + shift - i for i in range(order)), start=z**0) / factorial(order)
        top += binomial * value * z**j * below[0] ** order
    power = shift - times + 1
    return top * z ** max(power, 0), below[0] ** times * z ** max(-power, 0)


class Conjugates(NamedTuple):
    """The roots common * (centre +- outside * s) / 2, and their amplitudes (even +- odd * s) / bottom, where s is
    the square root of `radicand`."""

    common: fmpq_mpoly
    centre: fmpq_mpoly
    outside: fmpq_mpoly
    radicand: fmpq_mpoly
    even: fmpq_mpoly
    odd: fmpq_mpoly
    bottom: fmpq_mpoly


def conjugates(top: fmpq_mpoly, bottom: fmpq_mpoly, factor: fmpq_mpoly, field: Field) -> Conjugates:
    """The two roots of a quadratic factor, at each of which the amplitude is top / bottom."""
    z, *others = factor.context().gens()
    c, b, _ = in_powers(factor)
    conjugate = (bottom % factor).compose(-b - z, *others)
    plain, linear, *_ = *in_powers(top * conjugate % factor), 0 * z, 0 * z
    discriminant = b * b - 4 * c
    outside = prod((f ** (int(times) // 2) for f, times in discriminant.factor()[1]), start=z**0)
    outside = -outside if field.sampled(outside)[0] < 0 else outside
    common = b.gcd(outside)
    amplitude = 2 * plain - b * linear, linear * outside, 2 * bottom * conjugate % factor
    return Conjugates(common, -b / common, outside / common, discriminant / outside**2, *amplitude)


def modes(
    numerator: fmpq_mpoly, denominator: fmpq_mpoly, factor: fmpq_mpoly, times: int, field: Field
) -> list[tuple[sympy.Expr, sympy.Expr]]:
    """(A, root) for the roots of one factor, the larger first, so that term n holds A root^n.

    Above degree 2 there is one pair, in ROOT, which stands for each root.
    """
    top, bottom = residue(numerator, denominator, times)
    parts = in_powers(factor)
    if len(parts) > 3:
        return [(field.expr(top) / field.expr(bottom), ROOT)]
    if len(parts) == 2:
        return [(field.factored(top % factor, bottom % factor), field.factored(-parts[0]))]
    pair = conjugates(top, bottom, factor, field)
    radical = sympy.sqrt(field.expr(pair.radicand))
    even, odd = field.factored(pair.even, pair.bottom), field.factored(pair.odd, pair.bottom) * radical
    centre, offset = field.expr(pair.centre), field.expr(pair.outside) * radical
    return [
        (even + s * odd, sympy.Mul(sympy.S.Half, field.factored(pair.common), centre + s * offset))
        for s in (1, -1)
    ]


def irregular(numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> int:
    """How many first terms do not follow the general one."""
    return max(0, int(numerator.degrees()[0] - denominator.degrees()[0]))


def require_apart(denominator: fmpq_mpoly, field: Field) -> None:
    """A variable such as sqrt(2), or p^2 beside p, is not free, so roots that look distinct may meet or be 0."""
    if all(symbol.is_Symbol for symbol in field.symbols):
        return
    tower = Tower(field.plain_symbols())
    distinct = prod((factor for factor, _ in irreducible(denominator)), start=denominator**0)
    with suppress(OutOfReach):
        values = [tower.zero, tower.zero, *map(tower.value, field.symbols)]
        tests = [distinct.subs({0: 0})] + ([distinct.discriminant(0)] if distinct.degrees()[0] > 1 else [])
        if any(tower.substituted(test, values).top == 0 for test in tests):
            raise InputError(
                f"roots meet at the values {', '.join(map(str, field.symbols))}, and no formula in n is derived "
                "there; the recurrence and the generating function still hold"
            )


def general_term(numerator: fmpq_mpoly, denominator: fmpq_mpoly, field: Field) -> sympy.Expr:
    """The coefficient of z^n, past the irregular ones."""
    require_apart(denominator, field)
    parts = []
    for factor, times in irreducible(denominator):
        for amplitude, root in modes(numerator, denominator, factor, times, field):
            term = amplitude * root**abc.n
            parts.append(SumOverRoots(field.expr(factor), sympy.Lambda(ROOT, term)) if root == ROOT else term)
    return sympy.Add(*parts)
