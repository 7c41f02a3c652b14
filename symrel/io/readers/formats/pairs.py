"""Several edges on a line: `[(1, 2), (2, 3)]`, `{{1,2},{2,3}}`, `1 2, 2 3`, `1,2;2,3` or `1 2 2 3`.

A third item in a group is the edge's weight. Whatever stands in brackets is read by `pasted`.
"""

import re

from symrel.io.parse import is_number, parse_node, shown
from symrel.io.readers.formats import HEAD, Evidence, pasted
from symrel.io.readers.lines import Rows, content_lines, fault
from symrel.io.readers.listing import Edge, Listing, distinct
from symrel.io.readers.literals import ARRAY, body_of
from symrel.io.readers.options import Options
from symrel.io.readers.shapes import are_neighbours, is_gapless, is_short, shape
from symrel.io.readers.values import edge_values, kind

# A call has more brackets, quotes or lines inside its own, as a title such as "Graph(s) of 2024" has not.
_BRACKETED = rf"""[(\[{{]|(?P<call>{pasted.CALL}.[^)\]]*?[(\[{{'"\n])"""
_ITEM = r""""([^"]++)"|'([^']++)'|([^\s,;"']++)"""


def _items(text: str) -> list[str]:
    return ["".join(match) for match in re.findall(_ITEM, text)]


def _parts(content: str) -> list[str]:
    """The groups of one line: by the outer one of two separators, else two words each."""
    if re.search(r"[()\[\]{}]", content):
        return [""]
    for outer, inner in ((";", r"[\s,]"), (r"\s", ","), (",", r"\s")):
        parts = [part.strip() for part in re.split(outer, content) if part.strip()]
        if all(re.search(inner, part.strip(",")) for part in parts) and (len(parts) > 1 or ";" in content):
            return parts
    words = re.findall(r"[^\s,;]+", content)
    if not _is_flat(content):
        return [""]
    size = 3 if len(words) == 3 else 2
    return [" ".join(words[i : i + size]) for i in range(0, len(words), size)]


def _is_flat(content: str) -> bool:
    """Whether one kind of separator stands between all the words."""
    return len({gap.strip() for gap in re.findall(r"[\s,;]+", content.strip(",; "))}) < 2


def _groups(text: str) -> Rows:
    groups = []
    for line, content in content_lines(text, "#", "%", "//"):
        for items in map(_items, _parts(content)):
            if len(items) != 2 and not (len(items) == 3 and is_number(items[2])):
                raise fault(line, f"{shown(content)} is not a list of pairs such as (1, 2), (2, 3)")
            groups.append((line, items))
    return groups


def read(text: str, options: Options) -> Listing:
    if re.match(_BRACKETED, body_of(text)):
        return pasted.read(text)
    edges = []
    for line, (u, v, *rest) in _groups(text):
        edges.append(Edge(line, parse_node(u), parse_node(v), edge_values(["weight"], rest, line)))
    return Listing(edges)


def _in_brackets(text: str) -> Evidence:
    """The rivals are matrices, lists of neighbours, and edge lists whose nodes are tuples."""
    listing, lines = pasted.read(text), body_of(text).strip().split("\n")
    edges, ends = listing.edges, [end for edge in listing.edges for end in edge[1:3]]
    if listing.nodes or any(edge.arc is not None for edge in edges):
        return Evidence.PLAIN
    rows = [[*map(str, (edge.u, edge.v, *edge.data.values()))] for edge in edges]
    labels = {str(edge.data["label"]) for edge in edges if "label" in edge.data}
    ragged = len(set(map(len, rows))) > 1 and not re.search("None|:", text)  # as lists of neighbours are
    if not edges or ragged or not labels.isdisjoint(map(str, ends)):
        return Evidence.NONE
    if ARRAY.fullmatch(text) and not isinstance(ends[0], tuple):
        if max(map(len, rows)) > 2 or len(rows) < 3 or are_neighbours(rows):
            return Evidence.NONE  # it is judged as a table, which may be a matrix
    elif len(rows) == 3 and rows == [list(column) for column in zip(*rows, strict=False)]:
        return Evidence.NONE  # a symmetric matrix
    if re.match(r"[(\[{]\s*+[(\[{]", body_of(text)) or (len(lines) == 1 and len(edges) > 2):
        return Evidence.PLAIN
    # Two tuples on each line are an edge between nodes such as (0, 1).
    beside = sum(edge.line == edges[0].line for edge in edges)
    return Evidence.NONE if len(lines) > 1 and beside == 2 else Evidence.SOME


def evidence(text: str, options: Options) -> Evidence:
    if start := re.match(_BRACKETED, body_of(text)):
        return Evidence.PLAIN if start["call"] else _in_brackets(text)
    top = [content for _, content in content_lines(text[:HEAD], "#", "%", "//")][:2]
    flat = bool(top) and _is_flat(top[0])
    if not top or len(_parts(top[0])) < 2 or (flat and len(top) > 1):
        return Evidence.NONE
    groups = _groups(text)
    pairs = [(items[0], items[1]) for _, items in groups]
    if not pairs or len({len(items) for _, items in groups}) > 1:
        return Evidence.NONE
    names = [name for pair in pairs for name in pair]
    if kind(names) == "decimal" or (kind(names) == "name" and any(map(is_number, names)) and flat):
        return Evidence.NONE
    if len(groups) == len(groups[0][1]) == 3 and all(items[i] == "0" for i, (_, items) in enumerate(groups)):
        return Evidence.SOME  # the diagonal of a matrix
    if flat:
        numbered = kind(names) == "whole" and is_gapless(set(names))
        return Evidence.SOME if numbered or len(pairs) > 2 or shape(pairs).connected else Evidence.NONE
    # In "Bus 1,Bus 2" the words are parts of names, and then none stands both first and second.
    likely = all(map(is_short, names)) or not {u for u, _ in pairs}.isdisjoint(v for _, v in pairs)
    if len(top) > 1:
        return Evidence.SOME if likely and distinct(pairs) else Evidence.NONE
    if len(pairs) > 2:
        return Evidence.PLAIN if likely else Evidence.SOME
    return Evidence.SOME if likely or shape(pairs).connected else Evidence.NONE
