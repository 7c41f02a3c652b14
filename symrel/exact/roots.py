"""Two sympy expressions about the roots of a polynomial whose coefficients may hold symbols."""

from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly_ctx

from symrel.exact.algebra import to_expr

ROOT = sympy.Symbol("lambda")


class LargestRoot(sympy.Function):
    """The largest real root of the polynomial with these coefficients, from the highest power down.

    It turns into an exact algebraic number as soon as the coefficients are numbers.
    """

    is_real = True

    @classmethod
    def eval(cls, *coefficients: sympy.Expr) -> sympy.Expr | None:
        if all(c.is_Rational or c.is_Float for c in coefficients):
            root = sympy.Poly([sympy.Rational(c) for c in coefficients], ROOT).real_roots()[-1]
            return root.evalf() if any(c.is_Float for c in coefficients) else root
        return None

    def _eval_evalf(self, prec: int) -> sympy.Expr | None:
        if self.free_symbols:
            return None
        near = (sympy.Rational(c.evalf(prec // 2 + 20)) for c in self.args)
        return self.func(*near)._eval_evalf(prec)

    def _latex(self, printer: Any) -> str:
        poly = sympy.Add(*(c * ROOT**i for i, c in enumerate(reversed(self.args))))
        return rf"\max\left\{{\lambda : {printer._print(poly)} = 0\right\}}"


class SumOverRoots(sympy.RootSum):
    """sympy's RootSum, summed by a resultant once n is a number; sympy's own way takes minutes at degree 5."""

    def __new__(cls, poly: sympy.Expr, function: sympy.Lambda, variable: sympy.Symbol = ROOT) -> sympy.Expr:
        term = function(variable)
        if not term.is_rational_function(variable):
            return cls._new(sympy.PurePoly(poly, variable), function, auto=False)
        parts = sympy.Tuple(poly, *term.as_numer_denom())
        floats = {x: sympy.Rational(x) for x in parts.atoms(sympy.Float)}
        source, polys = sympy.sring(list(parts.xreplace(floats)), domain=sympy.QQ)
        ring = fmpq_mpoly_ctx.get(("g", source.ngens + 1))
        f, top, bottom = (
            ring.from_dict({(0, *ks): fmpq(int(c.numerator), int(c.denominator)) for ks, c in each.items()})
            for each in polys
        )
        # The product of bottom + s top over the roots is that of bottom, times 1 + s (the sum) + ...
        product = f.resultant(bottom + ring.gen(0) * top, 1 + source.symbols.index(variable))
        above, below = product.derivative(0).subs({0: 0}), product.subs({0: 0})
        if below == 0:
            return sympy.nan
        common = above.gcd(below) * below.leading_coefficient()
        above, below = (to_expr((each / common).terms(), [0, *source.symbols]) for each in (above, below))
        return (above / below).evalf() if floats else above / below

    def _latex(self, printer: Any) -> str:
        poly, function, variable = self.args
        root, term = printer._print(variable), printer._print(function(variable))
        return rf"\left[\sum_{{{root}}} {term} \ \text{{ over the roots of }} {printer._print(poly)}\right]"
