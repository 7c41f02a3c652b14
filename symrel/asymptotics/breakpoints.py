"""The leading term of ln P as a function of epsilon, added to the alphas or the betas of some edges."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cache

import sympy
from sympy.abc import epsilon, t

from symrel.asymptotics.bottleneck import Levelled, structure
from symrel.asymptotics.checks import piecewise
from symrel.engine.lightest import LightestPaths
from symrel.model.network import Topology
from symrel.model.values import simplest, to_integers, to_sympy


def in_alpha(
    graph: Topology, alphas: Sequence[Fraction], betas: Sequence[Fraction], edges: Collection[int]
) -> sympy.Expr:
    """The law can change only where a moving level meets a resting one. It is monotone in epsilon, so
    where two cases have one formula, so have all between them; halving finds the few real changes."""
    moving, resting = {alphas[e] for e in edges}, {a for e, a in enumerate(alphas) if e not in edges}
    ends = [-min(moving), *sorted({b - a for a in moving for b in resting if b - a > -min(moving)})]
    cases: list[tuple[Fraction, Fraction | None]] = []
    for low, high in zip(ends, [*ends[1:], None], strict=True):
        cases += [(low, low), (low, high)] if cases else [(low, high)]

    @cache
    def leading(case: int) -> sympy.Expr:
        low, high = cases[case]
        shift = low + 1 if high is None else (low + high) / 2
        law = structure(graph, [a + shift * (e in edges) for e, a in enumerate(alphas)], betas)
        moves = low != high and simplest(law.alpha) not in resting
        return -law.beta * t ** (law.alpha + (epsilon - to_sympy(shift) if moves else 0))

    def between(first: int, last: int) -> list[tuple[Fraction, Fraction | None, sympy.Expr]]:
        """The cases from one open interval to another."""
        if leading(first) == leading(last):
            return [(cases[first][0], cases[last][1], leading(first))]
        middle = first + (last - first) // 4 * 2
        return [
            *between(first, middle),
            (*cases[middle + 1], leading(middle + 1)),
            *between(middle + 2, last),
        ]

    return piecewise(between(0, len(cases) - 1))


def in_beta(law: Levelled, betas: Sequence[Fraction], edges: Collection[int]) -> sympy.Expr:
    """beta is the least of the paths' lines, so it is concave. Each shortest path at the crossing of two
    known lines either confirms that corner or gives a new line (Eisner and Severance, 1976)."""

    def line(shift: Fraction) -> tuple[Fraction, int]:
        weights, unit = to_integers([b + shift * (e in edges) for e, b in enumerate(betas)])
        # The last digit counts the moving edges: among equals, the path that is best just to the right.
        base = len(edges) + 1
        weight, slope = divmod(
            LightestPaths(law.top_level, [w * base + (e in edges) for e, w in enumerate(weights)]).weight,
            base,
        )
        return weight * unit - slope * shift, slope

    done, ahead = [], [line(sum(betas, Fraction(1)))]
    current = line(-min(betas[e] for e in edges))
    while ahead:
        if current == ahead[-1]:
            ahead.pop()
            continue
        corner = (ahead[-1][0] - current[0]) / (current[1] - ahead[-1][1])
        found = line(corner)
        if found == ahead[-1]:
            done.append((current, epsilon <= to_sympy(corner)))
            current = found
        else:
            ahead.append(found)
    lines = [*done, (current, True)]
    return sympy.Piecewise(
        *((-(to_sympy(b) + slope * epsilon) * t**law.alpha, where) for (b, slope), where in lines)
    )
