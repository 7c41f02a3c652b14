"""GML. The reader of networkx refuses repeated labels and undeclared parallel edges, and rounds decimals."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from symrel.io.parse import parse_node, shown
from symrel.io.readers import limits
from symrel.io.readers.formats.records import declared_edge, declared_node
from symrel.io.readers.lines import fault, located
from symrel.io.readers.listing import Data, Listing
from symrel.io.readers.options import Options
from symrel.io.readers.values import Numeral
from symrel.model.errors import InputError

_TOKEN = re.compile(r'#[^\n]*+|"[^"]*+"|[\[\]"]|[^\s\[\]"]++')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_FLAGS = ("directed", "multigraph")


class Entry(NamedTuple):
    line: int
    key: str
    value: "str | list[Entry]"


def read(text: str, options: Options) -> Listing:
    """The one graph of a GML file."""
    graphs = [entry for entry in _parse(text) if entry.key == "graph"]
    if not graphs:
        raise InputError("there is no 'graph [ ... ]' in this GML file")
    if len(graphs) > 1:
        raise fault(graphs[1].line, "a second graph; a GML file must hold one")
    entries = _block(graphs[0])
    said = {key: str(value).lower() not in ("0", "false") for _, key, value in entries if key in _FLAGS}
    # GML is undirected unless it says otherwise, but files that list arcs often forget to.
    directed = said.get("directed", None if options.directions == "merge" else False)
    nodes, edges = [], []
    for entry in entries:
        if entry.key == "node":
            data = _attributes(_block(entry))
            nodes.append(declared_node(entry.line, _take(data, "id", entry), data))
        elif entry.key == "edge":
            data = _attributes(_block(entry))
            u, v = _take(data, "source", entry), _take(data, "target", entry)
            edges.append(declared_edge(entry.line, u, v, data, data.get("directed") == "1" or directed))
    return Listing(edges, nodes, by_label=True, simple=said.get("multigraph") is False)


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    for line, match in located(_TOKEN.finditer(text)):
        if match[0] == '"':
            raise fault(line, "a quote is never closed")
        if match[0][0] != "#":
            yield line, match[0]


def _parse(text: str) -> list[Entry]:
    stack: list[list[Entry]] = [[]]
    tokens = _tokens(text)
    for line, key in tokens:
        if key == "]" and len(stack) > 1:
            stack.pop()
            continue
        if not _KEY.fullmatch(key):
            raise fault(line, f"expected a GML key, found {shown(key)}")
        _, value = next(tokens, (line, "]"))
        if value == "]":
            raise fault(line, f"{shown(key)} has no value")
        if value == "[":
            block: list[Entry] = []
            stack[-1].append(Entry(line, key, block))
            stack.append(block)
            limits.check(len(stack) - 1, limits.MAX_DEPTH, "levels of nesting", line)
        elif value[0] == '"':
            # Only whole references: html.unescape alone would also change the "&copy" of an address.
            value = re.sub(r"&#?\w{1,32};", lambda match: html.unescape(match[0]), value[1:-1])
            stack[-1].append(Entry(line, key, value))
        else:
            stack[-1].append(Entry(line, key, Numeral(value)))
    if len(stack) > 1:
        entry = stack[-2][-1]
        raise fault(entry.line, f"the '[' of {shown(entry.key)} is never closed; is the file cut short?")
    return stack[0]


def _block(entry: Entry) -> list[Entry]:
    if isinstance(entry.value, str):
        raise fault(entry.line, f"expected '[' after {shown(entry.key)}")
    return entry.value


def _attributes(block: list[Entry]) -> Data:
    """A repeated key is a list."""
    found: dict[str, list[object]] = {}
    for _, key, value in block:
        values = found.setdefault(key, [])
        if value != "_networkx_list_start":
            values.append(value if isinstance(value, str) else _attributes(value))
    return {key: values[0] if len(values) == 1 else values for key, values in found.items()}


def _take(data: Data, key: str, entry: Entry) -> int | str:
    value = data.pop(key, None)
    if not isinstance(value, str):
        raise fault(entry.line, f"this {entry.key} needs exactly one {key!r}")
    return parse_node(value)
