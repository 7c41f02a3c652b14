"""Charts of polynomials, laws and simulations. Each takes matplotlib axes, or makes some, and returns them."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import combinations, cycle
from typing import Any

import sympy
from sympy import abc

from symrel.analysis.simulation import RemovalCurve
from symrel.asymptotics.lifetime import LifetimeLaw
from symrel.asymptotics.power import PowerLaw
from symrel.exact.polynomial import ReliabilityPolynomial
from symrel.model.errors import InputError
from symrel.model.values import exact, to_sympy

Axes = Any
DASHES = ("-", "--", "-.", ":")  # curves stay apart in black and white


def axes(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(6, 4), layout="constrained")[1]
    return ax


def _finish(ax: Axes, xlabel: str, ylabel: str, named: Iterable[tuple[Any, Any]] = ()) -> Axes:
    """Names given by the user stay text, whatever dollars or underscores they hold."""
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.grid(alpha=0.25)
    entries = [(artist, str(name).replace("$", r"\$")) for artist, name in named if name is not None]
    entries += zip(*ax.get_legend_handles_labels(), strict=True)
    if entries:
        legend = ax.legend([artist for artist, _ in entries], ["?"] * len(entries), fontsize="small")
        for text, (_, name) in zip(legend.get_texts(), entries, strict=True):
            text.set_text(name)
    return ax


def _named(items: Any, kind: type) -> dict[Any, Any]:
    named = (
        dict(items)
        if isinstance(items, Mapping)
        else dict(enumerate(items, 1))
        if isinstance(items, Iterable)
        else {None: items}
    )
    if not named or not all(isinstance(item, kind) for item in named.values()):
        raise InputError(f"expected a {kind.__name__}, or a list or a dict by name of them")
    return named


def reliability(polynomials: Any, *, ax: Axes | None = None) -> Axes:
    """R(p) of one polynomial, or of a list or a dict by name of them, with their crossings marked.

    >>> import networkx as nx, symrel
    >>> symrel.plot.reliability(symrel.reliability_polynomial(nx.petersen_graph())).get_xlabel()
    '$p$'
    """
    named, ax = _named(polynomials, ReliabilityPolynomial), axes(ax)
    grid = [i / 400 for i in range(401)]
    lines = [ax.plot(grid, list(map(R, grid)), dash)[0] for R, dash in zip(named.values(), cycle(DASHES))]
    points = {
        (float(x), R(float(x))) for R, other in combinations(named.values(), 2) for x in R.crossings(other)
    }
    for x, y in points:
        ax.plot(x, y, "ko", markersize=4)
        if len(points) <= 6:
            ax.annotate(
                f"$p = {x:.4g}$",
                (x, y),
                (7, -10),
                textcoords="offset points",
                bbox={"facecolor": "white", "alpha": 0.8, "pad": 0.5, "linewidth": 0},
                fontsize="small",
            )
    ax.set(xlim=(0, 1), ylim=(-0.02, 1.02))
    return _finish(ax, "$p$", "$R(p)$", zip(lines, named, strict=True))


def roots(polynomials: Any, *, ax: Axes | None = None) -> Axes:
    """The complex roots in p of one polynomial, or of a list or a dict by name, with the circle |1 - p| = 1.

    >>> import symrel
    >>> ladders = {n: symrel.reliability_polynomial(symrel.families.ladder().graph(n)) for n in (4, 8)}
    >>> len(symrel.plot.roots(ladders).collections)
    2
    """
    from matplotlib import colormaps, patches

    named, ax = _named(polynomials, ReliabilityPolynomial), axes(ax)
    ax.add_patch(patches.Circle((1, 0), 1, fill=False, color="0.6", linestyle=":", label="$|1 - p| = 1$"))
    dots = []
    for i, (R, marker) in enumerate(zip(named.values(), cycle("os^Dv"))):
        found = [complex(root) for root in R.roots()] if any(R.counts) else []
        colour = colormaps["viridis"](0.85 * (1 - (i + 1) / len(named)))
        # Later ones are smaller and lie on top, so that roots which nearly coincide all show.
        area = 12 + 45 * (1 - (i + 1) / len(named)) ** 2 - 6 * (len(found) > 60)
        dots.append(
            ax.scatter(
                [z.real for z in found],
                [z.imag for z in found],
                area,
                color=colour,
                marker=marker,
                linewidths=0,
            )
        )
    ax.set_aspect("equal", adjustable="datalim")
    return _finish(ax, r"$\mathrm{Re}\,p$", r"$\mathrm{Im}\,p$", zip(dots, named, strict=True))


def _points(law: PowerLaw | LifetimeLaw, span: tuple[float, float] | None) -> list[float]:
    if not isinstance(law, PowerLaw | LifetimeLaw):
        raise InputError(f"expected a PowerLaw or a LifetimeLaw, not {type(law).__name__}")
    if law.leading.free_symbols - {abc.h, abc.t}:
        raise InputError("a plot needs numbers for the law's symbols; use .subs() first")
    low, high = span or (
        (max(1e-6, 1e-250 ** (1 / float(law.f))), 0.5) if isinstance(law, PowerLaw) else (1, 1000)
    )
    if not 0 < low < high:
        raise InputError(f"the span {(low, high)} must be positive and ascending")
    return [low * (high / low) ** (i / 59) for i in range(60)]


def asymptotics(
    law: PowerLaw | LifetimeLaw, *, span: tuple[float, float] | None = None, ax: Axes | None = None
) -> Axes:
    """The exact value against the leading term, on log axes, for h or t in `span`.

    >>> import symrel
    >>> law = symrel.failure_asymptotics(symrel.examples.transformer(), (1, 4), exponent="c")
    >>> symrel.plot.asymptotics(law).get_yscale()
    'log'
    """
    points, ax = _points(law, span), axes(ax)
    if isinstance(law, PowerLaw):
        ax.loglog(points, [float(law.evaluate(x)) for x in points], label="exact")
        term = f"{'' if law.k == 1 else f'{float(law.k):g}'}\\,h^{{{float(law.f):g}}}"
        ax.loglog(
            points, [float(law.leading.subs(abc.h, x)) for x in points], "--", label=f"leading term ${term}$"
        )
        return _finish(ax, "$h$", f"${law._subject.symbol}(h)$")
    ax.loglog(points, [-float(law.log_reliability(x)) for x in points], label="exact")
    term = f"{float(law.beta):g}\\,t^{{{float(law.alpha):g}}}"
    ax.loglog(
        points, [-float(law.leading.subs(abc.t, x)) for x in points], "--", label=f"leading term ${term}$"
    )
    if law.block_estimate != law.leading:
        ax.loglog(
            points,
            [-float(law.block_estimate.subs(abc.t, x)) for x in points],
            ":",
            label="estimate by blocks",
        )
    return _finish(ax, "$t$", r"$-\ln P(t)$")


def relative_error(
    law: PowerLaw | LifetimeLaw, *, span: tuple[float, float] | None = None, ax: Axes | None = None
) -> Axes:
    """abs(1 - leading / exact), on log axes, for h or t in `span`.

    >>> import symrel
    >>> law = symrel.failure_asymptotics(symrel.examples.transformer(), (1, 4), exponent="c")
    >>> symrel.plot.relative_error(law, span=(1e-9, 0.1)).get_ylabel()
    'relative error'
    """
    points, ax = _points(law, span), axes(ax)
    errors = [float(law.relative_error(x, 4)) for x in points]
    ax.semilogx(points, errors, label="leading term")
    if isinstance(law, LifetimeLaw) and law.block_estimate != law.leading:
        ax.plot(
            points,
            [float(law.relative_error(x, 4, estimate="block")) for x in points],
            "--",
            label="estimate by blocks",
        )
    if any(errors):
        ax.set_yscale("log")
    return _finish(ax, "$h$" if isinstance(law, PowerLaw) else "$t$", "relative error")


def perturbation(
    law: PowerLaw | LifetimeLaw,
    edges: Any,
    parameter: str = "alpha",
    *,
    span: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The law's exponent against epsilon, added to one edge's exponent, with the breakpoints marked.

    For a lifetime law: its `"alpha"` or `"beta"`, as that parameter of one edge or several moves.

    >>> import symrel
    >>> law = symrel.failure_asymptotics(symrel.examples.transformer(), (1, 4), exponent="c")
    >>> [text.get_text() for text in symrel.plot.perturbation(law, (1, 2)).texts]
    ['$\\\\varepsilon = 29/100$']
    """
    _points(law, None)
    if isinstance(law, PowerLaw):
        formula, own, name = law.perturbation(edges), [law._exponents[law._net.number(edges)]], "f"
    else:
        formula, name = law.perturbation(edges, parameter), "\\" + parameter
        own = [(law._alphas if parameter == "alpha" else law._betas)[i] for i in law._numbers(edges)]

    def value(shift: Any) -> float:
        coefficient, power = formula.subs(abc.epsilon, shift).as_coeff_exponent(
            abc.h if name == "f" else abc.t
        )
        return float(-coefficient if name == r"\beta" else power)

    low, ax = sympy.S(-min(own, default=Fraction(1))), axes(ax)
    corners = sorted({relation.rhs for relation in formula.atoms(sympy.Rel)})
    first, last = min([*corners, 0]), max([*corners, 0])
    room = last - first or -low / 2  # by default, the breakpoints and 0 take the middle third
    start, stop = (to_sympy(exact(end, "span")) for end in span) if span else (first - room, last + room)
    corners = [corner for corner in corners if start < corner < stop]
    ends = [max(low, start), *corners, stop]
    inner = [
        (a + (b - a) * s, a + (b - a) * (1 - s))
        for a, b in zip(ends, ends[1:], strict=False)
        for s in [Fraction(1, 10**9)]
    ]
    (line,) = ax.plot(
        [float(x) for pair in inner for x in (*pair, "nan")],
        [y for pair in inner for y in (*map(value, pair), float("nan"))],
    )
    for corner in corners:  # at these the coefficient may change where the exponent does not
        ax.plot(float(corner), value(corner), "o", color=line.get_color())
        ax.annotate(
            rf"$\varepsilon = {corner}$",
            (float(corner), value(corner)),
            (5, -14),
            textcoords="offset points",
            fontsize="small",
        )
    ax.axvline(0, color="0.6", linestyle=":")
    ax.margins(y=0.12)
    return _finish(ax, r"$\varepsilon$", f"${name}$")


def removal(curves: Any, *, tau: float | None = None, ax: Axes | None = None) -> Axes:
    """Removal curves (one, a list, or a dict by name), each with a band of two standard errors and its cubic.

    >>> import symrel
    >>> curve = symrel.simulate_removal(symrel.examples.erdos_renyi, runs=5, seed=1)
    >>> symrel.plot.removal(curve, tau=0.2).get_xlabel()
    'share of edges removed'
    """
    import numpy as np

    named, ax, entries = _named(curves, RemovalCurve), axes(ax), []
    for name, curve in named.items():
        picked = np.unique(np.linspace(0, len(curve.share) - 1, 2000).round().astype(int))
        removed = picked / max(len(curve.share) - 1, 1)
        share, error, fit = (
            np.array(curve.share)[picked],
            np.array(curve.standard_error)[picked],
            curve.cubic(),
        )
        (line,) = ax.plot(removed, share)
        colour = line.get_color()
        ax.fill_between(removed, share - 2 * error, share + 2 * error, color=colour, alpha=0.25, linewidth=0)
        (cubic,) = ax.plot(
            removed, np.polyval(fit.coefficients[::-1], removed), "--", color=colour, linewidth=1
        )
        entries += [
            (line, f"mean of {curve.runs} runs ± 2 standard errors" if name is None else name),
            (cubic, f"cubic, R² = {fit.r_squared:.3f}"),
        ]
        if tau is not None:
            ax.plot(curve.threshold(tau), float(tau), "o", color=colour)
    if tau is not None:
        ax.axhline(float(tau), color="0.5", linestyle=":", label=rf"$\tau = {float(tau):g}$, with $q^*$")
    ax.set(xlim=(0, 1), ylim=(0, max(1.02, ax.get_ylim()[1])))
    return _finish(ax, "share of edges removed", "share of nodes in the largest component", entries)
