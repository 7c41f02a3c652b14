"""The definitions, written out with no help from symrel, and seeded random networks to try them on."""

import random
from fractions import Fraction
from itertools import combinations
from math import prod

import networkx as nx

LABELS = [0, "a", (1, 2), 3.5, "0", frozenset({7}), -1, "b", 9]


def random_network(seed, nodes=6, edges=9, connected=False):
    """A multigraph with mixed labels, and its terminals: two, some, or None for all."""
    rng = random.Random(seed)
    names = rng.sample(LABELS, rng.randint(2 if connected else 1, nodes))
    G = nx.MultiGraph()
    G.add_nodes_from(names)
    if connected:
        G.add_edges_from((name, rng.choice(names[:i])) for i, name in enumerate(names) if i)
    pairs = list(combinations(names, 2))
    rng.shuffle(pairs)
    for _ in range(rng.randint((edges - G.number_of_edges()) // 2, edges - G.number_of_edges())):
        G.add_edge(*(pairs.pop() if pairs and rng.random() < 0.75 else rng.choices(names, k=2)))
    size = rng.choice([2, rng.randint(2 if connected else 1, len(names)), None])
    return G, size and rng.sample(names, min(size, len(names))), rng


def edges_of(G):
    return list(G.edges(keys=True) if G.is_multigraph() else G.edges)


def subsets(items):
    return (frozenset(chosen) for size in range(len(items) + 1) for chosen in combinations(items, size))


def components(nodes, edges):
    parts = {node: frozenset([node]) for node in nodes}
    for u, v, *_ in edges:
        if u in parts and v in parts:
            merged = parts[u] | parts[v]
            parts.update(dict.fromkeys(merged, merged))
    return set(parts.values())


def works(G, terminals, edges, nodes=None):
    wanted = set(G if terminals is None else terminals)
    return any(wanted <= part for part in components(G if nodes is None else nodes, edges))


def working_states(G, terminals):
    return [state for state in subsets(edges_of(G)) if works(G, terminals, state)]


def counts(G, states):
    return tuple(sum(len(state) == i for state in states) for i in range(G.number_of_edges() + 1))


def chance(state, p):
    return prod(value if item in state else 1 - value for item, value in p.items())


def reliability(G, terminals, p):
    return sum(chance(state, p) for state in working_states(G, terminals))


def minimal(family):
    family = set(family)
    return {one for one in family if not any(one - {edge} in family for edge in one)}


def minimal_paths(G, terminals):
    return minimal(working_states(G, terminals))


def minimal_cuts(G, terminals):
    every = frozenset(edges_of(G))
    return minimal(cut for cut in subsets(every) if not works(G, terminals, every - cut))


def lightest(family, weight):
    least = min(sum(weight[edge] for edge in one) for one in family)
    return least, {one for one in family if sum(weight[edge] for edge in one) == least}


def tenths(G, rng, low=1, high=4):
    return {edge: Fraction(rng.randint(low, high), 10) for edge in edges_of(G)}


def floats(values):
    return {key: float(value) for key, value in values.items()}
