"""The peers, each given a networkx graph. Every answer is a list of floats, so that all can be compared."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import networkx as nx

P = 0.9
TRAVERSALS = ("greedy", "bfs", "as-is")


def graphillion(traversal: str, G: nx.Graph, terminals: Iterable[Any] | None = None) -> list[float]:
    from graphillion import GraphSet

    # It takes no parallel edges or loops, so those are merged or dropped here, as its users must.
    number = {node: i for i, node in enumerate(G)}
    works = {(number[u], number[v]): 1 - (1 - P) ** G.number_of_edges(u, v) for u, v in G.edges() if u != v}
    GraphSet.set_universe(list(works), traversal=traversal)
    return [GraphSet.reliability(works, [number[node] for node in terminals or G])]


def tutte_points(evaluate: Callable[[int, int], Any]) -> list[float]:
    return [float(evaluate(x, y)) for x, y in ((1, 1), (2, 3), (5, 2))]


def networkx_tutte(G: nx.Graph) -> list[float]:
    T = nx.tutte_polynomial(G)
    return tutte_points(lambda x, y: T.subs({"x": x, "y": y}))


def sage_tutte(G: nx.Graph) -> list[float]:
    import passagemath_flint  # noqa: F401
    import passagemath_graphs  # noqa: F401
    import passagemath_modules  # noqa: F401
    from sage.graphs.graph import Graph
    from sage.graphs.tutte_polynomial import tutte_polynomial

    return tutte_points(tutte_polynomial(Graph(list(nx.convert_node_labels_to_integers(G).edges)), cache={}))


def with_traversals(run: Callable[..., list[float]]) -> dict[str, Callable[..., list[float]]]:
    return {f"Graphillion {traversal}": partial(run, traversal) for traversal in TRAVERSALS}


def graphillion_additions(traversal: str, G: nx.Graph) -> list[float]:
    values = (graphillion(traversal, nx.Graph([*G.edges, pair]))[0] for pair in nx.non_edges(G))
    return sorted(values, reverse=True)


def networkx_removals(G: nx.Graph, runs: int) -> None:
    import random

    for run in range(runs):
        H, edges = G.copy(), list(G.edges)
        random.Random(run).shuffle(edges)
        for edge in edges:
            H.remove_edge(*edge)
            max(map(len, nx.connected_components(H)))
