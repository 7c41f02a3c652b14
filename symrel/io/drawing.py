"""A picture of a network."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import networkx as nx

from symrel.io.charts import Axes, axes
from symrel.model import network as model
from symrel.model.errors import InputError, TooLargeError
from symrel.model.network import Edge, Terminals
from symrel.model.values import by_number

MAX_EDGES, MAX_NAMED = 20_000, 70
MARKED, TERMINAL = "#d55e00", "#f0c040"


def _coordinates(data: Mapping[str, Any]) -> tuple[complex, bool] | None:
    """A node's place, and whether that is on the globe."""
    lower = {str(key).lower(): value for key, value in data.items()}
    for x, y in (("longitude", "latitude"), ("lon", "lat"), ("x", "y")):
        if isinstance(lower.get(x), Real) and isinstance(lower.get(y), Real):
            return complex(lower[x], lower[y]), x != "x"
    place = lower.get("pos")
    if (
        isinstance(place, Iterable)
        and len(pair := list(place)) == 2
        and all(isinstance(x, Real) for x in pair)
    ):
        return complex(*pair), False
    return None


def _layout(G: nx.Graph) -> dict[Any, complex]:
    found = {
        node: place
        for node, data in G.nodes(data=True)
        if (place := _coordinates(data)) and cmath.isfinite(place[0])
    }
    if len({place for place, _ in found.values()}) < max(2, len(G) / 2):
        bare = nx.Graph(list(G.edges()))
        bare.add_nodes_from(G)
        neat = 2 < len(G) <= 400 and nx.is_connected(bare)
        return {
            node: complex(*xy)
            for node, xy in (nx.kamada_kawai_layout(bare) if neat else nx.spring_layout(bare, seed=1)).items()
        }
    middle = sum(place.imag for place, _ in found.values()) / len(found)
    places = {
        node: complex(place.real * (math.cos(math.radians(middle)) if globe else 1), place.imag)
        for node, (place, globe) in found.items()
    }
    corner = complex(min(z.real for z in places.values()), min(z.imag for z in places.values()))
    size = max(abs(z - corner) for z in places.values())
    missing = [node for node in G if node not in places]
    while missing:  # a node with no coordinates goes beside its neighbours, or else into a corner
        node = next((node for node in missing if any(other in places for other in G[node])), missing[0])
        near = [places[other] for other in G[node] if other in places] or [corner]
        places[node] = sum(near) / len(near) + cmath.rect(size / 22, 2.4 * len(missing))
        missing.remove(node)
    return places


def _curve(a: complex, b: complex, index: int, count: int, loop: float) -> list[tuple[float, float]]:
    """The index-th of `count` parallel edges, each with a bend of its own; a loop is a circle."""
    if a == b:
        points = [a + loop * (1 + index / 2) * (1j + cmath.rect(1, math.tau * i / 24)) for i in range(25)]
    else:
        bend = (index - (count - 1) / 2) * min(0.5, 1.6 / count) * 1j
        points = [a + (b - a) * (s + bend * s * (1 - s)) for s in (i / 16 for i in range(17))]
    return [(z.real, z.imag) for z in points]


def network(
    G: nx.Graph,
    terminals: Terminals = None,
    *,
    marked: Iterable[Edge] = (),
    importance: Mapping[Edge, Any] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The network, by its coordinates if it has them, with square `terminals`.

    `marked` edges, such as the dominant ones or a cut, stand out; or `importance`, a dict by edge, sets
    the colour and width of each.

    >>> import symrel
    >>> G = symrel.examples.transformer()
    >>> law = symrel.failure_asymptotics(G, (1, 4), exponent="c")
    >>> [text.get_text() for text in symrel.plot.network(G, (1, 4), marked=law.dominant_edges).texts]
    ['1', '2', '3', '4']
    """
    from matplotlib import collections, colormaps, colors

    net = model.network(G, terminals)
    if max(len(net.edges), len(G)) > MAX_EDGES:
        raise TooLargeError(f"a picture takes up to {MAX_EDGES:,} edges and as many nodes")
    chosen = {net.number(edge) for edge in marked}
    try:
        values = {i: float(value) for i, value in by_number(net, importance or {}, "importance").items()}
    except TypeError:
        raise InputError("a picture of importance needs numbers, not formulas") from None
    layout, ax = _layout(G), axes(ax)
    places = [layout[node] for node in net.nodes]
    size = max(abs(z - places[0]) for z in places) or 1
    bundles = defaultdict(list)
    for edge, ends in enumerate(net.topology.ends):
        bundles[min(ends), max(ends)].append(edge)
    curves = {
        edge: _curve(places[u], places[v], i, len(edges), size / 40)
        for (u, v), edges in bundles.items()
        for i, edge in enumerate(edges)
    }
    named = len(G) <= MAX_NAMED
    plain = [curves[edge] for edge in curves if edge not in chosen and edge not in values]
    ax.add_collection(collections.LineCollection(plain, colors="0.55", linewidths=1.1 if named else 0.6))
    if values:
        finite = [value for value in values.values() if math.isfinite(value)] or [1]
        scale, order = (
            colors.Normalize(min(finite), max(finite), clip=True),
            sorted(values, key=values.__getitem__),
        )
        shades = colors.ListedColormap(colormaps["inferno_r"](range(35, 235)))
        lines = collections.LineCollection([curves[edge] for edge in order], cmap=shades, norm=scale)
        lines.set(
            array=[min(values[edge], max(finite)) for edge in order],
            linewidth=[1 + 3.5 * scale(values[edge]) for edge in order],
        )
        ax.figure.colorbar(ax.add_collection(lines), ax=ax, shrink=0.7, label="importance")
    ax.add_collection(
        collections.LineCollection([curves[edge] for edge in sorted(chosen)], colors=MARKED, linewidths=3)
    )
    special = net.topology.terminals if terminals is not None else frozenset()
    area, font = (300, 9) if len(G) <= 20 else (130, 6) if named else (9, 0)
    for nodes, marker, colour in ((set(range(len(G))) - special, "o", "white"), (special, "s", TERMINAL)):
        xs, ys = [places[i].real for i in nodes], [places[i].imag for i in nodes]
        ax.scatter(
            xs,
            ys,
            max(area, 50 * (marker == "s")),
            colour,
            marker=marker,
            edgecolors="0.25",
            linewidths=0.7,
            zorder=3,
        )
    for node, z in zip(net.nodes, places, strict=True) if named else ():
        beside = len(str(node)) > 3  # a long name does not fit in its circle
        offset = (0, area**0.5 / 2 + 0.7 * font) if beside else (0, 0)
        ax.annotate(
            str(node),
            (z.real, z.imag),
            offset,
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=font,
            parse_math=False,
            zorder=4,
        )
    ax.set_aspect("equal")
    ax.margins(0.08)
    ax.autoscale_view()
    ax.set_axis_off()
    return ax
