"""What is recorded of the first release, commit bec232c."""

import networkx as nx
import sympy
from sympy.abc import a, b, p, r

import symrel
from symrel import examples, families

HALF = sympy.Rational(1, 2)
CONSTRUCTORS = ["Family", "ReliabilityPolynomial"]
INSTANCES, VALUES, SAMPLED = {}, {}, set()  # see release_f18c5b9.py

# Commands

FILES = {"net.csv": "From,To,P,c\n1,2,0.9,0.1\n1,2,0.8,0.2\n2,3,1/2,0.3\n3,Київ,0.7,0.4\nКиїв,1,0.6,0.2\n"}
LINES = """\
polynomial six-node --terminals 1 5 --signature
polynomial bridge --form q --all-terminals --down a b
polynomial cycle:4 --roots --digits 8
tutte complete:4
reliability six-node --p 0.9
reliability six-node --terminals 1 5 --p 9/10 --node-p 1/2
reliability bridge --p p
reliability grid:3x3 --q 1e-20 --digits 30
reliability net.csv --p p --exact --down-key 1 2 0
asymptotics transformer --perturb 1 2 --h 1e-4 --epsilon -0.15
asymptotics cycle:5 --exponent 1 --connection --series 2 --exact --error 0.01
asymptotics net.csv --exponent c
lifetime two-level --terminals 11 12 --t 50
lifetime bridge --alpha 1 --beta 1 --exact --perturb s a --parameter beta --t 5 --epsilon 0.1
verify transformer
verify transformer --claim 2 1.15
verify path:3 --terminals 0 2 --alpha 1 --beta 1
cuts six-node --down 3 4 --terminals 2 6
cuts six-node --counts --max-size 3
cuts bridge --minimal
cuts bridge --paths
cuts cycle:4 --p 99/100
importance bridge --p p
importance net.csv --p p --exact --measure criticality
improve six-node --p 9/10 --top 3
improve six-node --p 9/10 --add 1 --remove 1
compare prism:3 wheel:5 complete:4
survive six-node
survive six-node --tau 2/3 --p 1/2
survive cycle:4 --runs 9 --tau 1 --seed 7
family cycle
family ladder --n 3 --p 1/2
family path --tutte""".splitlines()


# Results. Each has a function that makes it, and one that asks for all its parts.


def square():
    return nx.cycle_graph(4)


def polynomial_parts(R):
    return [R.counts, R.coefficients, R.as_expr(), R(HALF), R(0.9), R.signature(), R.roots(digits=8)]


def symbolic_power_parts(law):
    return [law.k, law.f, law.leading, law.exact(), law.subs({a: 1, b: 2}).leading]


def power_parts(law):
    edge = min(law.dominant_edges)
    return [
        *(law.k, law.f, law.leading, law.dominant_edges, set(law.dominant_sets()), law.series(2)),
        *(law.exact().subs("h", HALF).evalf(), law.evaluate(0.01), law.relative_error(0.01)),
        *(law.perturbation(edge), law.shifted({edge: 1}).leading, law.check(law.leading).holds),
    ]


def symbolic_lifetime_parts(law):
    return [law.alpha, law.beta, law.leading, law.exact(), law.subs({a: 1, b: 2}).leading]


def lifetime_parts(law):
    return [
        *(law.alpha, law.beta, law.leading, law.dominant_edges, law.critical_edges, law.multiplicity),
        *(law.equivalent, law.block_estimate, law.exact().subs("t", 1).evalf(), law.log_reliability(5)),
        *(law.perturbation([min(law.critical_edges)], "beta"), law.check(law.leading).holds),
    ]


def check_parts(check):
    assert str(check.steps) and check.steps.latex() and check.steps[0].text
    return [check.name, check.edges, check.condition, check.claimed, check.derived, check.holds]


def change_parts(change):
    return [
        *(change.edges, change.added, change.reliability, change.unreliability, change.rank, change.ties),
        *(change.polynomial.counts, change.conditional_counts),
    ]


def at_a_point(formula):
    """A formula may be written in another way, but keeps its value."""
    point = {"n": 3, "p": HALF, "r": HALF / 2, "x": 2, "y": 3}
    for symbol in sorted(formula.free_symbols, key=str):
        formula = formula.subs(symbol, point[symbol.name])
    return float(sympy.re(formula.doit().evalf(30)))


def recurrence_parts(recurrence):
    return [recurrence.coefficients, recurrence.initial, recurrence.order, recurrence.as_expr()]


def closed_form_parts(form):
    return [
        *(form[3], form.generating_function, recurrence_parts(form.recurrence)),
        *map(at_a_point, (form.formula, form.growth, form.amplitude)),
    ]


def family_parts(family):
    return [family.cell, family.links, family.shared, family.cyclic, family.graph(3), family.reliability()[3]]


def curve_parts(curve):
    return [
        *(list(curve.share), list(curve.standard_error), curve.runs, curve.seed, curve.threshold(0.5)),
        *(curve.threshold_interval(0.5), curve.survivability(0.5, 0.8), curve.cubic()),
    ]


def refusal(call):
    try:
        call()
    except symrel.SymrelError as error:
        return error


def error_parts(error):
    return [isinstance(error, kind) for kind in (symrel.InputError, symrel.TooLargeError, ValueError)]


def transformer_law():
    return symrel.failure_asymptotics(examples.transformer(), (1, 4), exponent="c")


def bridge_life():
    return symrel.lifetime_asymptotics(examples.bridge(), ("s", "t"), alpha=2, beta=HALF)


def curve():
    return symrel.simulate_removal(nx.petersen_graph(), runs=20, seed=1)


def as_it_is(result):
    return result


TWO_SYMBOLS = {(0, 1): a, (1, 2): b, (2, 3): a, (0, 3): b}
# fmt: off
RESULTS = {
    "polynomial": (lambda: symrel.reliability_polynomial(examples.six_node(), (1, 5)), polynomial_parts),
    "survivability": (lambda: symrel.threshold_survivability(square(), HALF), polynomial_parts),
    "tutte": (lambda: symrel.tutte_polynomial(square()), as_it_is),
    "power law": (transformer_law, power_parts),
    "power law, all terminals": (lambda: symrel.failure_asymptotics(square(), exponent=1), power_parts),
    "power law, three terminals": (
        lambda: symrel.failure_asymptotics(examples.six_node(), (1, 3, 5), exponent=1), power_parts),
    "power law of connection": (lambda: symrel.connection_asymptotics(square(), (0, 2), exponent=2), power_parts),
    "power law in symbols": (
        lambda: symrel.failure_asymptotics(square(), (0, 2), exponent=TWO_SYMBOLS), symbolic_power_parts),
    "lifetime": (bridge_life, lifetime_parts),
    "lifetime, all terminals": (lambda: symrel.lifetime_asymptotics(square(), alpha=1, beta=1), lifetime_parts),
    "lifetime, three terminals": (
        lambda: symrel.lifetime_asymptotics(square(), (0, 1, 2), alpha=1, beta=2), lifetime_parts),
    "lifetime in symbols": (
        lambda: symrel.lifetime_asymptotics(square(), (0, 2), alpha=1, beta=TWO_SYMBOLS), symbolic_lifetime_parts),
    "check of a statement": (
        lambda: symrel.verify_cut_statements(examples.transformer(), (1, 4), exponent="c")[1], check_parts),
    "check of a path statement": (
        lambda: symrel.verify_path_statements(nx.path_graph(3), (0, 2), alpha=1, beta=1)[0], check_parts),
    "effects": (lambda: transformer_law().rank_perturbations(0.1, 0.01)[0],
                lambda effect: [effect.edge, effect.leading, effect.estimate, effect.exact, effect.change]),
    "addition": (lambda: symrel.rank_additions(examples.six_node(), p=0.9)[0], change_parts),
    "removal": (lambda: symrel.rank_removals(examples.six_node(), (1, 5), p=HALF)[0], change_parts),
    "stage": (lambda: symrel.synthesize(square(), p=HALF, add=2)[1], change_parts),
    "family": (families.wheel, family_parts),
    "family of one's own": (lambda: symrel.Family(nx.path_graph(2), [(0, 0), (0, 1)], cyclic=True), family_parts),
    "closed form": (lambda: families.ladder().reliability(), closed_form_parts),
    "closed form, cyclic": (lambda: families.wheel().reliability(), closed_form_parts),
    "closed form, two ends": (lambda: families.ladder().reliability((0, 1), p=HALF, link_p=r), closed_form_parts),
    "closed form, cubic": (lambda: families.grid(3).reliability(p=HALF), closed_form_parts),
    "closed form, Tutte": (lambda: families.fan().tutte(), closed_form_parts),
    "recurrence": (lambda: families.ladder().reliability().recurrence, recurrence_parts),
    "sum over roots": (lambda: families.grid(3).reliability().formula, at_a_point),
    "largest root": (lambda: families.grid(3).reliability().growth, at_a_point),
    "removal curve": (curve, curve_parts),
    "estimate": (lambda: curve().survivability(0.5, 0.8), lambda e: [e.value, e.low, e.high]),
    "cubic": (lambda: curve().cubic(), lambda cubic: [cubic.coefficients, cubic.r_squared, cubic.as_expr()]),
    "most reliable": (lambda: symrel.most_reliable([square(), nx.path_graph(4)]), as_it_is),
    "importance": (lambda: symrel.importance(examples.bridge(), ("s", "t"), p=p), as_it_is),
    "digits": (lambda: symrel.unreliability(square(), q=1e-20, digits=30), as_it_is),
    "input error": (lambda: refusal(lambda: symrel.reliability(square(), p=2)), error_parts),
    "too many groups": (
        lambda: refusal(lambda: symrel.rank_additions(nx.path_graph(40), p=0.9, size=5)), error_parts),
}
# fmt: on
