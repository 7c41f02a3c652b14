"""Numbers as users give them, made exact and checked: one for all edges, by edge, or by attribute."""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import mpmath
import networkx as nx
import sympy

from symrel.model.errors import InputError, nearest
from symrel.model.network import Network

Value = Any  # a Fraction, or a sympy expression that is not a rational number


class Inexact(Fraction):
    """A decimal from a file or a flag: read exactly, however long, but answered in floats as a float is."""


def exact(value: Any, what: str) -> Value:
    """The exact value that a user's number stands for: the float 0.1 means 1/10."""
    if type(value) is Fraction:
        return value
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, mpmath.mpf | sympy.Float) and mpmath.isfinite(value):
        bits = value._prec if isinstance(value, sympy.Float) else max(value._mpf_[3], mpmath.mp.prec)
        if bits <= 53 and (value == 0 or 1e-300 < abs(value) < 1e300):
            return Fraction(repr(float(value)))
        # As many decimals as its bits vouch for, so that mpf("0.1") is 1/10 at any precision.
        decimals = max(15, mpmath.libmp.prec_to_dps(bits))
        return Fraction(Decimal(mpmath.libmp.to_str(value._mpf_, decimals)))
    if isinstance(value, sympy.Expr):
        if value.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo) or value.is_extended_real is False:
            raise InputError(f"{what} is {value}, which is not a finite real number")
        return simplest(value.xreplace({f: to_sympy(exact(f, what)) for f in value.atoms(sympy.Float)}))
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        decimal = Decimal(str(value))
        if not decimal.is_finite():
            raise InputError(f"{what} is {value}, which is not a finite number")
        return Fraction(decimal)
    raise InputError(f"{what} is {value!r}, which is not a number or a sympy expression")


def simplest(value: Value) -> Value:
    """A Fraction where the value is rational, so that one test tells numbers from expressions."""
    return Fraction(int(value.p), int(value.q)) if isinstance(value, sympy.Rational) else value


def to_sympy(value: Value) -> sympy.Expr:
    if isinstance(value, Fraction | int):
        return sympy.Rational(value.numerator, value.denominator)
    return value


def is_float(value: object) -> bool:
    inexact = isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)
    return inexact or isinstance(value, Inexact | sympy.Float | mpmath.mpf)


def all_rational(values: Iterable[Value]) -> bool:
    return all(type(value) is Fraction for value in values)


def shown(value: Value) -> str:
    """A value for an error message; a fraction of thousands of digits cannot be printed whole."""
    if isinstance(value, Fraction) and max(abs(value.numerator), value.denominator) > 10**30:
        return str(mpmath.mpf(value.numerator) / value.denominator)
    return str(value)


def positive(value: Any, what: str) -> Value:
    value = exact(value, what)
    if value.numerator <= 0 if isinstance(value, Fraction) else value.is_positive is False:
        raise InputError(f"{what} is {shown(value)}, but it must be positive")
    return value


def probability(value: Any, what: str) -> Value:
    value = exact(value, what)
    if not 0 <= value <= 1 if isinstance(value, Fraction) else value.is_negative or (value - 1).is_positive:
        raise InputError(f"{what} is {shown(value)}, but a probability lies in [0, 1]")
    return value


def whole_number(value: Any, what: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def one_of(value: Any, what: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"unknown {what} {value!r}; choose from {', '.join(choices)}")


def by_number(net: Network, given: Mapping[Any, Any], name: str) -> dict[int, Any]:
    """A dict by edge, as a dict by edge number."""
    if not isinstance(given, Mapping):
        raise InputError(f"{name} must be a dict by edge, not {given!r}")
    found: dict[int, Any] = {}
    for edge, value in given.items():
        try:
            i = net.number(edge)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if i in found and found[i] != value:
            raise InputError(f"{name} gives edge {edge!r} two values, {found[i]} and {value}")
        found[i] = value
    return found


def _attribute(data: list[dict[str, Any]], owners: Sequence[Any], key: str, kind: str) -> list[Any]:
    try:
        return [attributes[key] for attributes in data]
    except KeyError:
        owner = next(owner for owner, attributes in zip(owners, data, strict=True) if key not in attributes)
        known = {name: None for attributes in data for name in attributes}
        hint = "" if key in known else nearest(key, known)
        raise InputError(f"{kind} {owner!r} has no attribute {key!r}{hint}") from None


class Given(NamedTuple):
    """Checked values, one for each edge or node, and whether any of them came as a float."""

    values: list[Value]
    floating: bool


def _checked(
    raw: Sequence[Any], owners: Sequence[Any], what: str, check: Callable[[Any, str], Value]
) -> Given:
    seen: dict[Any, Value] = {}
    values = []
    for owner, value in zip(owners, raw, strict=True):
        key = (type(value), value if value.__hash__ else id(value))
        if key not in seen:
            seen[key] = check(value, f"{what} {owner!r}")
        values.append(seen[key])
    return Given(values, any(is_float(value) for value in dict(seen.keys()).values()))


def edge_values(
    G: nx.Graph, net: Network, given: Any, name: str, check: Callable[[Any, str], Value]
) -> Given:
    """Resolve an edge value: one for all edges, a dict by edge, or the name of an attribute."""
    if isinstance(given, str):
        raw = _attribute([data for _, _, data in G.edges(data=True)], net.edges, given, "edge")
    elif isinstance(given, Mapping):
        found = by_number(net, given, name)
        for i, edge in enumerate(net.edges):
            if i not in found:
                raise InputError(f"{name} has no value for edge {edge!r}")
        raw = [found[i] for i in range(len(net.edges))]
    else:
        return Given([check(given, name)] * len(net.edges), is_float(given))
    return _checked(raw, net.edges, f"{name} of edge", check)


def edge_chances(G: nx.Graph, net: Network, p: Any, q: Any) -> Given:
    """The chance that each edge works, from exactly one of p and q."""
    if (p is None) == (q is None):
        raise InputError("give exactly one of p (the chance that an edge works) and q (that it fails)")
    if q is None:
        return edge_values(G, net, p, "p", probability)
    fails, floating = edge_values(G, net, q, "q", probability)
    complement = {value: 1 - value for value in set(fails)}
    return Given([complement[value] for value in fails], floating)


def node_chances(G: nx.Graph, net: Network, given: Any) -> Given:
    """The chance that each node works, given like an edge value but by node."""
    if isinstance(given, str):
        raw = _attribute([G.nodes[node] for node in net.nodes], net.nodes, given, "node")
    elif isinstance(given, Mapping):
        for node in given:
            if node not in G:
                raise InputError(f"node_p: {node!r} is not a node of the graph{nearest(node, G)}")
        for node in net.nodes:
            if node not in given:
                raise InputError(f"node_p has no value for node {node!r}")
        raw = [given[node] for node in net.nodes]
    else:
        return Given([probability(given, "node_p")] * len(net.nodes), is_float(given))
    return _checked(raw, net.nodes, "node_p of node", probability)


def to_integers(values: Sequence[Fraction]) -> tuple[list[int], Fraction]:
    """Integers with no common factor, and the unit that they count in. Sums of these tie exactly."""
    scale = math.lcm(*{value.denominator for value in values})
    scaled = [value.numerator * (scale // value.denominator) for value in values]
    common = math.gcd(*scaled) or 1
    return [value // common for value in scaled], Fraction(common, scale)
