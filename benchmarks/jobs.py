"""What is timed. Making a job's input is not; reducing and ordering are."""

import os
import random
import time
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx

from benchmarks import peers
from benchmarks.peers import P, with_traversals

import symrel  # isort: skip


class Job(NamedTuple):
    title: str
    make: Callable[[], Any]
    ours: Callable[[Any], Any]
    target: str
    peers: dict[str, Callable[[Any], Any]] = {}
    versus: str | None = None  # another job, whose time the target's "x" refers to
    threads: bool = False
    shuffle: bool = False


def grid(n: int) -> nx.Graph:
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(n, n))


def cubic(n: int) -> nx.Graph:
    return nx.random_regular_graph(3, n, seed=1)


def dense() -> nx.Graph:
    return nx.gnp_random_graph(16, 0.6, seed=1)


def zoo(name: str) -> nx.Graph:
    return symrel.read_graph(Path(os.environ["SYMREL_ZOO"], f"{name}.graphml"))


def hub(name: str) -> nx.Graph:
    import topohub

    return nx.node_link_graph(topohub.get(name), edges="edges")


def backbones() -> list[nx.Graph]:
    import topohub

    data = Path(topohub.__file__).parent / "data"
    return [
        hub(f"{group}/{file.stem}")
        for group in ("sndlib", "topozoo")
        for file in sorted((data / group).glob("*.json"))
    ]


def shuffled(G: nx.Graph) -> nx.Graph:
    rng = random.Random(1)
    name = dict(zip(G, rng.sample(range(len(G)), len(G)), strict=True))
    H = G.__class__()
    H.add_nodes_from(range(len(G)))
    H.add_edges_from(rng.sample([(name[u], name[v]) for u, v in G.edges()], G.size()))
    return H


def valued(G: nx.Graph, **choices: list[float]) -> nx.Graph:
    rng = random.Random(1)
    for _, _, data in G.edges(data=True):
        data.update({name: rng.choice(values) for name, values in choices.items()})
    return G


def one_float(G: nx.Graph, terminals: Any = None) -> list[float]:
    return [symrel.reliability(G, terminals, p=P)]


def polynomial(G: nx.Graph) -> list[float]:
    return [symrel.reliability_polynomial(G)(P)]


def tutte(G: nx.Graph) -> list[float]:
    terms = symrel.tutte_polynomial(G).as_dict(native=True)
    return peers.tutte_points(lambda x, y: sum(int(c) * x**i * y**j for (i, j), c in terms.items()))


def each(run: Callable[[nx.Graph], list[float]], graphs: list[nx.Graph]) -> dict[str, list[float]]:
    """The answers, and the time for each graph."""
    found: dict[str, list[float]] = {"answer": [], "parts": []}
    for G in graphs:
        start = time.perf_counter()
        found["answer"] += run(G)
        found["parts"].append(time.perf_counter() - start)
    return found


def power_law(G: nx.Graph, terminals: Any = None) -> None:
    law = symrel.failure_asymptotics(G, terminals, exponent="c")
    assert law.k and law.f and law.dominant_edges


def forty_paths() -> nx.Graph:
    G = nx.Graph()
    for i in range(40):
        nx.add_path(G, ["s", *((i, j) for j in range(9)), "t"], c=1)
    return G


def lifetime(G: nx.Graph) -> None:
    law = symrel.lifetime_asymptotics(G, (0, len(G) - 1), alpha="a", beta="b")
    assert law.alpha and law.beta and law.dominant_edges and law.critical_edges and law.multiplicity


def all_pairs(G: nx.Graph) -> None:
    for pair in combinations(G, 2):
        symrel.lifetime_asymptotics(G, pair, alpha="alpha", beta="beta").log_reliability(50, digits=30)


def atlas() -> list[list[nx.Graph]]:
    graphs = [G for G in nx.graph_atlas_g() if len(G) == 7 and nx.is_connected(G)]
    return [[G for G in graphs if G.size() == m] for m in range(6, 22)]


def all_parts(family: symrel.Family) -> None:
    for form in (family.reliability(), family.reliability((0, 0)), family.tutte()):
        assert form.recurrence and form.generating_function and form.formula and form.growth and form[10]


def silent(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Callable[[Any], None]:
    """A call whose result no peer can check."""
    return lambda given: function(given, *arguments, **keywords) and None


TENTHS, THOUSANDTHS = [i / 10 for i in range(1, 21)], [i / 1000 for i in range(1, 2001)]
FLOAT = with_traversals(peers.graphillion)
TUTTE: dict[str, Callable[[Any], Any]] = {"Sage": peers.sage_tutte, "networkx": peers.networkx_tutte}
germany, kdl = partial(hub, "sndlib/germany50"), partial(zoo, "Kdl")
ex, families = symrel.examples, symrel.families
CORNERS = with_traversals(partial(peers.graphillion, terminals=(0, 143)))

# fmt: off
JOBS = {
    "grid10": Job("10x10 grid, one float", partial(grid, 10), one_float, ""),
    "grid12": Job("12x12 grid, one float", partial(grid, 12), one_float, "0.2 u", FLOAT, threads=True, shuffle=True),
    "corners": Job("12x12 grid, corner to corner", partial(grid, 12), partial(one_float, terminals=(0, 143)),
                   "0.2 x peer", CORNERS, threads=True),
    "grid14": Job("14x14 grid, one float", partial(grid, 14), one_float, "4 u", FLOAT, threads=True, shuffle=True),
    "dense": Job("G(16, 0.6), one float", dense, one_float, "0.1 u", FLOAT, shuffle=True),
    "cubic60": Job("random cubic, 60 nodes, one float", partial(cubic, 60), one_float, "0.03 u", FLOAT, shuffle=True),
    "cubic100": Job("random cubic, 100 nodes, one float", partial(cubic, 100), one_float, "40 u, 8 GB",
                    FLOAT, threads=True, shuffle=True),
    "kdl": Job("Kdl, one float", kdl, one_float, "0.3 u", FLOAT, shuffle=True),
    "topohub": Job("229 SNDlib and Zoo networks, one float each", backbones, partial(each, one_float), "1 x peer",
                   with_traversals(lambda way, graphs: each(partial(peers.graphillion, way), graphs))),
    "poly10": Job("10x10 grid, polynomial", partial(grid, 10), polynomial, "0.3 u", shuffle=True),
    "poly12": Job("12x12 grid, polynomial", partial(grid, 12), polynomial, "20 u, 4 GB", threads=True, shuffle=True),
    "poly-cubic60": Job("random cubic, 60 nodes, polynomial", partial(cubic, 60), polynomial, "0.1 u"),
    "poly-dense": Job("G(16, 0.6), polynomial", dense, polynomial, "2 u"),
    "poly-kdl": Job("Kdl, polynomial", kdl, polynomial, "0.5 u", shuffle=True),
    "tutte-petersen": Job("Tutte, Petersen graph", nx.petersen_graph, tutte, "", TUTTE),
    "tutte8": Job("Tutte, 8x8 grid", partial(grid, 8), tutte, "0.1 u", TUTTE, shuffle=True),
    "tutte-germany": Job("Tutte, germany50", germany, tutte, "0.1 u", TUTTE, shuffle=True),
    "tutte-c60": Job("Tutte, truncated icosahedron", ex.truncated_icosahedron, tutte, "1 u", TUTTE,
                     threads=True, shuffle=True),
    "tutte-dense": Job("Tutte, G(16, 0.6)", dense, tutte, "6 u", TUTTE, shuffle=True),
    "law-grid": Job("k, f, dominant edges, 100x100 grid, two terminals", lambda: valued(grid(100), c=THOUSANDTHS),
                    partial(power_law, terminals=(0, 9999)), "2 u"),
    "law-kdl": Job("the same, Kdl, all-terminal", lambda: valued(kdl(), c=TENTHS), power_law, "1 u"),
    "law-paths": Job("k = 10^40", forty_paths, partial(power_law, terminals=("s", "t")), "0.3 u"),
    "life-small": Job("alpha, beta, S, S', N on 10,000 edges", lambda: valued(grid(71), a=TENTHS, b=TENTHS),
                      lifetime, ""),
    "life": Job("the same on 100,000 edges", lambda: valued(grid(224), a=TENTHS, b=TENTHS), lifetime, "2 u, 15 x",
                versus="life-small"),
    "life-pairs": Job("ln P(50), 105 pairs, 30 digits", ex.two_level, all_pairs, "1 u"),
    "verify-cuts": Job("every check, transformer", ex.transformer,
                       silent(symrel.verify_cut_statements, (1, 4), exponent="c"), "1 u"),
    "verify-paths": Job("every check, two-level graph", ex.two_level,
                        silent(symrel.verify_path_statements, (8, 12), alpha="alpha", beta="beta"), "10 u"),
    "cuts-cycle": Job("all minimum cuts, 200-cycle", partial(nx.cycle_graph, 200),
                      silent(lambda G: list(symrel.minimum_cuts(G))), "1 u"),
    "cuts-kdl": Job("all minimum cuts, Kdl", kdl, silent(lambda G: list(symrel.minimum_cuts(G))), "1 u"),
    "cut-counts": Job("N_i, 8x8 grid", partial(grid, 8), silent(symrel.minimal_cut_counts), "1 u"),
    "importance": Job("Birnbaum importance, 10x10 grid", partial(grid, 10), silent(symrel.importance, p=P), "6 x",
                      versus="grid10"),
    "additions": Job("rank 1,137 additions to germany50", germany,
                     lambda G: [change.reliability for change in symrel.rank_additions(G, p=P)], "0.2 x peer",
                     with_traversals(peers.graphillion_additions)),
    "atlas": Job("most reliable of 853 graphs", atlas,
                 silent(lambda groups: list(map(symrel.most_reliable, groups))), "1 u"),
    "threshold": Job("threshold polynomial, Geant2012", partial(zoo, "Geant2012"),
                     silent(symrel.threshold_survivability, Fraction(1, 2)), "3 u"),
    "networkx-runs": Job("20 removal runs by a networkx loop", partial(ex.erdos_renyi, 1),
                         silent(peers.networkx_removals, 20), ""),
    "runs": Job("10,000 removal runs, 500 edges", partial(ex.erdos_renyi, 1),
                silent(symrel.simulate_removal, runs=10_000, seed=1), "1 x", versus="networkx-runs"),
    "runs-small": Job("10 runs, 100,000 edges", partial(ex.erdos_renyi, 1, nodes=40_000, edges=100_000),
                      silent(symrel.simulate_removal, runs=10, seed=1), ""),
    "runs-large": Job("10 runs, 1,000,000 edges", partial(ex.erdos_renyi, 1, nodes=400_000, edges=1_000_000),
                      silent(symrel.simulate_removal, runs=10, seed=1), "2 u, 15 x", versus="runs-small"),
    "ladder": Job("ladder, all parts", families.ladder, all_parts, "1 u"),
    "wheel": Job("wheel, all parts", families.wheel, all_parts, "1 u"),
    "prism": Job("prism, all parts", families.prism, all_parts, "1 u"),
    "strip4": Job("generating function, 4 x n grid", partial(families.grid, 4),
                  silent(lambda family: family.reliability().generating_function), "2 u"),
    "strip5": Job("generating function, 5 x n grid", partial(families.grid, 5),
                  silent(lambda family: family.reliability().generating_function), "10 u"),
    "term": Job("term 1,000 of the ladder", families.ladder, silent(lambda family: family.reliability()[1000]), "1 u"),
}
# fmt: on
