"""Node-link JSON, as networkx, D3 and Cytoscape write it, also in the spelling of JavaScript or Python."""

import re
from collections.abc import Hashable

from symrel.io.readers.formats import Evidence, evidence_for
from symrel.io.readers.lines import fault
from symrel.io.readers.listing import Data, Edge, Listing
from symrel.io.readers.literals import Group, Record, body_of, node_name, parse
from symrel.io.readers.options import Options
from symrel.io.readers.values import Numeral, declared_edge, declared_node
from symrel.model.errors import InputError, nearest

_LISTED = r"""\b(?:nodes|links|edges|elements)(?:["']\s*+:|\s*+:\s*+(?:\[\s*+)?\{)"""
_START = r"""\{\s*+(?:\}|["'][^"']*+["']?\s*+(?::|$))|\[\s*+\{[^:,{}\[\]]++:"""


def read(text: str, options: Options) -> Listing:
    top, *others = parse(text) or [None]
    # D3's files do not say whether they are directed, and nor do the records of a data frame.
    unsaid = None if options.directions or isinstance(top, Group) else False
    if isinstance(top, Group) and top and isinstance(top[0], Record):
        top = Record(top.line, {"elements": top})
    if not isinstance(top, Record) or others:
        raise InputError("node-link JSON must be one object with 'nodes', and 'links' or 'edges'")
    if isinstance(elements := top.get("elements"), Record):
        top.update({"edges": []} | elements)
    elif isinstance(elements, Group) and not top.keys() & {"links", "edges"}:
        items = _list(top, "elements")
        top["edges"] = [item for item in items if item.keys() & {"source", "from"}]
        if lone := [item for item in items if not item.keys() & {"source", "from"}]:
            top["nodes" if top["edges"] else "edges"] = lone
    present = [key for key in ("links", "edges") if key in top]
    if not present:
        raise fault(top.line, f"node-link JSON needs 'links' or 'edges'{nearest('links', top)}")
    if len(present) == 2 and top["links"] and top["edges"]:
        raise fault(top.line, "there are both 'links' and 'edges'; keep one")
    arc = top["directed"] not in (None, False, "0", "false") if "directed" in top else unsaid
    edges = [_edge(item, arc) for key in present for item in _list(top, key)]
    listing = Listing(edges, by_label=True, simple=top.get("multigraph") in (False, "0", "false"))
    if "nodes" in top:
        return _with_nodes(listing, _list(top, "nodes"))
    n = len({end for edge in edges for end in (edge.u, edge.v)})
    for key in ("n", "N", "num_nodes", "number_of_nodes"):
        if isinstance(top.get(key), Numeral) and top[key] != str(n):
            raise fault(top.line, f"{key!r} is {top[key]}, but the edges have {n} nodes; list the 'nodes'")
    return listing


def _list(top: Record, key: str) -> list[Record]:
    if not isinstance(items := top[key], list):
        raise fault(top.line, f"{key!r} must be a list")
    return [_record(item, top.line, key == "nodes") for item in items]


def _record(item: object, line: int, is_node: bool) -> Record:
    """A node may be just its name, and an edge a pair. Cytoscape keeps what either is under "data"."""
    if not isinstance(item, Record):
        if is_node or not isinstance(item, list) or [*map(type, item[2:])] not in ([], [Numeral]):
            return Record(line, {"id": item})
        return Record(line, dict(zip(("source", "target", "weight"), item, strict=False)))
    data, place = item.get("data"), item.get("position")
    if not isinstance(data, Record) or item.keys() & {"id", "name", "source", "from"}:
        return item
    if data.get("parent"):
        raise fault(item.line, "nested nodes (compound nodes) are not supported")
    return Record(item.line, data | (place if isinstance(place, Record) else {}))


def _rest(item: Record, *taken: str) -> Data:
    return {key: value for key, value in item.items() if key not in taken and value not in (None, "")}


def _edge(item: Record, arc: bool | None) -> Edge:
    for keys in (("source", "target"), ("from", "to")):
        if all(key in item for key in keys):
            # D3's simulation puts the nodes themselves at the ends of a link.
            ends = (x.get("id", x.get("name")) if isinstance(x, Record) else x for x in map(item.get, keys))
            u, v = (node_name(end, item.line) for end in ends)
            return declared_edge(item.line, u, v, _rest(item, *keys), arc)
    raise fault(item.line, "an edge needs 'source' and 'target'")


def _with_nodes(listing: Listing, items: list[Record]) -> Listing:
    """D3's links may give the positions of nodes in the list, and then a node needs no id."""
    key = "id" if any("id" in item for item in items) else "name"
    numbered = all(isinstance(end, int) for edge in listing.edges for end in (edge.u, edge.v))
    by_place = numbered and key == "name"
    listing.nodes, names = [], dict[Hashable, Hashable]()
    for place, item in enumerate(items):
        if key not in item and not by_place:
            raise fault(item.line, "a node needs an 'id'")
        name = names[place] = node_name(item[key], item.line) if key in item else place
        if by_place and isinstance(name, int) and name != place:
            raise fault(item.line, "the links may give names or positions; give each node an 'id'")
        data = ({"label": item[key]} if key == "name" and key in item else {}) | _rest(item, key)
        listing.nodes.append(declared_node(item.line, place if by_place else name, data))
    if numbered and not any(isinstance(node.id, int) for node in listing.nodes):
        listing.edges = [e._replace(u=names.get(e.u, e.u), v=names.get(e.v, e.v)) for e in listing.edges]
    return listing


def evidence(text: str, options: Options) -> Evidence:
    """A bare list of pairs and a dict of lists are formats of their own."""
    body = body_of(text)
    if re.match(r"\{[^:{}\[\]]++:", body) and re.search(_LISTED, body):
        return Evidence.PLAIN
    found = re.match(_START, body) and evidence_for("colons", text, options) is not Evidence.PLAIN
    return Evidence.PLAIN if found else Evidence.NONE
