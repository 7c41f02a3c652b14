"""Which format a file is in. The content decides, because extensions are often wrong or absent."""

import re

from symrel.io.readers import graph6
from symrel.model.errors import InputError

_EXTENSIONS = {".gml": "gml", ".graphml": "graphml", ".json": "json", ".g6": "graph6", ".s6": "sparse6"}
_PACKED = (
    (b"\x1f\x8b", "a gzip archive; unpack it first"),
    (b"\xfd7zXZ", "an xz archive; unpack it first"),
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Office file; save it as plain xlsx or CSV"),
    (b"%PDF-", "a PDF document, not a network"),
)
# These would otherwise pass for edge lists, and give the wrong network.
_FOREIGN = {
    "Matrix Market": r"\A%%MatrixMarket",
    "Pajek": r"(?im)^\*vertices +\d",
    "Graphviz DOT": r"(?m)^(?:strict +)?(?:di)?graph\b[^\n{,;]{0,80}\n?\{",
    "DIMACS": r"(?m)^p +(?:edge|col|sp|max|min|tw) +\d+ +\d",
}


def refuse_packed(data: bytes) -> None:
    """Name the common binary files, which says more than that they are binary."""
    for magic, what in _PACKED:
        if data.startswith(magic):
            raise InputError(f"this is {what}")


def is_graph6(lines: list[str], suffix: str) -> bool:
    """Whether a file with these first non-blank lines is a graph6 or sparse6 stream."""
    if suffix in (".g6", ".s6"):
        return True
    if suffix in (".csv", ".tsv", ".json") or not lines or not graph6.is_code(lines[0]):
        return False
    # A one-word title can be valid graph6, but the row under it is not one word.
    return all(re.fullmatch(r"(?:>>\w+<<)?[:;&]?[?-{}~|]+", line) for line in lines[1:])


def text_format(text: str, suffix: str) -> str:
    """The format of a text file; "csv" stands for any table."""
    head = text[:100_000].lstrip()
    if re.match(r"<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml|html|gexf)", head, re.IGNORECASE):
        return "graphml"
    if re.match(r"""\{\s*+["'}]|\[\s*+[\[{]""", head):
        return "json"
    if re.search(r'(?m)^(?:Creator +"[^"\n]*+" *+)?[ \t]*+graph\s*+\[', head):
        return "gml"
    if is_graph6([line.strip() for line in head.split("\n") if line.strip()][:2], suffix):
        return "graph6"
    for name, pattern in _FOREIGN.items():
        if re.search(pattern, head):
            raise InputError(f"this is a {name} file, which symrel does not read; save it as GraphML or CSV")
    return _EXTENSIONS.get(suffix, "csv")
