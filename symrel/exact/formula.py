"""A sequence's formula in n and its growth, from its rational generating function.

Term n is the sum of the residues of G(1/r) r^(n-1) at the characteristic roots r. The ring's first
variable, z, stands for r here; its second is n.
"""

from collections.abc import Sequence
from math import factorial, prod
from typing import Any, NamedTuple

import sympy
from flint import arb, fmpq, fmpq_poly

from symrel.engine.recurrence import in_powers
from symrel.exact.algebra import number, rational, roots_inside, to_expr
from symrel.exact.precision import working_bits
from symrel.exact.roots import ROOT, SumOverRoots


class Field(NamedTuple):
    """The sympy meaning of the ring's variables, and where the weights are positive."""

    symbols: Sequence[sympy.Expr]
    unit_cube: bool  # each in (0, 1), as probabilities are; otherwise each above 1

    def expr(self, poly: Any, first: sympy.Expr = ROOT) -> sympy.Expr:
        return to_expr(poly.terms(), [first, sympy.Symbol("n"), *self.symbols])

    def factored(self, top: Any, bottom: Any = None) -> sympy.Expr:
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

    def sampled(self, poly: Any) -> Any:
        """The polynomial in z at one inner point of the domain."""
        point = [fmpq(37 + i, 101 + 2 * i) + (0 if self.unit_cube else 2) for i in range(len(self.symbols))]
        return fmpq_poly([c(fmpq(0), fmpq(0), *point) for c in in_powers(poly)])

    def never_zero(self, poly: Any) -> bool:
        """True only if that is proven for the whole domain."""
        if poly == 0:
            return False
        if self.unit_cube and len(self.symbols) == 1:
            values = {int(powers[2]): c for powers, c in poly.terms()}
            return not roots_inside([[values.get(i, 0) for i in range(max(values) + 1)]])[0]
        # Map the domain onto the positive orthant; there a polynomial with terms of one sign has no zero.
        ring = poly.context()
        for factor, _ in poly.factor()[1]:
            if self.unit_cube:  # p = 1 / (1 + u)
                flipped = {
                    tuple(d - k for d, k in zip(factor.degrees(), ks, strict=True)): c
                    for ks, c in factor.terms()
                }
                factor = ring.from_dict(flipped)
            if len({c > 0 for c in factor.compose(*(g + 1 for g in ring.gens())).coeffs()}) > 1:
                return False
        return True


def reverse(poly: Any) -> Any:
    z = poly.context().gen(0)
    return sum((c * z**i for i, c in enumerate(reversed(in_powers(poly)))), 0 * z)


def irreducible(denominator: Any) -> list[tuple[Any, int]]:
    """The factors of the characteristic polynomial, each with leading coefficient 1 where that is a number."""
    factors = reverse(denominator).factor()[1]
    return [(f / f.leading_coefficient(), int(times)) for f, times in factors if f.degrees()[0] > 0]


def _residue(numerator: Any, denominator: Any, times: int) -> tuple[Any, Any]:
    """top / bottom such that a root z of this multiplicity adds (top / bottom) z^n to term n."""
    z, n = numerator.context().gens()[:2]

    def taylor(poly: Any, count: int) -> list[Any]:
        found = [poly]
        for j in range(1, count):
            found.append(found[-1].derivative(0) / j)
        return found

    above, below = taylor(reverse(numerator), times), taylor(reverse(denominator), 2 * times)[times:]
    quotient: list[Any] = []  # the series of above / below, its j-th term times below[0]^(j + 1)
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


def _square_root(poly: Any, field: Field) -> tuple[Any, sympy.Expr]:
    """sqrt(poly) as a polynomial that is positive at the sample point, times a root of what is left."""
    outside = prod((f ** (int(times) // 2) for f, times in poly.factor()[1]), start=poly**0)
    outside = -outside if field.sampled(outside)[0] < 0 else outside
    return outside, sympy.sqrt(field.expr(poly / outside**2))


def modes(
    numerator: Any, denominator: Any, factor: Any, times: int, field: Field
) -> list[tuple[sympy.Expr, sympy.Expr]]:
    """(A, root) for the roots of one factor, the larger first, so that term n holds A root^n.

    Above degree 2 there is one pair, in ROOT, which stands for each root.
    """
    top, bottom = _residue(numerator, denominator, times)
    parts = in_powers(factor)
    if len(parts) > 3:
        return [(field.expr(top) / field.expr(bottom), ROOT)]
    if len(parts) == 2:
        return [(field.factored(top % factor, bottom % factor), field.factored(-parts[0]))]
    z, *others = factor.context().gens()
    c, b, _ = parts
    conjugate = (bottom % factor).compose(-b - z, *others)
    plain, linear, *_ = *in_powers(top * conjugate % factor), 0 * z, 0 * z
    bottom = 2 * bottom * conjugate % factor
    outside, radical = _square_root(b * b - 4 * c, field)
    even, odd = (
        field.factored(2 * plain - b * linear, bottom),
        field.factored(linear * outside, bottom) * radical,
    )
    common = b.gcd(outside)
    centre, offset = field.expr(-b / common), field.expr(outside / common) * radical
    return [
        (even + s * odd, sympy.Mul(sympy.S.Half, field.factored(common), centre + s * offset))
        for s in (1, -1)
    ]


def sum_over_roots(factor: Any, term: sympy.Expr, field: Field) -> sympy.Expr:
    return SumOverRoots(field.expr(factor), sympy.Lambda(ROOT, term))


def sample_roots(factor: Any, field: Field) -> list[Any]:
    with working_bits(200):
        return [root for root, _ in field.sampled(factor).complex_roots()]


def _largest(factor: Any, field: Field) -> Any:
    return max(
        (root.real.mid() for root in sample_roots(factor, field) if root.imag.is_zero()), default=arb(0)
    )


def _exceeds(g: Any, f: Any, field: Field) -> bool:
    """Whether the Perron root of g, the larger at the sample point, is proven to stay above that of f.

    They cannot meet if the resultant has no zero. Nor can they if a derivative of g stays negative at f's
    root, as that derivative, and so g, then has a root further right (Gauss and Lucas).
    """
    if field.never_zero(g.resultant(f, 0)):
        return True
    root = rational(_largest(f, field))
    while (g := g.derivative(0)).degrees()[0] > 0:
        if field.sampled(g)(root) < -fmpq(1, 2**100) and field.never_zero(g.resultant(f, 0)):
            return True
    return False


def dominant_factors(blocks: Sequence[Any], factors: Sequence[Any], field: Field) -> list[Any]:
    """The factors whose largest root may be the growth rate somewhere in the domain.

    That rate is the Perron root of some block of the matrix. Such a root is simple, so it stays with one
    factor.
    """
    perron = []
    for block in map(irreducible, blocks):
        best = max((f for f, _ in block), key=lambda f: _largest(f, field), default=None)
        if best is not None and best in factors and best not in perron:
            perron.append(best)
    perron.sort(key=lambda f: _largest(f, field), reverse=True)
    return [f for i, f in enumerate(perron) if not any(_exceeds(g, f, field) for g in perron[:i])]
