"""Graphs in brackets: `[(1, 2), (2, 3)]`, or a call that makes one in Sage, networkx, Mathematica, Maple or igraph.

An edge is two nodes in brackets, perhaps with a weight, a label or attributes. It is an arc if its own notation
or the call says so.
"""

import re
from collections import Counter
from itertools import chain
from typing import TypeGuard

from symrel.io.parse import is_number, parse_node, shown
from symrel.io.readers.lines import Numbered, check_count, fault, whole
from symrel.io.readers.listing import Edge, Listing, Node, distinct
from symrel.io.readers.literals import ARC, EDGE, Group, Record, node_name, parse
from symrel.io.readers.values import Numeral, declared_edge, number, truth

CALL = r"(?:\w++[.:-]++)*+(?:(?:Multi)?(?:Di)?[Gg]raph|make_(?:(?:un)?directed_)?graph)(?=[(\[])"
_FLAGS = ("directed", "undirected", "weighted", "unweighted", "multigraph")  # Maple's are bare words
_HEEDED = {*_FLAGS, "directededges", "edgeweight", "multiedges", "loops", "n", "edges", "data"}


def read(text: str) -> Listing:
    items = parse(text)
    if len(items) == 1 and isinstance(call := items[0], Group) and re.match(CALL, call.head + "("):
        return _called(call)
    return _listed(items, None)


def _is_list(item: object) -> TypeGuard[Group]:
    return isinstance(item, Group) and not item.head


def _nests(item: object) -> TypeGuard[Group]:
    """Whether it is a list of edges, and neither an edge nor a list of nodes."""
    return _is_list(item) and all(isinstance(part, Group) for part in item)


def _listed(items: Group, arc: bool | None) -> Listing:
    """The edges in some brackets, with the list of nodes that may stand before them."""
    lists = [item for item in items if _nests(item)]
    if len(items) == 2 and _is_list(items[0]) and lists == items[1:]:
        nodes = [Node(items.line, node_name(item, items.line), {}) for item in items[0]]
        return Listing(_edges(lists[0], arc), nodes)
    if lists and len(lists) == len(items):
        inner = Group(lists[0].line, lists[0].opener, "", *chain(*lists))
        # Pairs of pairs are edges between nodes such as (0, 1), if they are tuples or their ends recur.
        tuples = items.opener and inner.opener == "(" or not distinct([*map(str, inner)])
        if len(lists) == 1 or not tuples or any(len(item) != 2 for item in lists):
            return _listed(inner, arc)
    return Listing(_edges(items, arc))


def _edges(items: Group, arc: bool | None) -> list[Edge]:
    found = [_parts(item, items.line) for item in items]
    # Maple writes an edge as a set and an arc as a list. No other system has lists in a set, or mixes the two.
    openers = {ends.opener for ends, _ in found if not ends.head}
    maple = "[" in openers and "{" in {*openers, items.opener}
    edges = []
    for ends, value in found:
        name = "weight" if is_number(str(value)) else "label"
        data = value if isinstance(value, Record) else {} if value is None else {name: value}
        u, v = (node_name(end, ends.line) for end in ends[:2])
        own = ends.head == ARC if ends.head else ends.opener == "[" if maple else arc
        edges.append(declared_edge(ends.line, u, v, data, own))
    return edges


def _parts(item: object, line: int) -> tuple[Group, object]:
    """The brackets that hold an edge's two nodes, and its weight, label or attributes."""
    if isinstance(item, Group) and item.head in ("", EDGE, ARC):
        if len(item) == 2 and _is_list(ends := item[0]) and len(ends) == 2 and isinstance(item[1], Numeral):
            return ends, item[1]  # Maple's [{1, 2}, 0.9]
        if len(item) == 2 or (len(item) == 3 and not isinstance(item[2], Group)):
            return item, [*item, None][2]
    raise fault(getattr(item, "line", line), f"expected a pair such as (1, 2), and found {shown(item)}")


def _called(call: Group) -> Listing:
    """The graph that a call makes of its arguments."""
    name, line, given = call.head.lower(), call.line, Group(call.line, "(")
    named = {key.lower(): value for key, value in call.named.items()}
    if len(call) == 3 and _nests(options := call[2]) and call.opener == "[":
        call[2:] = options  # Mathematica prints them as a list
    for item in [*call, *(named[key] for key in ("edges", "data") if key in named)]:
        if isinstance(item, Group) and item.head == ARC and len(item) == 2:  # an option in Mathematica
            named[str(item[0]).lower()] = item[1]
        elif item in _FLAGS or isinstance(item, Numeral):
            named["n" if isinstance(item, Numeral) else str(item)] = item
        else:
            given.append(item)
    last = given[-1] if given else None
    from_r = isinstance(last, Group) and last.head == "c"
    directed = re.search("digraph|_directed", name) or (from_r and "undirected" not in name)
    arc = truth(named.get("directed", bool(directed))) is not False
    if isinstance(last, Record) and len(given) == 1:
        listing = _from_dict(last, arc)
    elif not isinstance(last, Group) or len(given) > 2 or (last.head and not from_r):
        raise fault(line, f"symrel runs no code, so {call.head} needs its edges written out in brackets")
    else:
        pairs = (Group(line, "(", "", *last[i : i + 2]) for i in range(0, len(last), 2))
        listing = _listed(Group(line, "(", "", *pairs) if from_r else given, arc)
    ends = {end for edge in listing.edges for end in (edge.u, edge.v)}
    if ("n" in named or from_r or name.startswith("ig")) and all(isinstance(end, int) for end in ends):
        first = int(from_r or getattr(last, "opener", "") == "{")  # R and Maple count from 1, Python from 0
        highest = max((end for end in ends if isinstance(end, int)), default=0)
        count = max(whole(str(named.get("n", 0)), line), highest + 1 - first)
        listing.nodes = Numbered(count, line, first)
    elif from_r and any(re.search(r"\d:", str(end)) for end in ends):
        raise fault(line, "symrel runs no code, so a range such as 1:3 must be written out")
    if named.get("directededges") is not None:
        listing.edges = [edge._replace(arc=bool(named["directededges"])) for edge in listing.edges]
    if isinstance(weights := named.get("edgeweight"), Group):
        check_count(len(weights), len(listing.edges), "weighted edges", line)
        for edge, weight in zip(listing.edges, weights, strict=True):
            edge.data["weight"] = number(str(weight), line)
    multiple = call.opener == "[" or from_r or name.startswith("ig") or "multi" in name
    listing.simple = not (multiple or named.get("multiedges") or named.get("multigraph"))
    if others := sorted(named.keys() - _HEEDED):
        listing.remarks.append(f"these options of {call.head} were passed over: {', '.join(others)}")
    return listing


def _from_dict(lists: Record, arc: bool) -> Listing:
    """Each node's neighbours, in a list or in a dict. An edge may stand at one of its ends or at both."""
    line, items = lists.line, Group(lists.line, "(")
    for u, others in lists.items():
        if not isinstance(others, Record) and not _is_list(others):
            raise fault(line, f"the neighbours of {shown(u)} must stand in brackets")
        for v, label in others.items() if isinstance(others, Record) else ((v, None) for v in others):
            items += [Group(line, "(", "", u, v, each) for each in (label if _is_list(label) else [label])]
    edges = _edges(items, arc)
    rank = {name: i for i, name in enumerate(dict.fromkeys([*map(parse_node, lists), *(e.v for e in edges)]))}
    times = Counter((e.u, e.v, str(e.data)) for e in edges)
    # Of an edge's two ends, the one that lists it more often counts, and else the first.
    lead = {(u, v, x): (n, rank[v]) >= (times[v, u, x], rank[u]) for (u, v, x), n in times.items()}
    edges = [e for e in edges if arc or lead[e.u, e.v, str(e.data)]]
    return Listing(edges, [Node(line, name, {}) for name in rank])
