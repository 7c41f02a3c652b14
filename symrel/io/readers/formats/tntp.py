"""TNTP, the format of the road networks for traffic assignment: tags such as <NUMBER OF NODES>, then arcs."""

import re

from symrel.io.readers.lines import check_count, content_lines, fault, need, numbered_nodes, whole
from symrel.io.readers.listing import Edge, Listing, counted
from symrel.io.readers.options import Options
from symrel.io.readers.values import exact
from symrel.model.errors import InputError

_COLUMNS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")


def read(text: str, options: Options) -> Listing:
    tags: dict[str, tuple[int, int]] = {}
    edges = []
    for line, content in content_lines(text, "~"):
        if tag := re.match(r"<([^>]*+)>\s*+([^\s~;]*+)", content):
            name = " ".join(tag[1].lower().split())
            if name in ("number of nodes", "number of links", "first thru node"):
                tags[name] = line, whole(tag[2], line)
            continue
        if content.lower().startswith("origin"):
            raise fault(line, "this TNTP file holds trips; the network is in the _net file")
        words = content.partition("~")[0].replace(";", " ").split()
        if words:
            need(words, 2, line, "two nodes")
            data = {name: exact(word, line) for name, word in zip(_COLUMNS, words[2:], strict=False)}
            edges.append(Edge(line, whole(words[0], line), whole(words[1], line), data, True))
    if "number of nodes" not in tags or "number of links" not in tags:
        raise InputError("a TNTP network needs <NUMBER OF NODES> and <NUMBER OF LINKS>")
    (line, n), listing = tags["number of nodes"], Listing(edges)
    check_count(tags["number of links"][1], len(edges), "links", tags["number of links"][0])
    ends = {end for edge in edges for end in (edge.u, edge.v)}
    if all(isinstance(end, int) and 1 <= end <= n for end in ends):
        listing.nodes = numbered_nodes(n, line)
        if n > len(ends):
            listing.remarks.append(
                f"line {line} declares {counted(n - len(ends), 'node')} that no link touches"
            )
    else:  # some networks keep the numbers of the map that they came from
        check_count(n, len(ends), "nodes", line)
    if (first := tags.get("first thru node", (0, 1))[1]) > 1:
        listing.remarks.append(f"paths may pass through the zones below node {first}, though traffic may not")
    return listing
