"""What becomes of arcs: they are kept, merged with their opposites, or each taken for an edge."""

from collections import defaultdict, deque
from collections.abc import Hashable

from symrel.io.parse import shown
from symrel.io.readers.lines import fault
from symrel.io.readers.listing import Edge, Listing, counted, mirrored_share
from symrel.io.readers.options import Options
from symrel.io.readers.questions import Choice, Question
from symrel.model.errors import InputError

MERGE = Choice("two opposite arcs are one edge", {"directions": "merge"})
IGNORE = Choice("each arc is an edge, so opposite arcs are parallel edges", {"directions": "ignore"})
KEEP = Choice("they stay arcs", {"directions": "keep"})
_ASIDES = {
    "refused": ", and this command does not take directions",
    "possible": ", and no source is named (with --source NODE, arcs stay arcs)",
}


def orient(
    edges: list[Edge], listing: Listing, options: Options, remarks: list[str]
) -> tuple[list[Edge], bool]:
    """The graph's edges, and whether they are arcs."""
    directions = options.directions or _unasked(edges, listing, options, remarks)
    if directions == "keep":
        return _as_arcs(edges, remarks), True
    if directions == "merge":
        if edges and all(edge.arc is False for edge in edges):
            remarks.append("there are no arcs to merge: the file is undirected")
        return _merged(edges, options), False
    return edges, False


def _unasked(edges: list[Edge], listing: Listing, options: Options, remarks: list[str]) -> str:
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
            remarks.append(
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
    raise Question(cause, MERGE, IGNORE, *[KEEP] * (options.arcs in ("asked", "shown")))


def _as_arcs(edges: list[Edge], remarks: list[str]) -> list[Edge]:
    arcs = []
    for edge in edges:
        arcs.append(edge)
        if edge.arc is False and edge.u != edge.v:
            arcs.append(edge._replace(u=edge.v, v=edge.u))
    if doubled := len(arcs) - len(edges):
        remarks.append(
            f"{counted(doubled, 'undirected edge')} became two opposite arcs each, which fail apart"
        )
    return arcs


def _merged(edges: list[Edge], options: Options) -> list[Edge]:
    """Pair each arc with an opposite one of the same values; an arc with no opposite is an edge too."""
    arcs = [edge for edge in edges if edge.arc is not False and edge.u != edge.v]
    compared = _compared_columns(arcs, options)
    waiting: defaultdict[tuple[Hashable, Hashable, Hashable], deque[int]] = defaultdict(deque)
    kept: list[Edge] = []
    for edge in edges:
        if edge.arc is not False and edge.u != edge.v:
            values = _frozen({name: value for name, value in edge.data.items() if name in compared})
            if opposites := waiting[edge.v, edge.u, values]:
                i = opposites.popleft()
                kept[i] = _joined(kept[i], edge)
                continue
            waiting[edge.u, edge.v, values].append(len(kept))
        kept.append(edge)
    single = {(u, v): kept[places[0]] for (u, v, _), places in waiting.items() if places}
    for (u, v), edge in single.items():
        if other := single.get((v, u)):
            name = next(name for name in sorted(compared) if edge.data.get(name) != other.data.get(name))
            remedy = "make them agree" + (
                ", or name the columns that you use" if options.columns is None else ""
            )
            raise fault(
                edge.line,
                f"the arc from {shown(u)} to {shown(v)} and its opposite on line "
                f"{other.line} have different values of {shown(name)}; {remedy}"
                + (" in columns=" if options.columns is None else ""),
            )
    return kept


def _joined(arc: Edge, opposite: Edge) -> Edge:
    """One edge with the values on which the two agree, and the first one's id."""
    data = {name: x for name, x in arc.data.items() if name.lower() == "id" or opposite.data.get(name) == x}
    return arc._replace(data=data)


def _compared_columns(arcs: list[Edge], options: Options) -> set[str]:
    """Those that will be used. If that is not known: all but the names and serial numbers of the arcs."""
    columns: defaultdict[str, list[object]] = defaultdict(list)
    for arc in arcs:
        for name, value in arc.data.items():
            if options.uses(name):
                columns[name].append(value)
    if options.columns is not None or len(arcs) < 4:
        return set(columns)
    serial = [list(range(first, first + len(arcs))) for first in (0, 1)]
    return {name for name, values in columns.items() if values not in serial}


def _frozen(value: object) -> Hashable:
    if isinstance(value, dict):
        return frozenset((key, _frozen(item)) for key, item in value.items() if item is not None)
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
