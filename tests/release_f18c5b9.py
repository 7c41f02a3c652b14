"""What is recorded of the second release, commit f18c5b9. It adds to the first, whose record holds too."""

from fractions import Fraction
from functools import cache

import mpmath
import networkx as nx
import sympy
from release_bec232c import FILES as FIRST_FILES
from release_bec232c import HALF, TWO_SYMBOLS, as_it_is, at_a_point, refusal, square
from release_probes import among
from sympy.abc import a, b, h, n, p, q, r, t, x, y, z

import symrel
from symrel import Node, examples, families

# Commands

FILES = FIRST_FILES | {
    "arcs.csv": "from,to,p,c\ns,a,0.9,1\na,t,0.8,2\ns,t,0.5,3\nt,a,0.7,1\n",
    "nodes.csv": "node,p\ns,1\na,0.95\nt,0.99\n",
    "new.csv": "from,to,p\n0,3,0.6\n0,2,0.8\n",
    "local.txt": "my network\np;u;v\n0,9;1;01\n0,8;01;2\n",
    "counts.txt": "0 2 1\n2 0 1\n1 1 0\n",
    "cell.txt": "hub rim\n",
    "text.graphml": '<graphml><key id="p" for="edge" attr.name="p" attr.type="string"/>'
    '<graph edgedefault="undirected"><node id="s"/><node id="t"/>'
    '<edge source="s" target="t"><data key="p">0.9</data></edge></graph></graphml>\n',
    "two.g6": "Cl\nCh\n",
}
SAMPLED_LINES = """\
reliability bridge --p 0.9 --estimate --rtol 0.1 --confidence 0.9 --seed 1
survive cycle:4 --runs 9 --tau 1 --p 0.5 --seed 7""".splitlines()
LINES = (
    """\
show net.csv --terminals 1 3
show arcs.csv --directions keep --source s --nodes nodes.csv --failing nodes
show bridge
show petersen --down 0 1
show ladder:3
show truncated-icosahedron
polynomial bridge --fixed-points --inflection-points --average --signature --digits 8
polynomial bridge --failing nodes --form factored --method enumeration
polynomial path:3 --failing both --terminals 0 2 --form counts
polynomial cycle:3 --roots --digits 8
polynomial s>a,a>t,s>t --source s --terminals t
polynomial 1>2,2>3,3>1,1>3 --strong
polynomial cycle:3 --claim 'p^3 + 3p^2 q'
polynomial cycle:3 --claim p^3 --strict
explain cycle:3 --terminals 0 1
explain cycle:3 --method states --p 0.9
explain bridge --method series-parallel --q 0.1 --exact
explain s>a,a>t,s>t --source s --terminals t --method inclusion-exclusion
tutte net.csv
reliability local.txt --p p --skip-rows 1 --header --delimiter ; --decimal , --endpoints u v --exact-names
reliability counts.txt --p 1/2 --input-format matrix --entries counts --encoding ascii --memory 1G --workers 1
reliability bridge --p 2
polynomial grid:6x6 --memory 1K
reliability bridge --failing a,b,s-a --p 9/10
reliability arcs.csv --directions keep --source s --terminals t --p p --nodes nodes.csv --node-p p
reliability 1>2,2>3,3>1,1>3 --strong --q q
reliability grid:3x3 --p 0.9 --rtol 1e-6
reliability bridge --q 0.01 --seconds 60 --digits 10
reach bridge --source s --p 9/10
reach arcs.csv --directions keep --source s --p p --node-p 0.99 --top 2
availability bridge --failure-rate 0.001 --repair-rate 0.125
availability path:3 --terminals 0 2 --failing nodes --failure-rate a --repair-rate b
asymptotics bridge --exponent 1 --failing both --perturb-node a --series 2 --exact --h 0.01 --epsilon 0.1 --error 0.01
asymptotics arcs.csv --directions keep --source s --terminals t --exponent c --perturb s a --connection
lifetime path:3 --alpha 1 --beta 1 --mean --hazard --exact
lifetime bridge --alpha 2 --beta 1 --failing nodes --perturb-node a --parameter beta --t 2 --hazard --epsilon 0.1
lifetime cycle:3 --alpha 1 --beta 1 --error 0.01
lifetime s>a,a>t,s>t --source s --terminals t --alpha 2 --beta 1 --mean --digits 8
verify path:3 --terminals 0 2 --exponent 1 --steps
verify path:3 --exponent 1 --claim 3 1 --steps
verify path:3 --alpha 1 --beta 1 --claim 2 1 --strict
verify path:3 --terminals 0 2 --failing both --exponent 1 --strict
verify path:3 --exponent a --claim 2 1 --strict
cuts path:3 --minimal --limit 1
cuts bridge --failing both --minimal --max-size 2
cuts net.csv --weight c --method flow --terminals 2 Київ
cuts arcs.csv --directions keep --source s --terminals t --paths
cuts bridge --failing nodes --counts
cuts s>a,a>t,s>t --source s --q 1/100
importance bridge --failing both --measure barlow-proschan
importance arcs.csv --directions keep --source s --terminals t --p p --measure fussell-vesely
importance net.csv --measure structural
importance cycle:3 --terminals 0 1 --q 1/10 --measure raw
importance path:3 --p 1/2 --measure rrw
improve cycle:4 --p 1/2 --size 2
improve bridge --q 1/10 --removals --top 2
improve path:4 --p 1/2 --candidate 0 3 --candidate 0 2 --add 2 --group 2
improve path:4 --p 0.5 --candidates new.csv
compare --nodes 4 --edges 4
compare cycle:4 path:4 --terminals 0 2 --failing nodes
compare 1>2,2>3,3>1 1>2,2>1,2>3,3>2 --strong
survive cycle:4 --tau 3/4 --form q
family ladder
family grid:3 --p 1/2
family fan --q q --n 2
family ladder --ends 0 1 --p 1/2 --link-q 1/3 --node-p 9/10
family cycle --q q --series 2
family moebius --tutte --at x=1 y=1 --n 4
family cycle --claim 'p^n + n p^(n-1) q' --start 2
family cycle --claim p^n --start 2
family 0-1 --link 0 0 --link 1 1 --cyclic --twist 0 1 --twist 1 0 --p 0.5 --n 3 --exact
family cell.txt --shared hub --skip rim rim 2 --link-p 1/3 --p 1/2
family 0>1 --link 1 0 --cyclic --strong
family 0>1 --link 1 0 --source 0 --n 3
family sierpinski
family diamond --ends 0 1 --n 2 --p 0.9""".splitlines()
    + SAMPLED_LINES
)

# Results. Each has a function that makes it, and one that asks for all its parts.
# Parts go by name, since release_comparison.py tells by the name what is prose, a bound or a sample.


def named(result, names):
    return {name: getattr(result, name) for name in names.split()}


def each(ask):
    return lambda results: [ask(result) for result in results]


def heading(table):
    """The line of headings that Jupyter shows, which a plain list or dict would have lost."""
    return table._repr_markdown_().splitlines()[0]


def rows_of(ask):
    return lambda rows: [heading(rows), heading(rows[:1]), *map(ask, rows)]


def keyed_parts(keyed):
    return [heading(keyed), list(keyed.items())]


def number_parts(number):
    return [type(number).__name__, mpmath.nstr(number, 28) if isinstance(number, mpmath.mpf) else number]


def graph_parts(G):
    return [type(G).__name__, dict(G.nodes(data=True)), list(G.edges(data=True))]


def polynomial_parts(R):
    return [
        *(R.counts, R.coefficients, R.as_expr(), R.as_expr("q"), R(HALF), R(0.9), R.signature(), R.average()),
        *(R.fixed_points(), R.inflection_points(), R.check(R.as_expr()).holds),
    ]


def law_parts(law):
    return named(law, "quantity variable leading") | {"exact": law.exact()}


def power_parts(law):
    first = min(law.dominant_components, key=str)
    return law_parts(law) | named(law, "k f dominant_edges") | {
        "sets": set(law.dominant_sets()),
        "series": law.series(2),
        "numbers": [law.evaluate(0.01), law.relative_error(0.01)],
        "moved": [law.perturbation(first), law.least_shift(first), law.shifted({first: 1}).leading],
        "holds": law.check(law.leading).holds,
    }  # fmt: skip


def lifetime_parts(law):
    first = min(law.critical_components, key=str)
    names = "alpha beta dominant_edges critical_edges multiplicity equivalent block_estimate"
    return law_parts(law) | named(law, names) | {
        "numbers": [law.log_reliability(5), law.relative_error(5), law.hazard(1, 15)],
        "moments": [law.mean(), law.moment(2)],
        "moved": [law.perturbation([first], "beta"), law.shifted(beta={first: 1}).leading],
        "holds": law.check(law.leading).holds,
    }  # fmt: skip


def symbolic_law_parts(law):
    return law_parts(law) | {"at a point": law.subs({a: 1, b: 2}).leading}


def check_parts(check):
    assert str(check.steps) and check.steps.latex()
    steps = [[step.text, step.formula] for step in check.steps]
    return named(check, "name edges condition claimed derived holds counterexample verdict") | {
        "steps": steps
    }


def equation_parts(equation):
    """Expanded, since sympy puts the factors of a product in its own order when it opens a pickle."""
    return [equation.left, sympy.expand(equation.value.as_expr()), equation.then]


def explanation_parts(explanation):
    assert str(explanation) and explanation.latex()
    steps = [
        {
            "section": section,
            "text": step.text,
            "formula": step.formula and equation_parts(step.formula),
            "table": step.table and [step.table.columns, [list(map(str, row)) for row in step.table.rows]],
            "pictures": len(step.pictures),
        }
        for section, steps in explanation.sections.items()
        for step in steps
    ]
    return named(explanation, "method result complete decimal") | {"steps": steps}


def drawn_parts(explanation):
    from matplotlib.figure import Figure

    assert explanation.plot(Figure()).axes
    return explanation_parts(explanation)


def change_parts(change):
    names = "edges added reliability unreliability rank ties conditional_counts"
    return named(change, names) | {"counts": change.polynomial.counts, "row": change.as_row()}


def effect_parts(effect):
    return named(effect, "edge leading estimate exact change")


def best_parts(best):
    return [best.interval, best.graphs]


def family_parts(family):
    cell, member = graph_parts(family.cell), family.graph(3)
    return named(family, "links shared cyclic twist") | {
        "cell": cell,
        "edges": sorted(map(str, member.edges)),
    }


def recurrence_parts(recurrence):
    return named(recurrence, "coefficients initial order") | {"equation": recurrence.as_expr()}


def named_formula_parts(formula):
    return named(formula, "formula where roots_of") | {"definitions": formula.definitions()}


def closed_form_parts(form):
    assert str(form.named)
    formulas = [at_a_point(formula) for formula in (form.formula, form.growth)]
    return [form[3], form.symbols, form.generating_function, recurrence_parts(form.recurrence), *formulas]


def root_parts(formula):
    """With its derivative and `lambdify`, which only our own classes can give."""
    point = {symbol: {n: 3, p: 0.5}[symbol] for symbol in sorted(formula.free_symbols, key=str)}
    called = sympy.lambdify(list(point), formula)(*point.values())
    return [at_a_point(formula), at_a_point(formula.diff(p)), called]


def self_similar_parts(shape):
    return [graph_parts(shape.seed), shape.corners, shape.copies, shape.graph(1).number_of_edges()]


def recursion_parts(recursion):
    return named(recursion, "step initial result states")


def generations_parts(R):
    return [R[1], recursion_parts(R.recursion)]


def interval_parts(interval):
    assert float(interval) in interval and interval.relative_width >= 0 and interval.complement()
    ends = named(interval, "low high value")
    return ends | {"types": [type(end).__name__ for end in ends.values()]}


def bounds_parts(bounds):
    intervals = {
        name: interval_parts(each) for name, each in named(bounds, "reliability unreliability").items()
    }
    return intervals | named(bounds, "converged remark")


def estimate_parts(estimate):
    return bounds_parts(estimate) | named(estimate, "confidence seed samples method")


def curve_parts(curve):
    assert len(curve.threshold_interval(0.5)) == 2 and curve.cubic().as_expr().free_symbols == {q}
    return named(curve, "runs seed") | {
        "share": list(curve.share),
        "standard_error": list(curve.standard_error),
        "threshold": curve.threshold(0.5),
        "survivability": curve.survivability(0.5, 0.8).value,
    }


def availability_parts(found):
    return named(found, "availability unavailability frequency mean_up mean_down")


def error_parts(error):
    kinds = (symrel.SymrelError, symrel.InputError, symrel.TooLargeError, ValueError, ZeroDivisionError)
    return {"kinds": [isinstance(error, kind) for kind in kinds], "message": str(error)}


def arcs():
    G = nx.DiGraph()
    G.add_weighted_edges_from([("s", "a", 1), ("a", "t", 2), ("s", "t", 3), ("t", "a", 1)], "c")
    return G


def doubled():
    return nx.MultiGraph([(0, 1), (0, 1), (1, 2), (0, 2)])


def read(name, reader=symrel.read_graph, **keywords):
    with among(FILES):
        return reader(name, **keywords)


def on_bridge(function, **keywords):
    return lambda: function(examples.bridge(), ("s", "t"), **keywords)


def on_arcs(function, **keywords):
    return lambda: function(arcs(), ["t"], source="s", **keywords)


def listed(make):
    """An iterator cannot be pickled, but what it yields can."""
    return lambda: set(make())


def one_way():
    return symrel.Family(nx.DiGraph([(0, 1)]), [(1, 0), (0, 0, -1)])


def crossed():
    return symrel.Family(nx.path_graph(2), [(0, 0), (1, 1)], cyclic=True, twist={0: 1, 1: 0})


def skipping():
    return symrel.Family(nx.Graph([("hub", 0)]), [(0, 0), (0, 0, 2)], shared=["hub"])


def lattice():
    return symrel.SelfSimilar(nx.Graph([("s", "t")]), ("s", "t"), list(examples.bridge().edges))


def cycles():
    return families.cycle().reliability()


def ladders():
    return families.ladder().reliability()


def grids():
    return families.grid(3).reliability()


def curve():
    return symrel.simulate_removal(nx.petersen_graph(), runs=20, seed=1)


def path_law(exponent=1):
    return symrel.failure_asymptotics(nx.path_graph(3), exponent=exponent)


def path_life():
    return symrel.lifetime_asymptotics(nx.path_graph(3), alpha=1, beta=1)


def out_of_memory():
    with symrel.settings(memory=1000):
        symrel.reliability_polynomial(nx.grid_2d_graph(6, 6))


def roots_meeting():
    root = sympy.Symbol("lambda")
    total = type(grids().formula)(root**3 - p, sympy.Lambda(root, root**n / (3 * root**2)))
    total.subs(p, 0)


# fmt: off
# An opened pickle of one of these must also equal the result of the same call today, and have its hash.
VALUES = {
    "node": (lambda: Node("a"), lambda node: [node.node, node]),
    "polynomial": (on_bridge(symrel.reliability_polynomial), polynomial_parts),
    "polynomial, nodes fail": (on_bridge(symrel.reliability_polynomial, failing="nodes"), polynomial_parts),
    "polynomial, arcs": (on_arcs(symrel.reliability_polynomial), polynomial_parts),
    "polynomial, strong": (
        lambda: symrel.reliability_polynomial(nx.cycle_graph(3).to_directed(), strong=True),
        lambda R: [R.counts, R.coefficients]),
    "residual": (lambda: symrel.residual_reliability(square()), lambda R: [R.counts, R.coefficients]),
    "canonical survivability": (lambda: symrel.canonical_survivability(square()), polynomial_parts),
    "power law": (lambda: symrel.failure_asymptotics(examples.transformer(), (1, 4), exponent="c"), power_parts),
    "power law, parallel edges": (lambda: symrel.failure_asymptotics(doubled(), exponent=0.5), power_parts),
    "power law, nodes fail": (on_bridge(symrel.failure_asymptotics, exponent=1, failing="nodes"), power_parts),
    "power law, some fail": (
        on_bridge(symrel.failure_asymptotics, exponent=1, failing=[Node("a"), ("s", "b")]), power_parts),
    "power law, arcs": (on_arcs(symrel.failure_asymptotics, exponent="c"), power_parts),
    "power law, irrational": (lambda: path_law({(0, 1): sympy.sqrt(2), (1, 2): 2}), power_parts),
    "power law of connection, arcs and nodes": (
        on_arcs(symrel.connection_asymptotics, exponent=2, failing="both"), power_parts),
    "power law in symbols": (
        lambda: symrel.failure_asymptotics(square(), (0, 2), exponent=TWO_SYMBOLS), symbolic_law_parts),
    "lifetime": (on_bridge(symrel.lifetime_asymptotics, alpha=2, beta=HALF), lifetime_parts),
    "lifetime, all terminals": (lambda: symrel.lifetime_asymptotics(doubled(), alpha=1, beta=1), lifetime_parts),
    "lifetime, nodes fail": (
        on_bridge(symrel.lifetime_asymptotics, alpha=1, beta=1, failing="both"), lifetime_parts),
    "lifetime, arcs": (on_arcs(symrel.lifetime_asymptotics, alpha=1, beta="c"), lifetime_parts),
    "lifetime in symbols": (
        lambda: symrel.lifetime_asymptotics(square(), (0, 2), alpha=1, beta=TWO_SYMBOLS), symbolic_law_parts),
    "family": (families.wheel, family_parts),
    "family, twist": (crossed, family_parts),
    "family, skips": (skipping, family_parts),
    "family, arcs": (one_way, family_parts),
    "self-similar": (families.sierpinski, self_similar_parts),
    "self-similar of one's own": (lattice, self_similar_parts),
}
SAMPLED_RESULTS = {
    "estimate": (on_bridge(symrel.estimate_reliability, p=0.9, rtol=0.1, seed=1), estimate_parts),
    "removal curve": (curve, curve_parts),
    "survivability estimate": (lambda: curve().survivability(0.5, 0.8), lambda e: named(e, "value low high")),
    "cubic": (lambda: curve().cubic(), lambda fit: {"cubic": fit.coefficients, "r_squared": fit.r_squared}),
}
RESULTS = VALUES | SAMPLED_RESULTS | {
    # Numbers and formulas
    "float": (on_bridge(symrel.reliability, p=0.9, node_p=0.99), number_parts),
    "fraction": (on_arcs(symrel.unreliability, p=Fraction(9, 10)), as_it_is),
    "digits": (lambda: symrel.unreliability(square(), q=1e-20, digits=30), number_parts),
    "formula": (lambda: symrel.reliability(square(), p=TWO_SYMBOLS), sympy.expand),
    "roots": (lambda: symrel.reliability_polynomial(square()).roots(digits=8), as_it_is),
    "tutte": (lambda: symrel.tutte_polynomial(doubled()), as_it_is),
    "subdivided": (lambda: symrel.subdivided_reliability(square(), length=2), sympy.expand),
    "expected pairs": (lambda: symrel.expected_pairs(square(), p=p), sympy.expand),
    "structure function": (on_arcs(symrel.structure_function, failing="both"), as_it_is),
    "bounds": (on_bridge(symrel.reliability_bounds, p=0.9), bounds_parts),
    "interval": (lambda: on_arcs(symrel.reliability_bounds, p=0.9)().unreliability, interval_parts),
    "availability": (on_bridge(symrel.availability, failure_rate=0.001, repair_rate=0.125), availability_parts),
    "availability in symbols": (
        on_bridge(symrel.availability, failure_rate=a, repair_rate=b, failing="nodes"),
        lambda found: {name: sympy.factor(part) for name, part in availability_parts(found).items()}),
    # Sets of components
    "constituents": (listed(on_arcs(symrel.constituents)), as_it_is),
    "minimal cuts": (listed(on_bridge(symrel.minimal_cuts, failing="both")), as_it_is),
    "minimal paths": (listed(on_arcs(symrel.minimal_paths)), as_it_is),
    "minimum cuts": (listed(lambda: symrel.minimum_cuts(doubled())), as_it_is),
    "minimum cut": (on_arcs(symrel.minimum_cut, weight="c"), as_it_is),
    "cut counts": (on_bridge(symrel.minimal_cut_counts), as_it_is),
    "cut indicator": (on_bridge(symrel.cut_indicator), as_it_is),
    "cut bounds": (
        on_bridge(symrel.cut_bounds, p=0.99), lambda ends: dict(zip(("lower", "upper"), ends, strict=True))),
    # Tables
    "importance": (
        on_bridge(symrel.importance, p=HALF, failing="both"), lambda found: [*keyed_parts(found), found["a", "s"]]),
    "importance, arcs": (on_arcs(symrel.importance, p=p), keyed_parts),
    "reach": (lambda: symrel.reach(arcs(), "s", p=0.9), keyed_parts),
    "survival signature": (on_arcs(symrel.survival_signature, types="c"), keyed_parts),
    "table": (
        lambda: symrel.table(["set", p], [({Node("a")}, 1 / 3), ((0, 1), p**2)], digits=3),
        lambda table: [list(table), table._repr_markdown_(), sympy.latex(table)]),
    "additions": (lambda: symrel.rank_additions(square(), p=0.9), rows_of(change_parts)),
    "additions in a symbol": (lambda: symrel.rank_additions(square(), p=p), rows_of(change_parts)),
    "removals": (lambda: symrel.rank_removals(doubled(), (0, 2), p=HALF), rows_of(change_parts)),
    "stages": (lambda: symrel.synthesize(square(), p=HALF, add=1, remove=1), rows_of(change_parts)),
    "effects": (lambda: path_law().rank_perturbations(0.1, 0.01), rows_of(effect_parts)),
    "effects on a lifetime": (lambda: path_life().rank_perturbations(0.1, 2, "beta"), rows_of(effect_parts)),
    "most reliable": (lambda: symrel.most_reliable([square(), nx.path_graph(4)]), rows_of(best_parts)),
    "most reliable of all": (
        lambda: symrel.most_reliable(nodes=4, edges=4),
        rows_of(lambda best: [best.interval, [sorted(dict(G.degree).values()) for G in best.graphs]])),
    # Checks
    "cut statements": (
        lambda: symrel.verify_cut_statements(nx.path_graph(3), (0, 2), exponent=1, failing="nodes"),
        each(check_parts)),
    "path statements": (
        lambda: symrel.verify_path_statements(nx.path_graph(2), (0, 1), alpha=1, beta=1), each(check_parts)),
    "check of a law, true": (lambda: path_law().check(2 * h), check_parts),
    "check of a law, undecided": (lambda: path_law(a).check(2 * h), check_parts),
    "check of a lifetime, false": (lambda: path_life().check(-3 * t, of="ln P"), check_parts),
    "check of a polynomial, false": (lambda: symrel.reliability_polynomial(square()).check(p**4), check_parts),
    "check of a closed form, true": (lambda: cycles().check(p**n + n * p ** (n - 1) * (1 - p)), check_parts),
    "check of a closed form, counterexample": (lambda: cycles().check(p**n, start=2), check_parts),
    "check of a generating function": (lambda: cycles().check(z / (1 - p * z)), check_parts),
    "derivation": (lambda: path_law().check(2 * h).steps, lambda steps: {"steps": [step.text for step in steps]}),
    # Explanations
    "explanation": (lambda: symrel.explain(nx.path_graph(3), (0, 2), failing="both"), drawn_parts),
    "explanation by factoring": (on_bridge(symrel.explain), explanation_parts),
    "explanation by states": (
        lambda: symrel.explain(nx.path_graph(3), (0, 2), method="states", p=0.9, failing="both"), explanation_parts),
    "explanation that stops": (on_bridge(symrel.explain, method="series-parallel", q=HALF), explanation_parts),
    "explanation, long names": (
        lambda: symrel.explain(nx.path_graph([("north", "station", 1), ("south", "station", 2)])), explanation_parts),
    "explanation, arcs": (on_arcs(symrel.explain, method="inclusion-exclusion"), explanation_parts),
    # Families
    "closed form": (ladders, lambda R: [*closed_form_parts(R), at_a_point(R.amplitude), R(9, p=0.9), R.series(1)]),
    "closed form, twist": (lambda: crossed().reliability(p=HALF), closed_form_parts),
    "closed form, skips": (lambda: skipping().reliability(p=HALF), closed_form_parts),
    "closed form, arcs": (lambda: one_way().reliability(source=0), closed_form_parts),
    "closed form, strong": (
        lambda: symrel.Family(nx.DiGraph([(0, 1)]), [(1, 0)], cyclic=True).reliability(strong=True),
        closed_form_parts),
    "closed form, nodes fail": (
        lambda: families.path().reliability((0, 0), link_q=r, node_p=p), closed_form_parts),
    "closed form in floats": (lambda: families.fan().reliability(p=0.5), lambda R: [R[3], R(3), R.symbols]),
    "closed form at a value": (lambda: ladders().subs({p: HALF}), closed_form_parts),
    "closed form, Tutte": (lambda: families.fan().tutte(), closed_form_parts),
    "closed form, spanning trees": (lambda: families.wheel().tutte().subs({x: 1, y: 1}), closed_form_parts),
    "recurrence": (lambda: ladders().recurrence, recurrence_parts),
    "named formula": (lambda: ladders().named, named_formula_parts),
    "named formula, roots": (lambda: families.grid(3).reliability(p=HALF).named, named_formula_parts),
    "plus or minus": (lambda: ladders().named.definitions(), lambda found: [found, sympy.latex(found)]),
    "sum over roots": (lambda: grids().formula, root_parts),
    "largest root": (lambda: grids().growth, root_parts),
    "value at a root": (lambda: grids().amplitude, root_parts),
    "generations": (lambda: families.sierpinski().reliability(), lambda R: [*generations_parts(R), R(3, p=0.9)]),
    "generations, two corners": (lambda: lattice().reliability(("s", "t"), q=HALF / 2), generations_parts),
    "recursion": (lambda: families.sierpinski().reliability().recursion, recursion_parts),
    # Graphs
    "graph from a table": (lambda: read("net.csv"), graph_parts),
    "graph with arcs": (lambda: read("arcs.csv", directions="keep"), graph_parts),
    "graph with a number as text": (
        lambda: read("text.graphml"), lambda G: [*graph_parts(G), symrel.reliability(G, p="p")]),
    "graphs": (lambda: read("two.g6", lambda name: list(symrel.read_graphs(name))), as_it_is),
    "example": (examples.transformer, graph_parts),
    # Errors
    "input error": (lambda: refusal(lambda: symrel.reliability(square(), p=2)), error_parts),
    "too large": (lambda: refusal(out_of_memory), error_parts),
    "too many groups": (
        lambda: refusal(lambda: symrel.rank_additions(nx.path_graph(40), p=0.9, size=5)), error_parts),
    "order of symbols unknown": (
        lambda: refusal(lambda: path_law({(0, 1): a, (1, 2): b}).dominant_edges), error_parts),
    "roots meet": (lambda: refusal(roots_meeting), error_parts),
}
# fmt: on
SAMPLED = {*SAMPLED_LINES, *SAMPLED_RESULTS}

# Signatures

CONSTRUCTORS = ["Family", "Node", "ReliabilityPolynomial", "SelfSimilar"]


def result(name, part=as_it_is):
    return cache(lambda: part(RESULTS[name][0]()))


def step_with(part, explanation):
    return next(step for steps in explanation.sections.values() for step in steps if getattr(step, part))


# Instances: a dataclass shows its fields only on one, and a class in brackets has no public name.
INSTANCES = {
    "Change": result("additions", lambda rows: rows[0]),
    "Check": result("check of a law, true"),
    "Explanation": result("explanation"),
    "Family": result("family"),
    "Node": result("node"),
    "ReliabilityPolynomial": result("polynomial"),
    "RemovalCurve": result("removal curve"),
    "SelfSimilar": result("self-similar"),
    "(Availability)": result("availability"),
    "(Best)": result("most reliable", lambda rows: rows[0]),
    "(Cubic)": result("cubic"),
    "(Derivation)": result("derivation"),
    "(Effect)": result("effects", lambda rows: rows[0]),
    "(Equation)": result("explanation", lambda found: step_with("formula", found).formula),
    "(Estimate)": result("survivability estimate"),
    "(Interval)": result("interval"),
    "(Keyed)": result("importance"),
    "(NamedFormula)": result("named formula"),
    "(Recurrence)": result("recurrence"),
    "(Recursion)": result("recursion"),
    "(ReliabilityBounds)": result("bounds"),
    "(ReliabilityEstimate)": result("estimate"),
    "(Rows)": result("additions"),
    "(Slider)": lambda: symrel.plot.slider(lambda value, ax: None, "p", 0, 1),
    "(Step of a check)": result("derivation", lambda steps: steps[0]),
    "(Step of an explanation)": result("explanation", lambda found: step_with("text", found)),
    "(Table of a step)": result("explanation by states", lambda found: step_with("table", found).table),
    "(Table)": result("table"),
}

# Pickles

# All that a pickle of a public result can name, by its module in this release. Iterators and `settings()`
# cannot be pickled, nor can a slider once it has been shown. Axes name nothing of ours.
PICKLED = {
    "symrel.analysis.availability": ["Availability"],
    "symrel.analysis.candidates": ["Stage", "TooManyGroups"],
    "symrel.analysis.comparison": ["Best"],
    "symrel.analysis.enclosure": ["ReliabilityBounds"],
    "symrel.analysis.estimate": ["ReliabilityEstimate"],
    "symrel.analysis.simulation": ["Cubic", "Estimate", "RemovalCurve"],
    "symrel.analysis.synthesis": ["Change"],
    "symrel.asymptotics.effects": ["Effect"],
    "symrel.asymptotics.lifetime": ["LifetimeLaw"],
    "symrel.asymptotics.ordering": ["Undecided"],
    "symrel.asymptotics.power": ["PowerLaw"],
    "symrel.exact.check": ["Check", "Derivation", "Step"],
    "symrel.exact.closed_form": ["ClosedForm"],
    "symrel.exact.display": ["Keyed", "KeyedByEdge", "Rows", "_Table"],
    "symrel.exact.family": ["Family", "_reliability", "_tutte"],
    "symrel.exact.formula": ["Field"],
    "symrel.exact.interval": ["Interval"],
    "symrel.exact.polynomial": ["ReliabilityPolynomial"],
    "symrel.exact.recursion": ["Recursion", "_restored"],
    "symrel.exact.roots": ["AtRoot", "LargestRoot", "RootsMeet", "SumOverRoots"],
    "symrel.exact.self_similar": ["SelfSimilar"],
    "symrel.exact.special": ["specialised"],
    "symrel.exact.written": ["NamedFormula", "PlusMinus", "Recurrence"],
    "symrel.io.picture": ["Picture"],
    "symrel.io.report": ["Ascending", "Equation", "Link", "Name", "Ordinal", "Table"],
    "symrel.model.errors": ["InputError", "TooLargeError"],
    "symrel.model.network": ["Network", "Node", "Place", "Topology"],
    "symrel.model.values": ["NumericText"],
    "symrel.teaching.explanation": ["Explanation"],
    "symrel.teaching.steps": ["Step"],
}
