"""A user's graph and terminals, checked once and numbered for the engine."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import networkx as nx

from symrel.model.errors import InputError, nearest

Edge = tuple[Any, ...]
Terminals = Iterable[Hashable] | None


class Topology(NamedTuple):
    """Nodes 0..n-1, the two ends of each edge, and the nodes that must be joined."""

    n: int
    ends: Sequence[tuple[int, int]]
    terminals: frozenset[int]

    @property
    def m(self) -> int:
        return len(self.ends)

    def incidence(self) -> list[list[tuple[int, int]]]:
        """For each node, its (neighbour, edge) pairs; loops are left out."""
        around: list[list[tuple[int, int]]] = [[] for _ in range(self.n)]
        for edge, (u, v) in enumerate(self.ends):
            if u != v:
                around[u].append((v, edge))
                around[v].append((u, edge))
        return around

    def part(self, edges: Iterable[int], terminals: Iterable[int] | None = None) -> "Topology":
        """The graph of these edges alone, its nodes numbered afresh; by default all are terminals."""
        number: dict[int, int] = {}
        ends = [
            (number.setdefault(u, len(number)), number.setdefault(v, len(number)))
            for u, v in map(self.ends.__getitem__, edges)
        ]
        marked = number.values() if terminals is None else map(number.__getitem__, terminals)
        return Topology(len(number), ends, frozenset(marked))

    def quotient(self, into: Sequence[int]) -> "Topology":
        """The graph with node v moved onto node into[v]. Edges keep their numbers, some as loops."""
        ends = [(into[u], into[v]) for u, v in self.ends]
        return Topology(self.n, ends, frozenset(into[v] for v in self.terminals))

    def without(self, edges: Iterable[int]) -> "Topology":
        """The graph with these edges cut. They stay as loops, so that the others keep their numbers."""
        ends = list(self.ends)
        for edge in edges:
            ends[edge] = (ends[edge][0], ends[edge][0])
        return self._replace(ends=ends)


@dataclass(frozen=True)
class Network:
    """A topology together with the user's names for its nodes and edges."""

    nodes: tuple[Hashable, ...]
    edges: tuple[Edge, ...]
    topology: Topology

    @cached_property
    def _numbers(self) -> dict[Edge, list[int]]:
        numbers: dict[Edge, list[int]] = {}
        for i, (u, v, *key) in enumerate(self.edges):
            for name in {(u, v), (v, u), (u, v, *key), (v, u, *key)}:
                numbers.setdefault(name, []).append(i)
        return numbers

    def is_edge(self, edge: object) -> bool:
        try:
            return isinstance(edge, tuple | list) and tuple(edge) in self._numbers
        except TypeError:  # a list of lists
            return False

    def number(self, edge: Any) -> int:
        """The number of an edge, given either way round. The key may be left out where it has no rival."""
        if not self.is_edge(edge):
            raise InputError(f"{edge!r} is not an edge of the graph")
        found = self._numbers[tuple(edge)]
        if len(found) > 1:
            raise InputError(
                f"{edge!r} names {len(found)} parallel edges; add the key, as in {self.edges[found[0]]!r}"
            )
        return found[0]

    def named(self, numbers: Iterable[int]) -> frozenset[Edge]:
        return frozenset(map(self.edges.__getitem__, numbers))


class ByEdge(dict[Edge, Any]):
    """A dict by edge that finds an edge either way round."""

    def __missing__(self, edge: Edge) -> Any:
        if isinstance(edge, tuple) and (turned := (*edge[1::-1], *edge[2:])) in self:
            return self[turned]
        raise KeyError(edge)


def check_graph(G: object) -> None:
    if not isinstance(G, nx.Graph):
        raise InputError(f"expected a networkx Graph or MultiGraph, not {type(G).__name__}")
    if G.is_directed():
        raise InputError("the graph is directed; if direction does not matter, pass G.to_undirected()")
    if not len(G):
        raise InputError("the graph has no nodes")


def network(G: nx.Graph, terminals: Terminals = None) -> Network:
    """Check a graph and its terminals, and number them."""
    check_graph(G)
    number = {node: i for i, node in enumerate(G)}
    edges = tuple(iter(G.edges(keys=True) if G.is_multigraph() else G.edges()))  # iter: no counting pass
    ends = tuple((number[edge[0]], number[edge[1]]) for edge in edges)
    if terminals is None:
        marked = frozenset(range(len(number)))
    elif isinstance(terminals, str | bytes) or not isinstance(terminals, Iterable):
        raise InputError(f"terminals must be a collection of nodes, or None for all, not {terminals!r}")
    else:
        listed = list(terminals)
        for node in listed:
            if node not in G:
                raise InputError(f"terminal {node!r} is not a node of the graph{nearest(node, G)}")
        if not listed:
            raise InputError("the set of terminals is empty; None means all nodes")
        marked = frozenset(number[node] for node in listed)
    return Network(tuple(number), edges, Topology(len(number), ends, marked))
