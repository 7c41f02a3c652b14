"""Ready-made families. In each, n is the number of copies of the cell, whose nodes are 0, 1, ... or "hub"."""

import networkx as nx

from symrel.exact.family import Family
from symrel.model.values import whole_number

__all__ = ["cycle", "cylinder", "fan", "grid", "k4_ladder", "ladder", "path", "prism", "wheel"]


def grid(width: int, *, cyclic: bool = False) -> Family:
    """The width x n grid.

    >>> grid(3).graph(3).number_of_edges()
    12
    """
    cell = nx.path_graph(whole_number(width, "width", 1))
    return Family(cell, [(v, v) for v in cell], cyclic=cyclic)


def cylinder(width: int, *, cyclic: bool = False) -> Family:
    """A tube of n rings of `width` nodes; a torus if cyclic. A ring of two is a double edge, of one a loop.

    >>> cylinder(3).graph(2).number_of_edges()
    9
    """
    cell = nx.MultiGraph([(v, (v + 1) % width) for v in range(whole_number(width, "width", 1))])
    return Family(cell, [(v, v) for v in cell], cyclic=cyclic)


def path() -> Family:
    """The path of n nodes.

    >>> path().reliability()[4]
    p**3
    """
    return grid(1)


def cycle() -> Family:
    """The cycle of n nodes.

    >>> cycle().tutte()[3]
    x**2 + x + y
    """
    return grid(1, cyclic=True)


def ladder() -> Family:
    """The ladder of n rungs.

    >>> ladder().reliability().recurrence.order
    2
    """
    return grid(2)


def prism() -> Family:
    """The ladder of n rungs, closed into a ring.

    >>> nx.is_isomorphic(nx.Graph(prism().graph(4)), nx.cubical_graph())
    True
    """
    return grid(2, cyclic=True)


def fan() -> Family:
    """A path of n nodes, each joined to a hub.

    >>> fan().graph(3).degree("hub")
    3
    """
    return Family(nx.Graph([(0, "hub")]), [(0, 0)], shared=["hub"])


def wheel() -> Family:
    """A cycle of n nodes, each joined to a hub.

    >>> wheel().tutte()[3].subs({"x": 1, "y": 1})
    16
    """
    return Family(nx.Graph([(0, "hub")]), [(0, 0)], shared=["hub"], cyclic=True)


def k4_ladder() -> Family:
    """The ladder of n rungs with both diagonals in each square.

    >>> k4_ladder().graph(2).number_of_edges()
    6
    """
    return Family(nx.path_graph(2), [(0, 0), (0, 1), (1, 0), (1, 1)])
