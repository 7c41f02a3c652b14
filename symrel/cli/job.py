"""What a command works on: its network, and its flags turned into nodes, edges and values."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import networkx as nx

from symrel.cli import builtins
from symrel.io.parse import is_number, parse_node, parse_number, parse_symbol, shown
from symrel.io.readers import read_graph, read_graphs
from symrel.io.report import Name, Report
from symrel.model.errors import InputError, nearest
from symrel.model.network import Edge
from symrel.model.values import Inexact


def node_of(G: nx.Graph, text: str, flag: str) -> Any:
    for node in (parse_node(text), text):
        if node in G:
            return node
    spelled = [
        node
        for node in G
        if isinstance(node, tuple) and ",".join(map(str, node)) == text.strip("()").replace(" ", "")
    ]
    if not spelled:
        raise InputError(f"{flag}: {shown(text)} is not a node of the graph{nearest(text, G)}")
    return spelled[0]


def number(text: str, flag: str) -> Fraction:
    try:
        return parse_number(text)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


class Job:
    """One run of a command. It collects the `report`, and how to draw the figure."""

    def __init__(self, options: dict[str, Any], reading: dict[str, Any]) -> None:
        self.options, self.reading = options, reading
        self.report = Report(digits=options.get("digits") or 15)
        self.draw: Callable[..., object] | None = None
        self.status = 0
        self.notes: list[str] = []  # for standard error, if the command succeeds

    def is_builtin(self, source: str) -> bool:
        return builtins.is_builtin(source) and not os.path.isfile(source)

    def _check_exists(self, source: str) -> None:
        if source != "-" and not os.path.exists(source):
            hint = nearest(source.partition(":")[0], builtins.NAMES)
            raise InputError(
                f"{shown(source)} is neither a file nor a built-in network{hint if 'mean' in hint else ''}"
            )
        if builtins.is_builtin(source):
            self.notes.append(f"the file {shown(source)} was read, not the built-in of that name")

    def read(self, source: str) -> nx.Graph:
        if self.is_builtin(source):
            if builtins.model(source) and self.options["seed"] is None:
                self.notes.append(f"{source} was drawn with --seed 0")
            return builtins.builtin(source, self.options.get("seed"))
        self._check_exists(source)
        return read_graph(source, **self.reading)

    def read_all(self, source: str) -> Iterator[nx.Graph]:
        if self.is_builtin(source):
            return iter([self.running(self.read(source))])
        self._check_exists(source)
        return map(self.running, read_graphs(source, **self.reading))

    def running(self, G: nx.Graph) -> nx.Graph:
        """The network without the links that are down."""
        for u, v, key in self.options["down_key"]:
            G.remove_edge(*self.edge(G, (u, v, key), "--down-key"))
        down = Counter(frozenset(node_of(G, end, "--down") for end in pair) for pair in self.options["down"])
        for ends, times in down.items():
            u, v = [*ends, *ends][:2]
            there = G.number_of_edges(u, v)
            if times > there:
                raise InputError(
                    f"--down: {f'only {there}' if there else 'no'} edge between {u!r} and {v!r} to take out"
                )
            if times < there and any(data != next(iter(G[u][v].values())) for data in G[u][v].values()):
                raise InputError(
                    f"--down: the {there} edges between {u!r} and {v!r} differ; "
                    f"choose with --down-key U V KEY, from the keys {', '.join(map(str, G[u][v]))}"
                )
            G.remove_edges_from([(u, v)] * times)
        return G

    @cached_property
    def G(self) -> nx.Graph:
        return self.running(self.read(self.options["graph"]))

    def terminals_of(self, G: nx.Graph, source: str) -> list[Any] | None:
        given = self.options["terminals"]
        if given and self.options["all_terminals"]:
            raise InputError("give --terminals or --all-terminals, not both")
        if given:
            return [node_of(G, text, "--terminals") for text in given]
        own = self.is_builtin(source) and not self.options["all_terminals"] and G.graph.get("terminals")
        return list(own) if own else None

    @cached_property
    def terminals(self) -> list[Any] | None:
        """The terminals, which the report then names, since a built-in network may bring its own."""
        found = self.terminals_of(self.G, self.options["graph"])
        if not set(found or self.G) <= nx.node_connected_component(self.G, next(iter(found or self.G))):
            self.notes.append("no path joins the terminals, so the network fails whatever its edges do")
        self.report.add("terminals", "all" if found is None else list(map(Name, found)))
        return found

    def edge(self, G: nx.Graph, texts: Sequence[str], flag: str) -> Edge:
        edge = (*(node_of(G, text, flag) for text in texts[:2]), *map(parse_node, texts[2:]))
        if len(edge) not in (2, 2 + G.is_multigraph()) or not G.has_edge(*edge):
            raise InputError(f"{flag}: {edge!r} is not an edge of the graph")
        return edge

    def value(
        self, text: str | None, flag: str, *, own: str | None = None, floats: bool = False, of: Any = None
    ) -> Any:
        """A number, a column, or else a symbol. `own` is the attribute that a built-in network may have.

        With `floats`, decimals ask for an answer in floats, unless --exact is given; fractions never do.
        `of` holds the attributes of each owner, by default of each edge.
        """
        if of is None:
            edges = self.G.edges(keys=True, data=True) if self.G.is_multigraph() else self.G.edges(data=True)
            of = {tuple(edge): data for *edge, data in edges}
        columns = list(dict.fromkeys(name for data in of.values() for name in data))
        if text is None and own is not None:
            if own not in columns or not self.is_builtin(self.options["graph"]):
                raise InputError(f"{flag} is needed: a number, a symbol, or a column{nearest('', columns)}")
            text = own
        if text is None:
            return None
        kind = Inexact if floats and not self.options.get("exact") else Fraction
        if is_number(text):
            return number(text, flag) if "/" in text or text.isdigit() else kind(number(text, flag))
        matches = (
            [text]
            if text in columns
            else [name for name in columns if str(name).casefold() == text.casefold()]
        )
        if len(matches) > 1:
            raise InputError(f"{flag}: {shown(text)} could be the column {matches[0]!r} or {matches[1]!r}")
        if not matches:
            if (symbol := parse_symbol(text)) is None:
                raise InputError(
                    f"{flag}: {shown(text)} is not a number, a symbol or a column{nearest(text, columns)}"
                )
            return symbol
        values = {}
        for owner, data in of.items():
            cell = data.get(matches[0])
            values[owner] = (
                parse_symbol(cell)
                if isinstance(cell, str)
                else kind(cell)
                if type(cell) in (int, Fraction)
                else cell
            )
            if values[owner] is None:
                found = (
                    "no value" if cell is None else f"{shown(cell)}, which is neither a number nor a symbol,"
                )
                raise InputError(f"{flag}: {owner!r} has {found} in the column {matches[0]!r}")
        return values

    def chances(self, *, needed: bool = True) -> dict[str, Any]:
        """--p or --q, as the keyword of a function."""
        given = {
            name: self.value(self.options[name], f"--{name}", floats=True)
            for name in "pq"
            if self.options[name] is not None
        }
        if self.options["exact"] and self.options.get("digits"):
            raise InputError("give --exact or --digits, not both")
        if len(given) > 1 or (needed and not given):
            raise InputError(
                "give exactly one of --p (the chance that an edge works) and --q (that it fails)"
            )
        return given
