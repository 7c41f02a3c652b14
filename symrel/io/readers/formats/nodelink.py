"""Node-link JSON, as networkx and D3 write it."""

import json
import re
from collections import Counter
from collections.abc import Hashable

from symrel.io.parse import parse_node, shown
from symrel.io.readers import limits
from symrel.io.readers.formats import HEAD, Evidence, evidence_for
from symrel.io.readers.formats.records import declared_edge, declared_node
from symrel.io.readers.lines import ARRAY, fault
from symrel.io.readers.listing import Data, Edge, Listing, Node
from symrel.io.readers.options import Options
from symrel.io.readers.values import Numeral
from symrel.model.errors import InputError, nearest

_STRUCTURE = re.compile(r'"(?:[^"\\\n]++|\\.)*+"?|[\[\]{}\n]')


class Record(dict[str, object]):
    """A JSON object that knows the line it starts on."""

    line: int


def read(text: str, options: Options) -> Listing:
    """The graph of a node-link file."""
    top = _parse(text)
    if isinstance(top, list) and top and isinstance(top[0], Record):  # the records of a data frame
        return Listing([_edge(item, 1, None) for item in top])
    if not isinstance(top, Record):
        raise InputError("node-link JSON must be an object with 'nodes', and 'links' or 'edges'")
    present = [key for key in ("links", "edges") if key in top]
    if not present:
        raise fault(top.line, f"node-link JSON needs 'links' or 'edges'{nearest('links', top)}")
    if len(present) == 2 and top["links"] and top["edges"]:
        raise fault(top.line, "there are both 'links' and 'edges'; keep one")
    # D3's files do not say whether they are directed.
    arc = _is_true(top["directed"]) if "directed" in top else None if options.directions else False
    edges = [_edge(item, top.line, arc) for key in present for item in _list(top, key)]
    if "nodes" in top:
        nodes = _nodes(top, edges)
    else:
        ends = dict.fromkeys(end for edge in edges for end in (edge.u, edge.v))
        nodes = [Node(top.line, end, {}) for end in ends]
        for key in ("n", "N", "num_nodes", "number_of_nodes"):
            if isinstance(top.get(key), Numeral) and top[key] != str(len(nodes)):
                raise fault(
                    top.line,
                    f"{key!r} is {top[key]}, but the edges have {len(nodes)} nodes; list the 'nodes'",
                )
    nodes = [declared_node(*node) for node in nodes]
    return Listing(edges, nodes, by_label=True, simple=top.get("multigraph") in (False, "0", "false"))


def _is_true(value: object) -> bool:
    return value not in (None, False, "0", "false")


def _object_lines(text: str) -> list[int]:
    """The first line of each object, in the order in which they close. Also the check on nesting."""
    line, opened, closed = 1, [], []
    for match in _STRUCTURE.finditer(text):
        token = match[0]
        if token == "\n":
            line += 1
        elif token in ("[", "{"):
            opened.append(line)
            limits.check(len(opened), limits.MAX_DEPTH, "levels of nesting", line)
        elif token in ("]", "}") and opened:
            start = opened.pop()
            if token == "}":
                closed.append(start)
    return closed


def _parse(text: str) -> object:
    lines = iter(_object_lines(text))

    def record(pairs: list[tuple[str, object]]) -> Record:
        result = Record(pairs)
        result.line = next(lines)
        if len(result) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise fault(result.line, f"{shown(key)} is given twice")
        return result

    try:
        return json.loads(
            text, object_pairs_hook=record, parse_int=Numeral, parse_float=Numeral, parse_constant=str
        )
    except json.JSONDecodeError as error:
        raise fault(error.lineno, f"broken JSON at column {error.colno}: {error.msg}") from None


def _list(top: Record, key: str) -> list[object]:
    if not isinstance(items := top[key], list):
        raise fault(top.line, f"{key!r} must be a list")
    return items


def _name(value: object, line: int) -> Hashable:
    if isinstance(value, list):  # how networkx writes a tuple
        return tuple(_name(item, line) for item in value)
    if not isinstance(value, str) or not value.strip():
        raise fault(line, f"a node's name must be text or a number, not {shown(json.dumps(value))}")
    return parse_node(value)


def _rest(item: Record, *taken: str) -> Data:
    return {key: value for key, value in item.items() if key not in taken and value not in (None, "")}


def _edge(item: object, line: int, arc: bool | None) -> Edge:
    if isinstance(item, list) and (len(item) == 2 or (len(item) == 3 and isinstance(item[2], Numeral))):
        weight: Data = {"weight": item[2]} if item[2:] else {}
        return declared_edge(line, _name(item[0], line), _name(item[1], line), weight, arc)
    if isinstance(item, Record):
        line = item.line
        for u, v in (("source", "target"), ("from", "to")):
            if u in item and v in item:
                return declared_edge(line, _name(item[u], line), _name(item[v], line), _rest(item, u, v), arc)
    raise fault(line, "an edge needs 'source' and 'target'")


def _nodes(top: Record, edges: list[Edge]) -> list[Node]:
    items = _list(top, "nodes")
    named = [item for item in items if isinstance(item, Record) and "id" not in item and "name" in item]
    if len(named) == len(items):
        # D3 without ids: the links give positions in the list, or names.
        names = [_name(item["name"], item.line) for item in named]
        by_position = all(isinstance(end, int) for edge in edges for end in (edge.u, edge.v))
        if by_position and any(isinstance(name, int) and name != i for i, name in enumerate(names)):
            raise fault(top.line, "the links may give names or positions; give each node an 'id'")
        return [
            Node(item.line, i if by_position else names[i], {"label": item["name"]} | _rest(item, "name"))
            for i, item in enumerate(named)
        ]
    nodes = []
    for item in items:
        if not isinstance(item, Record):
            nodes.append(Node(top.line, _name(item, top.line), {}))
        elif "id" in item:
            nodes.append(Node(item.line, _name(item["id"], item.line), _rest(item, "id")))
        else:
            raise fault(item.line, "a node needs an 'id'")
    return nodes


def evidence(text: str, options: Options) -> Evidence:
    """A bare list of pairs and a dict of lists are formats of their own."""
    if not re.match(r"""\s*+(?:\{\s*+["'}]|\[\s*+[\[{])""", text[:HEAD]) or ARRAY.fullmatch(text):
        return Evidence.NONE
    others = () if re.search('"(?:nodes|links|edges)"', text) else ("pairs", "colons")
    found = any(evidence_for(name, text, options) is Evidence.PLAIN for name in others)
    return Evidence.NONE if found else Evidence.PLAIN
