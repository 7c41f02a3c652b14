"""A MATPOWER case: its buses, and its branches in service. The file is a program, and is never run.

The columns are those of MATPOWER's `caseformat`. A branch's id is the number of its row.
"""

import re

from symrel.io.parse import shown
from symrel.io.readers.lines import Rows, content_lines, fault, need
from symrel.io.readers.listing import Edge, Listing, Node, counted
from symrel.io.readers.options import Options
from symrel.io.readers.values import Numeral, exact, number, plain
from symrel.model.errors import InputError

# Each column that is kept: its place, its constant in MATPOWER, and its name here. Not r, x and b,
# which would hide the symbols of those names from --p.
_COLUMNS = {
    "bus": ((1, "bus_type", "type"), (2, "pd", "demand"), (9, "base_kv", "base_kv")),
    "branch": ((2, "br_r", "resistance"), (3, "br_x", "reactance"), (5, "rate_a", "rating")),
}
# The constants for the columns that code may change: all but the buses' numbers and types, the ends and the status.
_VALUES = re.compile(
    r"[pq][dft]|[gb]s|bus_area|zone|v(?:m|a|max|min)|base_kv|br_[rxb]|rate_[abc]|tap|shift|ang(?:min|max)|(?:lam|mu)_\w+"
)
_STATUS, _ISOLATED = 10, 4
_ASSIGNMENT = r"(?:\w++\.)?(bus|branch|dcline|bus3p)[ \t]*+(\([^=]*+)?=(?!=)[ \t]*+(\[?)"


def _code(text: str) -> list[tuple[int, str]]:
    """The lines without comments; a line that ends in ... is joined to the next."""
    lines, depth, pending = [], 0, []
    for line, content in content_lines(text):
        depth = max(depth + (content == "%{") - (content == "%}"), 0)
        if not depth:
            code, continued, _ = re.split("[%#]", content, maxsplit=1)[0].partition("...")
            pending.append(code)
            if not continued:
                lines.append((line, " ".join(pending).lower()))
                pending = []
    return lines


def _matrices(text: str) -> tuple[dict[str, Rows], set[str]]:
    """The rows of each matrix, and the columns that the program goes on to change."""
    matrices: dict[str, Rows] = {}
    changed: set[str] = set()
    rows: Rows | None = None
    start = re.compile(rf"(?:^|[;,])[ \t]*+{_ASSIGNMENT}")
    for line, code in _code(text):
        while code:
            if rows is not None:
                inside, closed, code = code.partition("]")
                rows += [
                    (line, words) for row in inside.split(";") if (words := row.replace(",", " ").split())
                ]
                if closed and code.strip()[:1] not in ("", ";", ","):
                    raise fault(line, f"the matrix is part of a formula; {_RESAVE}")
                rows = None if closed else rows
            elif match := start.search(code[:1000]):
                name, index, opened = match.groups()
                code = code[match.end() :]
                if opened and not index and name not in matrices:
                    rows = matrices[name] = []
                else:
                    changed |= _changed_columns(name, index or "", line)
                    break
            else:
                break
    if rows is not None:
        raise InputError("a matrix is never closed; is the file cut short?")
    return matrices, changed


_RESAVE = "symrel runs no code, so load the case in MATPOWER and write it with savecase"


def _changed_columns(matrix: str, index: str, line: int) -> set[str]:
    columns = set(
        re.findall(r"\w+", index.rpartition(",")[2] if "[" not in index else index.rpartition("[")[2])
    )
    if matrix in _COLUMNS and ("," not in index or not columns or not all(map(_VALUES.fullmatch, columns))):
        raise fault(line, f"the program computes or changes its {matrix} matrix; {_RESAVE}")
    return columns


def _bus(word: str, line: int) -> int:
    if not isinstance(bus := exact(word, line), int):
        raise fault(line, f"{shown(word)} is not the number of a bus")
    return bus


def read(text: str, options: Options) -> Listing:
    matrices, changed = _matrices(text)
    if "bus" not in matrices or "branch" not in matrices:
        raise InputError("a MATPOWER case needs the matrices mpc.bus and mpc.branch")
    if matrices.get("bus3p"):
        raise InputError("this case has three-phase buses (mpc.bus3p), which symrel does not read")
    kept = {
        key: [(i, name) for i, own, name in columns if own not in changed]
        for key, columns in _COLUMNS.items()
    }
    nodes, isolated = [], set()
    for line, words in matrices["bus"]:
        need(words, 2, line, "a bus and its type")
        if number(words[1], line) == _ISOLATED:
            isolated.add(_bus(words[0], line))
        else:
            data = {name: plain(Numeral(words[i])) for i, name in kept["bus"] if i < len(words)}
            nodes.append(Node(line, _bus(words[0], line), data))
    branches, edges = matrices["branch"], []
    for id, (line, words) in enumerate(branches, 1):
        need(words, _STATUS + 1, line, "11 columns or more, of which the last is the status")
        if len(words) != len(branches[0][1]):
            raise fault(line, f"{len(words)} columns, but the first branch has {len(branches[0][1])}")
        u, v = _bus(words[0], line), _bus(words[1], line)
        if number(words[_STATUS], line) > 0 and u not in isolated and v not in isolated:
            data = {name: exact(words[i], line) for i, name in kept["branch"]}
            edges.append(Edge(line, u, v, {"id": id} | data, False, id))
    left_out = [
        (len(branches) - len(edges), "branch out of service", "branches out of service"),
        (len(isolated), "isolated bus (type 4)", "isolated buses (type 4)"),
        (len(matrices.get("dcline", ())), "DC line", "DC lines"),
    ]
    said = ", ".join(counted(*item) for item in left_out if item[0])
    return Listing(edges, nodes, remarks=[f"left out: {said}"] if said else [])
