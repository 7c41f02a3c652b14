"""Pajek: `*Vertices n`, then `*Edges`, `*Arcs`, `*Edgeslist`, `*Arcslist` or `*Matrix` on the nodes 1..n."""

from itertools import takewhile

from symrel.io.parse import is_number, shown
from symrel.io.readers import limits
from symrel.io.readers.adjacency import Entry, from_matrix
from symrel.io.readers.lines import (
    Rows,
    check_count,
    content_lines,
    fault,
    need,
    numbered,
    numbered_nodes,
    quoted_words,
    whole,
)
from symrel.io.readers.listing import Data, Edge, Listing, Node, undirected_unless_mirrored
from symrel.io.readers.options import Options
from symrel.io.readers.values import edge_values, exact, node_values, number
from symrel.model.errors import InputError

_ASIDE = ("partition", "vector", "permutation", "cluster", "hierarchy")  # what else a project file holds


def _sections(text: str) -> list[tuple[int, str, list[str], Rows]]:
    """The line, name, arguments and rows of each section of the network."""
    sections: list[tuple[int, str, list[str], Rows]] = []
    aside = False
    for line, content in content_lines(text, "%", "#"):
        if content.startswith("*"):
            name, *arguments = content[1:].lower().split() or [""]
            aside = name in _ASIDE or (aside and name != "network")
            if not aside and name != "network":
                sections.append((line, name, arguments, []))
        elif sections and not aside:
            sections[-1][3].append((line, quoted_words(content)))
    if not sections or sections[0][1] != "vertices":
        raise InputError("a Pajek file starts with *Vertices")
    return sections


def _edge(line: int, words: list[str], nodes: list[Node], arc: bool) -> Edge:
    need(words, 2, line, "two nodes")
    u, v, *rest = words
    data: Data = {"weight": exact(rest.pop(0), line)} if rest and is_number(rest[0]) else {}
    data |= edge_values(rest[::2], rest[1::2], line)
    return Edge(line, numbered(nodes, u, line).id, numbered(nodes, v, line).id, data, arc or None)


def _matrix(top: int, rows: Rows, n: int, first_mode: int, options: Options) -> list[Edge]:
    """A two-mode network has a row for each node of the first mode, and a column for each of the second."""
    cells = [(line, word) for line, words in rows for word in words]
    width = n - first_mode
    check_count((first_mode or n) * width, len(cells), "entries", top)
    entries: list[Entry] = [
        (line, i // width + 1, first_mode + i % width + 1, value)
        for i, (line, word) in enumerate(cells)
        if word != "0" and (value := number(word, line))
    ]
    meaning = options.entries or "weights"
    return from_matrix(entries, meaning, options.keeps, half=bool(first_mode))


def read(text: str, options: Options) -> Listing:
    (top, _, sizes, rows), *sections = _sections(text)
    need(sizes, 1, top, "the number of vertices")
    nodes, edges = numbered_nodes(whole(sizes[0], top), top), []
    for line, words in rows:
        data = numbered(nodes, words[0], line).data
        data.update(zip(["label"], words[1:], strict=False))
        data.update(node_values("xy", takewhile(is_number, words[2:4])))
    if not sections:
        raise InputError("there is no *Edges or *Arcs in this Pajek file; is it cut short?")
    for line, name, _, rows in sections:
        arc = name.startswith("arcs")
        if name in ("edges", "arcs"):
            edges += [_edge(line, words, nodes, arc) for line, words in rows]
        elif name in ("edgeslist", "arcslist"):
            edges += [_edge(line, [u, v], nodes, arc) for line, (u, *rest) in rows for v in rest]
        elif name == "matrix":
            edges += _matrix(line, rows, len(nodes), whole(sizes[1], top) if sizes[1:] else 0, options)
        elif name == "vertices":
            raise fault(line, "a second network; a Pajek file must hold one")
        else:
            raise fault(line, f"{shown('*' + name)} is not a section of a Pajek network")
        limits.check(len(edges), limits.MAX_EDGES, "edges", line)
    return Listing(undirected_unless_mirrored(edges), nodes, by_label=True)
