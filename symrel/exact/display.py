"""Results as mathematics in Jupyter."""

import sympy
from sympy.printing.latex import LatexPrinter

HEAD, TAIL = 6, 3


class _Shortening(LatexPrinter):
    def _print_Add(self, expr: sympy.Add, order: str | None = None) -> str:
        if len(expr.args) <= 2 * (HEAD + TAIL):
            return super()._print_Add(expr, order=order)
        terms = self._as_ordered_terms(expr, order=order)
        head = super()._print_Add(sympy.Add(*terms[:HEAD], evaluate=False), order="none")
        tail = super()._print_Add(sympy.Add(*terms[-TAIL:], evaluate=False), order="none")
        left_out = rf"\underbrace{{\cdots}}_{{{len(terms) - HEAD - TAIL}\text{{ terms}}}}"
        return f"{head} + {left_out} {'' if tail.startswith('-') else '+ '}{tail}"

    def _print_Rational(self, expr: sympy.Rational) -> str:
        if expr.q == 1 and abs(expr.p) >= 10**40:  # its first digits, marked as not the whole
            return super()._print_Float(sympy.Float(expr, 10)).replace(r" \cdot", r"\ldots \cdot")
        return super()._print_Rational(expr)


def short_latex(expr: sympy.Basic) -> str:
    """LaTeX in which long sums show only their ends, and long integers only their first digits."""
    return _Shortening().doprint(expr)


_ESCAPES = {char: "\\" + char for char in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a line break it would open an optional argument
    "*": "{*}",
    "\n": " ",
}


def latex_text(text: str) -> str:
    """Text, such as a node's name, that stays text in LaTeX."""
    return "".join(_ESCAPES.get(char, char) for char in text)
