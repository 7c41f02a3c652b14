"""GraphML, read with expat: it gives line numbers, and lets us refuse entities before they expand."""

from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

import networkx as nx

from symrel.io.parse import parse_node, shown
from symrel.io.readers import limits
from symrel.io.readers.network import Edge, Node, build_declared
from symrel.io.readers.values import Numeral
from symrel.model.errors import InputError, nearest


@dataclass(slots=True)
class Element:
    line: int
    tag: str
    attributes: dict[str, str]
    children: list["Element"] = field(default_factory=list)
    text: list[str] = field(default_factory=list)

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def need(self, name: str) -> str:
        if name not in self.attributes:
            raise InputError(f"line {self.line}: <{self.tag}> has no {name!r}")
        return self.attributes[name]


def read_graphml(text: str, directions: str | None) -> nx.Graph:
    """The one graph of a GraphML file."""
    root = _parse(text)
    if root.tag != "graphml":
        raise InputError(f"line {root.line}: this XML is not GraphML: its root is {shown(root.tag)}")
    graphs = root.all("graph")
    if not graphs:
        raise InputError("there is no <graph> in this GraphML file")
    if len(graphs) > 1:
        raise InputError(f"line {graphs[1].line}: a second graph; a GraphML file must hold one")
    graph = graphs[0]
    keys = {key.need("id"): key for key in root.all("key")}
    defaults = {tag: _defaults(keys, tag) for tag in ("node", "edge")}
    filled = sum(len(defaults.get(child.tag, ())) for child in graph.children)
    limits.check(filled, limits.MAX_CELLS, "default values")
    by_default = graph.attributes.get("edgedefault", "").strip().lower() == "directed"
    nodes, edges, directed = [], [], None
    for element in graph.children:
        if element.tag == "hyperedge" or element.all("graph"):
            raise InputError(f"line {element.line}: hyperedges and nested graphs (groups) are not supported")
        if element.tag not in defaults:
            continue
        data = defaults[element.tag] | _data(element, keys)
        if element.tag == "node":
            if data.get("id") == element.need("id"):
                del data["id"]
            nodes.append(Node(element.line, parse_node(element.need("id")), data))
        else:
            own = element.attributes.get("directed")
            if by_default if own is None else own.strip().lower() in ("true", "1"):
                directed = directed or (graph if own is None else element).line
            u, v = parse_node(element.need("source")), parse_node(element.need("target"))
            edges.append(Edge(element.line, u, v, data))
    return build_declared(nodes, edges, directed, directions)


def _parse(text: str) -> Element:
    body = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(body))
    parser = expat.ParserCreate()
    parser.buffer_text = True
    stack = [Element(0, "", {})]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(parser.CurrentLineNumber + skipped, tag.rpartition(":")[2], attributes)
        limits.check(len(stack), limits.MAX_DEPTH, "levels of nesting", element.line)
        stack[-1].children.append(element)
        stack.append(element)

    def refuse(*_: object) -> None:
        line = parser.CurrentLineNumber + skipped
        raise InputError(f"line {line}: XML entities and attribute declarations are not allowed")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: stack.pop()
    parser.CharacterDataHandler = lambda piece: stack[-1].text.append(piece)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = parser.AttlistDeclHandler = refuse
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        raise InputError(
            f"line {error.lineno + skipped}: broken XML: {expat.ErrorString(error.code)}"
        ) from None
    return stack[0].children[0]


def _name(key: Element) -> str:
    return key.attributes.get("attr.name", key.attributes["id"])


def _value(element: Element, key: Element) -> Any:
    text = "".join(element.text).strip()
    kind = key.attributes.get("attr.type", "string")
    if kind == "boolean":
        return {"true": True, "1": True, "false": False, "0": False}.get(text.lower(), text)
    return text if kind == "string" else Numeral(text)


def _defaults(keys: dict[str, Element], tag: str) -> dict[str, Any]:
    return {
        _name(key): value
        for key in keys.values()
        if key.attributes.get("for", "all") in (tag, "all")
        for default in key.all("default")
        if (value := _value(default, key)) != ""
    }


def _data(element: Element, keys: dict[str, Element]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    drawn: dict[str, Any] = {}
    for item in element.all("data"):
        name = item.need("key")
        if name not in keys:
            raise InputError(f"line {item.line}: the key {shown(name)} is not declared{nearest(name, keys)}")
        key = keys[name]
        if item.children:
            _add_drawing(item, drawn)
        elif _name(key) in data:
            raise InputError(f"line {item.line}: {shown(_name(key))} is given twice")
        elif (value := _value(item, key)) != "":
            data[_name(key)] = value
    return drawn | data


def _add_drawing(element: Element, data: dict[str, Any]) -> None:
    """The label and the position that yEd keeps inside its drawing instructions."""
    for child in element.children:
        if child.tag in ("NodeLabel", "EdgeLabel") and (label := "".join(child.text).strip()):
            data.setdefault("label", label)
        elif child.tag == "Geometry":
            data.update({axis: Numeral(child.attributes[axis]) for axis in "xy" if axis in child.attributes})
        _add_drawing(child, data)
