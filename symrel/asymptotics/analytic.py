"""The analytic route: the leading term of an exact sum, with epsilon left as a symbol.

It sees the sum alone, never a cut or a path. sympy's `limit` is not safe on a sum whose order changes
with a symbol, so the range of epsilon is first split wherever two terms can change places. On each piece
epsilon is written through a positive symbol that covers just that piece, and `limit` is asked about one
ratio at a time.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import sympy
from sympy.abc import epsilon

from symrel.asymptotics.ordering import Order, Undecided, undominated
from symrel.asymptotics.sums import ONE, Sum
from symrel.model.values import Value, simplest, to_sympy

Exponent = dict[Value, Value]  # E of a term c exp(-E): its weight at each level
Term = tuple[int, Exponent]
_SCALE, _WITHIN, _POSITIVE = sympy.symbols("scale within positive", cls=sympy.Dummy, positive=True)


class Piece(NamedTuple):
    """The sum is equivalent to coefficient * exp(-exponent) for low < epsilon < high, or at low = high."""

    low: Value
    high: Value | None  # None: no end
    coefficient: int
    exponent: Exponent  # highest level first
    rivals: list[Exponent]  # each other term is at most a multiple of one of these


def at(value: Value, point: Value) -> Value:
    return (
        value if isinstance(value, Fraction) else simplest(sympy.expand(value.subs(epsilon, to_sympy(point))))
    )


def _varies(value: Value) -> bool:
    return not isinstance(value, Fraction) and value.has(epsilon)


def _fixed(exponent: Exponent, point: Value) -> Exponent:
    merged: Exponent = defaultdict(Fraction)
    for level, weight in exponent.items():
        merged[at(level, point)] += at(weight, point)
    return {level: simplest(weight) for level, weight in merged.items()}


def _sign(a: Exponent, b: Exponent, levels: Sequence[Value], order: Order) -> int | None:
    """The sign of a - b for large t: the highest level at which they differ decides."""
    for level in levels:
        if (sign := order.sign(a.get(level, 0) - b.get(level, 0))) != 0:
            return sign
    return 0


def _front(terms: Sequence[Term], order: Order) -> tuple[list[int], list[Value]]:
    """Which of these terms, free of epsilon, are the largest, and their levels in descending order."""
    levels = order.ascending(level for _, exponent in terms for level in exponent)[::-1]
    front = undominated(range(len(terms)), lambda i, j: _sign(terms[i][1], terms[j][1], levels, order))
    if any(_sign(terms[front[0]][1], terms[i][1], levels, order) != 0 for i in front):
        raise Undecided("the symbols' assumptions do not settle which term is the largest")
    if not sum(terms[i][0] for i in front):
        raise Undecided("the largest terms cancel")
    return front, levels


def _heads(total: Sum, order: Order, varying: bool) -> list[Term]:
    """Terms that hold epsilon in the same way keep their order, so the first two of each kind say it all."""
    moving = [varying and (_varies(level) or _varies(unit)) for level, unit in total.variables]
    kinds: dict[tuple[int, ...], list[tuple[int, ...]]] = defaultdict(list)
    for powers in total.terms:
        kinds[tuple(power for power, moves in zip(powers, moving, strict=True) if moves)].append(powers)
    heads = []
    for members in kinds.values():
        still = [
            (1, total.exponent([0 if moves else power for power, moves in zip(powers, moving, strict=True)]))
            for powers in members
        ]
        levels = order.ascending(level for _, exponent in still for level in exponent)[::-1]
        left = list(range(len(members)))
        for _ in range(2):
            front = undominated(left, lambda i, j: _sign(still[i][1], still[j][1], levels, order))  # noqa: B023
            heads += [(total.terms[members[i]], total.exponent(members[i])) for i in front]
            left = [i for i in left if i not in front]
    return heads


def _breakpoints(heads: Sequence[Term], order: Order, high: Value | None) -> list[Value]:
    """Where two levels meet, or two weights at one level. All of them are linear in epsilon."""
    levels = {level for _, exponent in heads for level in exponent}
    families = [levels] + [{exponent.get(level, Fraction(0)) for _, exponent in heads} for level in levels]
    points = set()
    for family in filter(lambda family: any(map(_varies, family)), families):
        for a, b in combinations(family, 2):
            start, slope = at(a - b, 0), at(a - b, 1) - at(a - b, 0)
            if slope != 0:
                points.add(simplest(-start / slope))
    return order.ascending(
        x for x in points if order.compare(x, 0) > 0 and (high is None or order.compare(x, high) < 0)
    )


@lru_cache(maxsize=4096)
def _vanishes(power: sympy.Expr) -> bool:
    try:
        return bool(power.is_real and sympy.limit(_SCALE**-power, _SCALE, sympy.oo) == 0)
    except NotImplementedError:  # sympy is not sure of the sign
        return False


def _confirm(piece: Piece, sample: Value | None, order: Order) -> None:
    """Have sympy show that every rival is negligible, for all epsilon of the piece at once."""

    def known(value: Value) -> sympy.Expr:
        """sympy may not see the sign of 2 - sqrt(2) inside a limit, so it gets a positive symbol for it."""
        sign = order.sign(value)
        return (
            sympy.nan
            if sign is None
            else to_sympy(value)
            if isinstance(value, Fraction)
            else sign * _POSITIVE
        )

    def throughout(value: Value) -> sympy.Expr:
        """A linear function of epsilon, as _WITHIN runs over the positive numbers and epsilon over the piece."""
        if sample is None:
            return known(value)
        start = at(value, piece.low)
        if piece.high is None:
            return known(start) + known(at(value, piece.low + 1) - start) * _WITHIN
        return (known(start) + known(at(value, piece.high)) * _WITHIN) / (1 + _WITHIN)

    for rival in piece.rivals:
        gaps = {
            level: simplest(rival.get(level, 0) - piece.exponent.get(level, 0))
            for level in {*rival, *piece.exponent}
        }
        levels = {
            level if sample is None else at(level, sample): level for level, gap in gaps.items() if gap != 0
        }
        top, *lower = (levels[value] for value in order.ascending(levels)[::-1])
        # The ratio is exp(-gap t^top (1 + o(1))): the gap and the top level must be positive, the rest lower.
        if not all(
            _vanishes(throughout(power)) for power in (gaps[top], top, *(top - level for level in lower))
        ):
            raise Undecided("sympy could not take one of the limits")


def _piece(
    heads: Sequence[Term], order: Order, low: Value, high: Value | None, sample: Value | None
) -> Piece:
    fixed = heads if sample is None else [(c, _fixed(exponent, sample)) for c, exponent in heads]
    if low == high:
        heads = fixed
    front, levels = _front(fixed, order)
    lead = heads[front[0]][1]
    place = {
        level: sum(
            order.compare(other, level if sample is None else at(level, sample)) > 0 for other in levels
        )
        for level in lead
    }
    rivals = [exponent for i, (_, exponent) in enumerate(heads) if i not in front]
    ranked = {level: lead[level] for level in sorted(lead, key=place.__getitem__)}
    piece = Piece(low, high, sum(heads[i][0] for i in front), ranked, rivals)
    _confirm(piece, sample, order)
    return piece


def leading_piece(total: Sum, order: Order) -> Piece:
    """The leading term of a sum as it stands."""
    return _piece(_heads(total, order, varying=False), order, ONE, ONE, None)


def leading_pieces(total: Sum, order: Order, high: Value | None) -> list[Piece]:
    """The leading term on each piece of 0 < epsilon < high, and at each point between two pieces."""
    heads = _heads(total, order, varying=True)
    ends: list[Value] = [Fraction(0), *_breakpoints(heads, order, high), high]
    pieces: list[Piece] = []
    for low, end in zip(ends, ends[1:], strict=False):
        if pieces:
            pieces.append(_piece(heads, order, low, low, low))
        pieces.append(_piece(heads, order, low, end, simplest(low + 1 if end is None else (low + end) / 2)))
    return pieces
