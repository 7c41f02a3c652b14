"""A report as LaTeX that can be pasted into a paper. It needs amsmath and nothing else."""

from collections.abc import Sequence
from typing import Any

import mpmath
import sympy

from symrel.exact.display import latex_text
from symrel.io.report import Report, Table, plain

LINE = 72  # characters of a formula, less its markup, that fit across a page


def _width(latex: str) -> int:
    for markup in (r"\left", r"\right", r"\frac", "sqrt", "lambda", "epsilon", *"{}^ "):
        latex = latex.replace(markup, "")
    return len(latex)


def _lines(expr: Any) -> str:
    """The right-hand side of an equation, broken between its terms where it is long."""
    if not isinstance(expr, sympy.Add):
        return sympy.latex(expr)
    lines = [""]
    for i, term in enumerate(expr.as_ordered_terms(order="grlex" if len(expr.args) > 2000 else None)):
        text = sympy.latex(term)
        text = f"+ {text}" if i and not text.startswith("-") else text
        if lines[-1] and _width(lines[-1] + text) > LINE:
            lines.append("")
        lines[-1] += f" {text}"
    return " \\\\\n  &\\quad".join(lines).strip()


def _mathematics(value: Any, digits: int) -> str | None:
    if isinstance(value, float | mpmath.mpf | mpmath.mpc):
        if isinstance(value, mpmath.mpc):
            imaginary = _mathematics(value.imag, digits) or ""
            return f"{_mathematics(value.real, digits)} {'' if imaginary[0] == '-' else '+ '}{imaginary}\\,i"
        mantissa, _, power = plain(value, digits).replace("inf", r"\infty").partition("e")
        return rf"{mantissa} \cdot 10^{{{int(power)}}}" if power else mantissa
    if isinstance(value, sympy.Basic | int) and not isinstance(value, bool):
        return sympy.latex(value if isinstance(value, sympy.Basic) else int(value))
    return None


def _inline(value: Any, digits: int) -> str:
    if type(value) in (list, tuple):
        return ("; " if any(isinstance(item, list) for item in value) else ", ").join(
            _inline(item, digits) for item in value
        )
    formula = _mathematics(value, digits)
    return latex_text(plain(value, digits)) if formula is None else f"${formula}$"


def _tabular(table: Table, digits: int) -> str:
    def line(cells: Sequence[Any]) -> str:
        return " & ".join(_inline(cell, digits) for cell in cells) + r" \\"

    head = line([column.replace("_", " ") for column in table.columns])
    return "\n".join(
        [
            rf"\begin{{tabular}}{{{'l' * len(table.columns)}}}",
            head + r" \hline",
            *map(line, table.rows),
            r"\end{tabular}",
        ]
    )


def _equations(left: str, value: Any, digits: int) -> str:
    if isinstance(value, list):  # the first terms of a sequence
        return " \\\\\n".join(
            _equations(left.replace("#", str(i)), term, digits) for i, term in enumerate(value, 1)
        )
    if isinstance(value, sympy.Mul) and _width(sympy.latex(value)) > 2 * LINE:
        top, bottom = sympy.fraction(value)
        if isinstance(top, sympy.Add) and isinstance(bottom, sympy.Add):  # a long fraction cannot be broken
            return f"{left} \\frac{{A}}{{B}}, \\\\\nA &= {_lines(top)}, \\\\\nB &= {_lines(bottom)}"
    return f"{left} {_lines(value) if isinstance(value, sympy.Basic) else _mathematics(value, digits)}"


def as_latex(report: Report) -> str:
    blocks = []
    for key, value in report.shown():
        if key in report.formulas:
            if value != []:
                blocks.append(
                    f"\\begin{{align*}}\n{_equations(report.formulas[key], value, report.digits)}\n\\end{{align*}}"
                )
        elif isinstance(value, Table):
            blocks.append(f"\n{_tabular(value, report.digits)}\n")
        elif isinstance(value, dict):
            blocks += [f"\n{latex_text(heading)}:\n\\[{steps.latex()}\\]" for heading, steps in value.items()]
        elif key in ("terminals", "counts"):  # context, not part of the paper's text
            blocks.append(f"% {key}: {plain(value, report.digits)}")
        else:
            blocks.append(f"\n{key.replace('_', ' ').capitalize()}: {_inline(value, report.digits)}.")
    return "\n".join(blocks).strip() + "\n"
