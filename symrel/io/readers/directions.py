"""What becomes of arcs: they are kept, merged with their opposites, or each taken for an edge."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator
from fractions import Fraction

from symrel.io.parse import shown
from symrel.io.readers.lines import fault
from symrel.io.readers.listing import Edge, Listing, counted, mirrored_share
from symrel.io.readers.options import Options
from symrel.io.readers.questions import Choice, Question
from symrel.io.readers.values import truth
from symrel.model.errors import InputError

MERGE = Choice("two opposite arcs are one edge", directions="merge")
IGNORE = Choice("each arc is an edge, so opposite arcs are parallel edges", directions="ignore")
KEEP = Choice("they stay arcs", directions="keep")
ONE_WAY = "(?i)one[_ -]?way"  # the name of a column, as in OpenStreetMap
_ASIDES = {
    "refused": ", and this command does not take directions",
    "possible": ", and no source is named (with --source NODE, arcs stay arcs)",
}


def orient(edges: list[Edge], listing: Listing, options: Options) -> tuple[list[Edge], bool]:
    """The graph's edges, and whether they are arcs."""
    edges, remarks = list(_as_columns_say(edges)), listing.remarks
    directions = options.directions or _unasked(edges, listing, options)
    if directions == "keep":
        return _as_arcs(edges, remarks), True
    if directions == "merge":
        if edges and all(edge.arc is False for edge in edges):
            remarks.append("there are no arcs to merge: the file is undirected")
        one_way = {edge[1:3] for edge, said in zip(edges, _column(edges, ONE_WAY), strict=True) if said}
        if any(u != v and (v, u) in one_way for u, v in one_way):
            remarks.append("opposite arcs that are marked as one-way were not merged: they are two links")
        return _merged(edges, options), False
    return edges, False


def _column(edges: list[Edge], pattern: str) -> list[bool | None]:
    """The yes or no of each edge in a column of such a name."""
    names = sorted(filter(re.compile(pattern).fullmatch, {name for edge in edges for name in edge.data}))
    return [truth(edge.data.get(names[0])) for edge in edges] if names else [None] * len(edges)


def _as_columns_say(edges: list[Edge]) -> Iterator[Edge]:
    """An edge may say that it is directed, or that it is two-way although no opposite one is listed."""
    directed, one_way = _column(edges, "(?i)directed"), _column(edges, ONE_WAY)
    pairs = {edge[1:3] for edge in edges} if False in directed + one_way else set()
    for edge, arc, single in zip(edges, directed, one_way, strict=True):
        two_way = (arc is False or (single is False and edge.arc is None)) and (edge.v, edge.u) not in pairs
        yield edge._replace(arc=bool(arc)) if arc or two_way else edge


def _unasked(edges: list[Edge], listing: Listing, options: Options) -> str:
    """What to do when the user has not said: only what the file and the question leave no doubt of."""
    unsaid = [edge for edge in edges if edge.arc is None and edge.u != edge.v]
    share = mirrored_share((edge.u, edge.v) for edge in unsaid)
    if arc := next((edge for edge in edges if edge.arc), None):
        if options.arcs == "shown" or (options.arcs == "possible" and listing.source is not None):
            return "keep"
        cause = f"line {arc.line}: the graph is directed{_ASIDES.get(options.arcs, '')}"
    elif share == 1:
        line = next(edge.line for edge in unsaid if (edge.v, edge.u) == (unsaid[0].u, unsaid[0].v))
        cause = f"line {line}: every edge is listed in both directions"
    else:
        if share >= 1 / 2:
            listing.remarks.append(
                "most edges are listed in both directions, and each direction was read as an edge of its own; "
                "if two opposite rows are one edge, give --directions merge"
            )
        return "ignore"
    if options.arcs == "wanted":
        return "keep"
    try:
        _merged(edges, options)
    except InputError as error:  # the choice that most people want is missing, so say why
        cause += f", and its arcs cannot be merged ({error})"
    raise Question(None, cause, MERGE, IGNORE, *[KEEP] * (options.arcs in ("asked", "shown")))


def _as_arcs(edges: list[Edge], remarks: list[str]) -> list[Edge]:
    arcs = []
    for edge in edges:
        arcs.append(edge)
        if edge.arc is False and edge.u != edge.v:
            arcs.append(edge._replace(u=edge.v, v=edge.u))
    if more := len(arcs) - len(edges):
        remarks.append(f"{counted(more, 'undirected edge')} became two opposite arcs each, which fail apart")
    return arcs


def _merged(edges: list[Edge], options: Options) -> list[Edge]:
    """Pair each arc with an opposite one of the same values; an arc with no opposite is an edge too.

    An arc that is marked as one-way has no opposite, and a loop has one only if it is marked as two-way.
    """
    compared = _compared_columns(edges, options)

    def difference(arc: Edge, other: Edge) -> str | None:
        return next((name for name in compared if not _agree(arc.data.get(name), other.data.get(name))), None)

    waiting: defaultdict[tuple[Hashable, Hashable], list[int]] = defaultdict(list)
    kept: list[Edge] = []
    for edge, one_way in zip(edges, _column(edges, ONE_WAY), strict=True):
        if edge.arc is not False and not one_way and (edge.u != edge.v or one_way is False):
            opposites = waiting[edge.v, edge.u]
            if (i := next((i for i in opposites if difference(kept[i], edge) is None), None)) is not None:
                opposites.remove(i)
                kept[i] = _joined(kept[i], edge)
                continue
            waiting[edge.u, edge.v].append(len(kept))
        kept.append(edge)
    for (u, v), places in sorted(waiting.items(), key=lambda item: item[1]):
        if u != v and places and (opposites := waiting.get((v, u), [])):
            edge, other = kept[places[0]], kept[opposites[0]]
            remedy = ", or name the columns that you use in columns=" if options.columns is None else ""
            arcs = f"the arc from {shown(u)} to {shown(v)} and its opposite on line {other.line}"
            name = shown(difference(edge, other))
            raise fault(edge.line, f"{arcs} have different values of {name}; make them agree{remedy}")
    return kept


def _agree(first: object, second: object) -> bool:
    """Equal, but for the rounding of a sum of floats. Near 1 the distance from 1 counts: it may be a probability."""
    x, y = (getattr(value, "number", value) for value in (first, second))
    if x == y or not (isinstance(x, int | Fraction) and isinstance(y, int | Fraction)):
        return x == y
    gap, scale = abs(Fraction(x - y)), min(abs(Fraction(x)), abs(Fraction(1 - x)))
    return gap < 1 and gap * 10**12 <= scale


def _joined(arc: Edge, opposite: Edge) -> Edge:
    """One edge with the first one's id, and the values on which the two agree, each in its shorter spelling."""
    data = {}
    for name, x in arc.data.items():
        if name.lower() == "id" or (y := opposite.data.get(name)) == x:
            data[name] = x
        elif _agree(x, y):
            data[name] = min(x, y, key=lambda value: len(str(value)))
    return arc._replace(data=data)


def _compared_columns(edges: list[Edge], options: Options) -> list[str]:
    """Those that will be used. If that is not known: all but the names and serial numbers of the arcs."""
    arcs = [edge.data for edge in edges if edge.arc is not False and edge.u != edge.v]
    names = sorted(filter(options.uses, {name for data in arcs for name in data}))
    firsts = (0, 1) if options.columns is None and len(arcs) >= 4 else ()
    serial = [list(range(first, first + len(arcs))) for first in firsts]
    return [name for name in names if [data.get(name) for data in arcs] not in serial]
