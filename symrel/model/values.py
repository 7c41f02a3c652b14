"""Numbers as users give them, made exact and checked: one for all, by component, or by attribute."""

import math
import numbers
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, TypeGuard, TypeVar

import networkx as nx

from symrel.model.errors import InputError, nearest
from symrel.model.network import Component, Network, Node, Place, described

if TYPE_CHECKING:
    import mpmath
    import sympy

T = TypeVar("T")
Value = Any  # a Fraction, or a sympy expression that is not a rational number


class Inexact(Fraction):
    """A decimal from a file or a flag: read exactly, however long, but answered in floats as a float is."""


class NumericText(str):
    """Text that its file declares a string. It stays text, but serves as `number` where one is needed."""

    number: Fraction


def is_symbolic(value: object) -> "TypeGuard[sympy.Basic]":
    """Whether it is one of sympy's objects. It cannot be unless sympy is imported, which a float never needs."""
    return isinstance(value, getattr(sys.modules.get("sympy"), "Basic", ()))


def is_mpf(value: object) -> "TypeGuard[mpmath.mpf]":
    """Whether it is one of mpmath's real numbers, without importing mpmath."""
    return isinstance(value, getattr(sys.modules.get("mpmath"), "mpf", ()))


def _is_long_float(value: object) -> bool:
    return is_mpf(value) or (is_symbolic(value) and value.is_Float)


def _decimal_of(value: "mpmath.mpf | sympy.Float", what: str) -> Fraction:
    """As many decimals as its bits vouch for, so that mpf("0.1") is 1/10 whatever precision is set now."""
    from mpmath import libmp

    parts = value._mpf_
    if parts in (libmp.finf, libmp.fninf, libmp.fnan):
        raise InputError(f"{what} is {value}, which is not a finite number")
    # An mpf does not know its precision. It shows only its bits up to the last 1, which are nearly all if it
    # was rounded, and may be few if it was not, as in 1 - 2^-100.
    shows = parts[3] if is_mpf(value) else value._prec
    bits, near = max(shows, 53), libmp.to_float(parts)
    if bits == 53 and (shows > 40 or not is_mpf(value)) and 1e-300 < abs(near) < 1e300:
        return Fraction(repr(near))
    decimal = Fraction(Decimal(libmp.to_str(parts, libmp.prec_to_dps(bits))))
    if is_mpf(value) and libmp.from_rational(decimal.numerator, decimal.denominator, bits, "n") != parts:
        return Fraction(*map(int, libmp.to_rational(parts)))
    return decimal


def _without_floats(value: "sympy.Expr", what: str) -> Value:
    import sympy

    from symrel.model.constants import is_not_real
    from symrel.model.guarded import put_in

    if value.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo) or is_not_real(value):
        raise InputError(f"{what} is {value}, which is not a finite real number")
    return simplest(put_in(value, {f: to_sympy(exact(f, what)) for f in value.atoms(sympy.Float)}))


def exact(value: object, what: str) -> Value:
    """The exact value that a user's number stands for: the float 0.1 means 1/10."""
    if type(value) is Fraction:
        return value
    if isinstance(value, NumericText):
        return value.number
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if _is_long_float(value):
        return _decimal_of(value, what)
    if is_symbolic(value) and isinstance(value, sys.modules["sympy"].Expr):
        return _without_floats(value, what)
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        decimal = Decimal(str(value))
        if not decimal.is_finite():
            raise InputError(f"{what} is {value}, which is not a finite number")
        return Fraction(decimal)
    raise InputError(f"{what} is {value!r}, which is not a number or a sympy expression")


def simplest(value: Value) -> Value:
    """A Fraction where the value is rational, so that one test tells numbers from expressions."""
    return Fraction(int(value.p), int(value.q)) if is_symbolic(value) and value.is_Rational else value


def to_sympy(value: Value) -> "sympy.Expr":
    import sympy

    if isinstance(value, Fraction | int):
        return sympy.Rational(value.numerator, value.denominator)
    return value


def is_float(value: object) -> bool:
    inexact = isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)
    return inexact or isinstance(value, Inexact) or _is_long_float(value)


def all_rational(values: Iterable[Value]) -> bool:
    return all(type(value) is Fraction for value in values)


def shown(value: Value) -> str:
    """A value for an error message; a fraction of thousands of digits cannot be printed whole."""
    if isinstance(value, Fraction) and max(abs(value.numerator), value.denominator) > 10**30:
        from mpmath import libmp

        return libmp.to_str(libmp.from_rational(value.numerator, value.denominator, 64, "n"), 15)
    if is_symbolic(value):
        from symrel.model.constants import written

        return written(value)
    return str(value)


def to_float(value: Value) -> float:
    """The float nearest to an exact number. Beyond their range it is 0 or infinite."""
    if is_symbolic(value) and not value.is_Number:
        from symrel.model.constants import float_of_constant

        return float_of_constant(value)
    try:
        return float(simplest(value))
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def compared(value: Value, bound: Fraction | int, what: str) -> int | None:
    """The sign of value - bound. It is None if symbols leave it open; a constant without a proven one is refused."""
    if isinstance(value, Fraction):
        return (value > bound) - (value < bound)
    from symrel.model.constants import obstacle, proven_sign

    difference = value - to_sympy(bound)
    if (sign := proven_sign(difference)) is None and value.is_number:
        raise InputError(f"{what} is {shown(value)}, which {obstacle(difference, bound)}")
    return sign


def positive(value: object, what: str) -> Value:
    found = exact(value, what)
    sign = compared(found, 0, what)
    if sign in (0, -1) or (sign is None and found.is_nonpositive):
        raise InputError(f"{what} is {shown(found)}, but it must be positive")
    return found


def positive_float(value: object, what: str) -> float:
    """A tolerance, or a time."""
    found = positive(value, what)
    if not isinstance(found, Fraction) and found.free_symbols:
        raise InputError(f"{what} is {found}, but it must be a number")
    return min(max(to_float(found), 1e-300), 1e300)


def probability(value: object, what: str) -> Value:
    """A constant that is 0 or 1 in disguise comes back as that, so that `==` tells a certain component."""
    found = exact(value, what)
    low, high = compared(found, 0, what), compared(found, 1, what)
    if low == -1 or high == 1:
        raise InputError(f"{what} is {shown(found)}, but a probability lies in [0, 1]")
    if isinstance(found, Fraction) or 0 in (low, high):
        return Fraction(0) if low == 0 else Fraction(1) if high == 0 else found
    from symrel.model.guarded import bare

    return bare(found)


def whole_number(value: object, what: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def one_of(value: object, what: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"unknown {what} {value!r}; choose from {', '.join(choices)}")


def by_number(net: Network, given: Mapping[Component, object], name: str) -> dict[int, Value]:
    """A dict by component, as a dict by its number."""
    if not isinstance(given, Mapping):
        raise InputError(f"{name} must be a dict by edge, not {given!r}")
    found: dict[int, Value] = {}
    for component, value in given.items():
        try:
            i = net.number(component)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if i in found and found[i] != value:
            raise InputError(f"{name} gives {described(component)} two values, {found[i]} and {value}")
        found[i] = value
    return found


def attribute(G: nx.Graph, net: Network, key: str) -> list[object]:
    """The attribute `key` of each component, be it an edge or a node."""
    data = [attributes for _, _, attributes in G.edges(data=True)]
    if net.topology.failing is not None:
        data = [G.nodes[net.nodes[i]] if is_node else data[i] for is_node, i in net.topology.failing]
    try:
        return [attributes[key] for attributes in data]
    except KeyError:
        owner = next(c for c, attributes in zip(net.components, data, strict=True) if key not in attributes)
        known = {name: None for attributes in data for name in attributes}
        hint = "" if key in known else nearest(key, known)
        raise InputError(f"{described(owner)} has no attribute {key!r}{hint}") from None


class Given(NamedTuple):
    """Checked values, one for each component, and whether any of them came as a float."""

    values: list[Value]
    floating: bool


def component_values(
    G: nx.Graph, net: Network, given: object, name: str, check: Callable[[object, str], Value]
) -> Given:
    """Resolve a value: one for all components, a dict by component, or the name of an attribute."""
    if isinstance(given, str):
        raw = attribute(G, net, given)
    elif isinstance(given, Mapping):
        found = by_number(net, given, name)
        for i, component in enumerate(net.components):
            if i not in found:
                raise InputError(f"{name} has no value for {described(component)}")
        raw = [found[i] for i in range(len(net.components))]
    else:
        return Given([check(given, name)] * len(net.components), is_float(given))
    seen: dict[tuple[type, object], Value] = {}
    values = []
    for component, value in zip(net.components, raw, strict=True):
        key = (type(value), value if isinstance(value, Hashable) else id(value))
        if key not in seen:
            seen[key] = check(value, f"{name} of {described(component)}")
        values.append(seen[key])
    return Given(values, any(is_float(value) for value in dict(seen.keys()).values()))


def once_each(values: Sequence[Value], function: Callable[[Value], T]) -> list[T]:
    """`map`, with one call for equal values. Most are one object, and a Fraction is slow to hash."""
    objects = {id(value): value for value in values}
    results = {value: function(value) for value in dict.fromkeys(objects.values())}
    by_id = {key: results[value] for key, value in objects.items()}
    return [by_id[id(value)] for value in values]


def component_chances(G: nx.Graph, net: Network, p: object, q: object) -> Given:
    """The probability that each component works, from exactly one of p and q."""
    if (p is None) == (q is None):
        raise InputError(
            "give exactly one of p (the probability that a component works) and q (that it fails)"
        )
    if q is None:
        return component_values(G, net, p, "p", probability)
    fails, floating = component_values(G, net, q, "q", probability)
    return Given(once_each(fails, lambda value: 1 - value), floating)


def node_chances(G: nx.Graph, net: Network, given: object) -> Given:
    """The probability that each node works: one for all, a dict by node, or the name of an attribute."""
    if isinstance(given, Mapping):
        for node in given:
            if node not in G:
                raise InputError(f"node_p: {node!r} is not a node of the graph{nearest(node, G)}")
        given = {Node(node): value for node, value in given.items()}
    every_node = net.with_failing(Place(True, v) for v in range(net.topology.n))
    return component_values(G, every_node, given, "node_p", probability)


def chances(G: nx.Graph, net: Network, p: object, q: object, node_p: object) -> tuple[Network, Given]:
    """The network with the nodes that `node_p` lets fail as further components, and all their probabilities."""
    values, floating = component_chances(G, net, p, q)
    if type(node_p) is int and node_p == 1:
        return net, Given(values, floating)
    of_nodes = node_chances(G, net, node_p)
    more = {Place(True, v): chance for v, chance in enumerate(of_nodes.values) if chance != 1}
    if more:
        for place in more.keys() & net.topology.places:
            raise InputError(
                f"node {net.nodes[place.at]!r} has a probability from node_p and, as a failing component, "
                "another from p or q; give only one"
            )
        net = net.with_failing([*net.topology.places, *more])
    return net, Given([*values, *more.values()], floating or of_nodes.floating)


def to_integers(values: Sequence[Fraction]) -> tuple[list[int], Fraction]:
    """Integers with no common factor, and the unit that they count in. Sums of these tie exactly."""
    scale = math.lcm(*{value.denominator for value in values})
    scaled = [value.numerator * (scale // value.denominator) for value in values]
    common = math.gcd(*scaled) or 1
    return [value // common for value in scaled], Fraction(common, scale)
