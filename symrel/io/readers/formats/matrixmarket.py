"""Matrix Market: a square matrix, by coordinates or column by column, as the adjacency of the nodes 1..n."""

from collections.abc import Iterator

from symrel.io.readers.adjacency import Entry, from_matrix
from symrel.io.readers.lines import (
    Rows,
    check_count,
    content_lines,
    fault,
    need,
    numbered,
    numbered_nodes,
    whole,
)
from symrel.io.readers.listing import Listing, Node
from symrel.io.readers.options import Options
from symrel.io.readers.values import number
from symrel.model.errors import InputError

_BANNER = (
    ("matrix",),
    ("coordinate", "array"),
    ("real", "double", "integer", "pattern"),
    ("general", "symmetric"),
)


def _coordinates(rows: Rows, nodes: list[Node], pattern: bool) -> Iterator[Entry]:
    for line, words in rows:
        need(words, 3 - pattern, line, "a row, a column" + ("" if pattern else " and a value"))
        u, v = (numbered(nodes, word, line).id for word in words[:2])
        yield line, u, v, 1 if pattern else number(words[2], line)


def _array(rows: Rows, n: int, symmetric: bool, top: int) -> Iterator[Entry]:
    cells = [(line, word) for line, words in rows for word in words]
    check_count(n * (n + 1) // 2 if symmetric else n * n, len(cells), "entries", top)
    places = ((i, j) for j in range(1, n + 1) for i in range(j if symmetric else 1, n + 1))
    return ((line, i, j, number(word, line)) for (line, word), (i, j) in zip(cells, places, strict=True))


def read(text: str, options: Options) -> Listing:
    banner = text.lstrip().partition("\n")[0].lower().split()[1:]
    if len(banner) != 4 or any(word not in known for word, known in zip(banner, _BANNER, strict=True)):
        known = ", then ".join(" or ".join(words) for words in _BANNER)
        raise InputError(f"line 1: the banner of a network in Matrix Market must say {known}")
    _, storage, field, symmetry = banner
    (top, sizes), *rows = [(line, content.split()) for line, content in content_lines(text, "%")] or [(1, [])]
    need(sizes, 2 + (storage == "coordinate"), top, "the size of the matrix")
    if (n := whole(sizes[0], top)) != whole(sizes[1], top):
        raise fault(top, f"an adjacency matrix must be square, and this is {n} by {sizes[1]}")
    nodes, half = numbered_nodes(n, top), symmetry == "symmetric"
    if storage == "coordinate":
        check_count(whole(sizes[2], top), len(rows), "entries", top)
        stored = _coordinates(rows, nodes, field == "pattern")
    else:
        stored = _array(rows, n, half, top)
    entries = [entry for entry in stored if entry[3]]
    meaning = options.entries or ("weights" if field in ("real", "double") else None)
    places = {(u, v) for _, u, v, _ in entries}
    for line, u, v, _ in entries:
        if half and u != v and (v, u) in places:
            raise fault(line, f"a symmetric matrix lists one triangle, but {u} {v} is in both")
    listing = Listing(from_matrix(entries, meaning, options.keeps, half), nodes)
    values = {entry[3] for entry in entries}
    if meaning and not options.entries and values - {1} and all(x.denominator == 1 and x > 0 for x in values):
        listing.remarks.append("the entries were read as weights; if they count edges, give --entries counts")
    return listing
