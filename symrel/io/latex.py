"""A report as LaTeX that can be pasted into a paper. It needs amsmath, and stays within the margins."""

import re
from collections.abc import Sequence
from typing import Any

import mpmath
import sympy
from sympy.printing.latex import LatexPrinter

from symrel.exact.display import latex_text
from symrel.io.report import Ascending, Digits, Report, Table, plain

LINE, PAGE = 56, 36  # characters, less their markup, across a page; lines down one
STYLE = {"fold_frac_powers": True}


def _width(latex: str) -> int:
    bare = re.sub(r"\\(left|right|frac)|[{}^_ $]", "", latex)
    return len(re.sub(r"\\[a-z]+", "x", bare)) + bare.count("+") + bare.count("-")


class _Flowing(LatexPrinter):
    """Inline mathematics that TeX can break anywhere, for what is too long to set line by line."""

    def _print_Mul(self, expr: sympy.Mul) -> str:
        text, (top, bottom) = super()._print_Mul(expr), sympy.fraction(expr, exact=True)
        return (
            text if bottom == 1 or _width(text) < LINE else f"({self._print(top)}) / ({self._print(bottom)})"
        )

    def _print_Pow(self, expr: sympy.Pow) -> str:
        base = self._print(expr.base)
        return (
            super()._print_Pow(expr) if _width(base) < LINE / 2 else f"({base})^{{{self._print(expr.exp)}}}"
        )

    def _print_Rational(self, expr: sympy.Rational) -> str:
        return re.sub(r"(\d{20})(?=\d)", r"\1\\allowbreak ", str(expr))

    def _print_Piecewise(self, expr: sympy.Piecewise) -> str:
        cases = (
            self._print(value)
            + (r"\ \text{otherwise}" if where == sympy.true else rf"\ \text{{if}}\ {self._print(where)}")
            for value, where in expr.args
        )
        return r"\{" + r";\allowbreak\ ".join(cases) + r"\}"


def _flowing(value: Any) -> str:
    expr, order = (value.as_expr(), "none") if isinstance(value, Ascending) else (value, None)
    if isinstance(expr, sympy.Add) and len(expr.args) > 2000:
        order = order or "grlex"  # the default order takes far longer to find
    text = _Flowing(STYLE | {"order": order}).doprint(expr)
    return re.sub(r"\\(left|right)(?![a-z])", "", text).replace(", ", r",\allowbreak ")


def _lines(value: Any) -> list[str]:
    """A formula broken between its terms."""
    if isinstance(value, sympy.Add) and len(value.args) > 10 * PAGE:
        return [""] * (PAGE + 1)
    terms = (
        value.terms
        if isinstance(value, Ascending)
        else value.as_ordered_terms()
        if isinstance(value, sympy.Add)
        else [value]
    )
    lines = [""]
    for i, term in enumerate(terms):
        text = sympy.latex(term, **STYLE)
        text = f"+ {text}" if i and not text.startswith("-") else text
        if lines[-1] and _width(lines[-1] + text) > LINE:
            lines.append("")
        lines[-1] += f" {text}"
    return lines


def _mathematics(value: Any, digits: int) -> str | None:
    if isinstance(value, mpmath.mpc):
        imaginary = _mathematics(value.imag, digits) or ""
        return f"{_mathematics(value.real, digits)} {'' if imaginary[0] == '-' else '+ '}{imaginary}\\,i"
    if isinstance(value, float | mpmath.mpf | Digits):
        mantissa, _, power = plain(value, digits).replace("inf", r"\infty").partition("e")
        return rf"{mantissa} \cdot 10^{{{int(power)}}}" if power else mantissa
    if isinstance(value, int) and not isinstance(value, bool):
        return _flowing(sympy.Integer(value))
    return _flowing(value) if isinstance(value, sympy.Basic | Ascending) else None


def _inline(value: Any, digits: int) -> str:
    if type(value) in (list, tuple):
        return ("; " if any(isinstance(item, list) for item in value) else ", ").join(
            _inline(item, digits) for item in value
        )
    formula = _mathematics(value, digits)
    return latex_text(plain(value, digits)) if formula is None else f"${formula}$"


def _tabular(table: Table, digits: int) -> str:
    """Wide columns wrap, and a long table comes in pieces that each fit a page."""
    head, *rows = (
        [_inline(cell, digits) for cell in row]
        for row in [[c.replace("_", " ") for c in table.columns], *table.rows]
    )
    widths = [max(map(_width, column)) + 3 for column in zip(head, *rows, strict=True)]
    most = max(cap for cap in range(4, 75) if cap == 4 or sum(min(width, cap) for width in widths) <= 74)
    shape = "".join("l" if width <= most else rf"p{{{(most - 3) / 76:.2f}\linewidth}}" for width in widths)

    def line(cells: Sequence[str]) -> str:
        wrapped = (
            rf"\raggedright {cell}" if width > most else cell
            for cell, width in zip(cells, widths, strict=True)
        )
        return " & ".join(wrapped) + (r" \tabularnewline" if max(widths) > most else r" \\")

    size = max(1, PAGE // -(-max(widths) // most))
    return "\n\n".join(
        "\n".join(
            [
                rf"\noindent{{\small\begin{{tabular}}{{{shape}}}",
                line(head) + r" \hline",
                *map(line, rows[i : i + size]),
                r"\end{tabular}}",
            ]
        )
        for i in range(0, max(len(rows), 1), size)
    )


def _paragraph(lines: Sequence[str]) -> str:
    return "\\begin{flushleft}\n" + "\n\n".join(lines) + "\n\\end{flushleft}"


def _equation(left: str, value: Any, digits: int) -> str:
    if isinstance(value, list):  # the first terms of a sequence
        return "\n".join(
            _equation(left.replace("#", str(i)), term, digits) for i, term in enumerate(value, 1)
        )
    lines = (
        _lines(value)
        if isinstance(value, sympy.Basic | int | Ascending)
        else [f" {_mathematics(value, digits)}"]
    )
    rows = (row for line in lines for row in line.split(r"\\"))  # the cases of a Piecewise stand apart
    if len(lines) > PAGE or max(map(_width, rows)) > LINE + 8:
        return _paragraph([f"${left.replace('&', '')} {_mathematics(value, digits)}$"])
    return "\\begin{align*}\n" + left + " \\\\\n  &\\quad".join(lines) + "\n\\end{align*}"


def as_latex(report: Report) -> str:
    blocks = []
    for key, value in report.shown():
        if key in report.formulas:
            blocks.append(_equation(report.formulas[key], value, report.digits))
        elif isinstance(value, Table):
            blocks.append(f"\n{_tabular(value, report.digits)}\n")
        elif isinstance(value, dict):
            for heading, steps in value.items():
                told = (
                    latex_text(text) + ("" if formula is None else f": ${_flowing(formula)}$")
                    for text, formula in steps
                )
                blocks.append(_paragraph([rf"\textbf{{{latex_text(heading)}}}", *told]))
        elif key in ("terminals", "counts"):  # context, not part of the paper's text
            blocks.append(f"% {key}: {plain(value, report.digits)}")
        else:
            blocks.append(
                _paragraph([f"{key.replace('_', ' ').capitalize()}: {_inline(value, report.digits)}."])
            )
    text = "\n".join(blocks).strip() + "\n"
    if re.search(r"^[^%].*[^\x00-\xff]", text, re.MULTILINE):
        text = "% Some names need more than Latin fonts; for Cyrillic, \\usepackage[T2A]{fontenc}.\n" + text
    return text
