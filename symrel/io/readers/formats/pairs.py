"""Several edges on a line: `[(1, 2), (2, 3)]`, `{{1,2},{2,3}}`, `1 2, 2 3`, `1,2;2,3` or `1 2 2 3`.

A third item in a group is the edge's weight.
"""

import re

from symrel.io.parse import is_number, parse_node, shown
from symrel.io.readers.formats import HEAD, Evidence
from symrel.io.readers.lines import ARRAY, ASSIGNMENT, content_lines, fault
from symrel.io.readers.listing import Edge, Listing
from symrel.io.readers.options import Options
from symrel.io.readers.shapes import are_neighbours, distinct, is_gapless, is_short, kind, shape
from symrel.io.readers.values import exact

_GROUP = r"[(\[{]([^()\[\]{}]*+)[)\]}]"
_ITEM = r""""([^"]++)"|'([^']++)'|([^\s,;"']++)"""
Group = tuple[int, list[str]]


def _items(text: str) -> list[str]:
    return ["".join(match) for match in re.findall(_ITEM, text)]


def _parts(content: str) -> list[str]:
    """The groups of one line: by brackets, else by the outer one of two separators, else two words each."""
    if re.search(r"[()\[\]{}]", content):
        stray = re.sub(_GROUP, "", content).strip("()[]{},; \t")
        return [""] if stray else re.findall(_GROUP, content)
    for outer, inner in ((";", r"[\s,]"), (r"\s", ","), (",", r"\s")):
        parts = [part.strip() for part in re.split(outer, content) if part.strip()]
        if all(re.search(inner, part.strip(",")) for part in parts) and (len(parts) > 1 or ";" in content):
            return parts
    words = re.findall(r"[^\s,;]+", content)
    if not _is_flat(content):
        return [""]
    return (
        [" ".join(words)]
        if len(words) == 3
        else [" ".join(words[i : i + 2]) for i in range(0, len(words), 2)]
    )


def _is_flat(content: str) -> bool:
    """Whether one kind of separator stands between all the words."""
    return len({gap.strip() for gap in re.findall(r"[\s,;]+", content.strip(",; "))}) < 2


def _lines(text: str) -> list[tuple[int, str]]:
    lines = list(content_lines(text, "#", "%", "//"))
    return [
        (line, re.sub(rf"\A{ASSIGNMENT}(?=[(\[{{])", "", content)) for line, content in lines[:1]
    ] + lines[1:]


def _groups(text: str) -> list[Group]:
    groups = []
    for line, content in _lines(text):
        for items in map(_items, _parts(content)):
            if len(items) != 2 and not (len(items) == 3 and is_number(items[2])):
                raise fault(line, f"{shown(content)} is not a list of pairs such as (1, 2), (2, 3)")
            groups.append((line, items))
    return groups


def read(text: str, options: Options) -> Listing:
    return Listing(
        [
            Edge(line, parse_node(u), parse_node(v), {"weight": exact(rest[0], line)} if rest else {})
            for line, (u, v, *rest) in _groups(text)
        ]
    )


def evidence(text: str, options: Options) -> Evidence:
    top = [content for _, content in _lines(text[:HEAD])][:2]
    bracketed = bool(top) and top[0][0] in "([{"
    flat = bool(top) and _is_flat(top[0])
    if not bracketed and (not top or len(_parts(top[0])) < 2 or (flat and len(top) > 1)):
        return Evidence.NONE
    groups = _groups(text)
    pairs = [(items[0], items[1]) for _, items in groups]
    if not pairs or len({len(items) for _, items in groups}) > 1:
        return Evidence.NONE
    if bracketed:
        rows = [items for _, items in groups]
        if ARRAY.fullmatch(text) and (len(rows[0]) > 2 or len(rows) < 3 or are_neighbours(rows)):
            return Evidence.NONE  # it is judged as a table, which may be a matrix
        if len(rows) == 3 and rows == [list(column) for column in zip(*rows, strict=True)]:
            return Evidence.NONE  # a symmetric matrix
        if re.match(r"[(\[{]\s*+[(\[{]", "".join(top)) or (len(top) == 1 and len(pairs) > 2):
            return Evidence.PLAIN
        # Two tuples on each line are an edge between nodes such as (0, 1).
        return Evidence.NONE if len(top) > 1 and len(_parts(top[0])) == 2 else Evidence.SOME
    names = [name for pair in pairs for name in pair]
    if kind(names) == "decimal" or (kind(names) == "name" and any(map(is_number, names)) and flat):
        return Evidence.NONE
    if len(groups) == len(groups[0][1]) == 3 and all(items[i] == "0" for i, (_, items) in enumerate(groups)):
        return Evidence.SOME  # the diagonal of a matrix
    if flat:
        likely = (
            len(pairs) > 2 or shape(pairs).connected or (kind(names) == "whole" and is_gapless(set(names)))
        )
        return Evidence.SOME if likely else Evidence.NONE
    # In "Bus 1,Bus 2" the words are parts of names, and then none stands both first and second.
    likely = all(map(is_short, names)) or not {u for u, _ in pairs}.isdisjoint(v for _, v in pairs)
    if len(top) > 1:
        return Evidence.SOME if likely and distinct(pairs) else Evidence.NONE
    if len(pairs) > 2:
        return Evidence.PLAIN if likely else Evidence.SOME
    return Evidence.SOME if likely or shape(pairs).connected else Evidence.NONE
