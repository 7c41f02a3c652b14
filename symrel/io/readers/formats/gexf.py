"""GEXF, the format of Gephi."""

from symrel.io.parse import parse_node, shown
from symrel.io.readers import limits, xmltree
from symrel.io.readers.lines import fault
from symrel.io.readers.listing import Data, Edge, Listing, Node
from symrel.io.readers.options import Options
from symrel.io.readers.values import Numeral, edge_value, exact, plain, typed_text
from symrel.io.readers.xmltree import Element
from symrel.model.errors import nearest


class _Attributes:
    """The attributes that a file declares for its nodes, or for its edges."""

    def __init__(self, graph: Element, owner: str) -> None:
        groups = [group for group in graph.all("attributes") if group.word("class") == owner]
        self.declared = {item.need("id"): item for group in groups for item in group.all("attribute")}
        self.defaults = dict(
            self._entry(item, default.text)
            for item in self.declared.values()
            for default in item.all("default")
        )
        limits.check(
            len(self.defaults) * len(graph.all(owner + "s", owner)), limits.MAX_CELLS, "default values"
        )

    @staticmethod
    def _entry(declared: Element, text: str) -> tuple[str, object]:
        return declared.attributes.get("title", declared.need("id")), typed_text(text, declared.word("type"))

    def of(self, element: Element) -> Data:
        data: Data = {"label": element.attributes["label"]} if element.attributes.get("label") else {}
        given: Data = {}
        for item in element.all("attvalues", "attvalue"):
            id = item.attributes.get("for") or item.need("id")  # the second is that of GEXF 1.0
            if id not in self.declared:
                hint = nearest(id, self.declared)
                raise fault(item.line, f"the attribute {shown(id)} is not declared{hint}")
            name, value = self._entry(self.declared[id], item.need("value"))
            if given.setdefault(name, value) != value:
                raise fault(item.line, f"{shown(name)} has several values; export one moment")
        return data | self.defaults | given


def read(text: str, options: Options) -> Listing:
    graph = xmltree.parse(text, "gexf", "GEXF").one("graph")
    of_node, of_edge = _Attributes(graph, "node"), _Attributes(graph, "edge")
    nodes, edges = [], []
    for node in graph.all("nodes", "node"):
        if node.all("nodes") or node.all("edges") or node.all("parents") or "pid" in node.attributes:
            raise fault(node.line, "nested nodes (hierarchies) are not supported")
        data = of_node.of(node)
        for place in (child.attributes for child in node.children if child.tag == "position"):
            data |= {axis: Numeral(place[axis]) for axis in "xy" if axis in place}
        nodes.append(Node(node.line, parse_node(node.need("id")), {key: plain(x) for key, x in data.items()}))
    for edge in graph.all("edges", "edge"):
        data = {key: edge_value(x, edge.line) for key, x in of_edge.of(edge).items()}
        if "weight" in edge.attributes:
            data["weight"] = exact(edge.attributes["weight"], edge.line)
        if "id" in edge.attributes:
            data["id"] = parse_node(edge.attributes["id"])
        key = data.pop("networkx_key", data.get("id"))
        arc = (edge.word("type") or graph.word("defaultedgetype")) == "directed"
        u, v = parse_node(edge.need("source")), parse_node(edge.need("target"))
        edges.append(Edge(edge.line, u, v, data, arc, None if key is None else parse_node(str(key))))
    remarks = ["the graph changes with time; all its nodes and edges were read"] * (
        graph.word("mode") == "dynamic"
    )
    return Listing(edges, nodes, by_label=True, remarks=remarks)
