from contextlib import suppress

import click

from symrel import lifetime_asymptotics
from symrel.asymptotics.ordering import Undecided
from symrel.cli.frame import GRAPH, TERMINALS, define, option
from symrel.cli.job import Job, number
from symrel.cli.laws import EXTRAS, WEIBULL, add_effects, choose_figure
from symrel.io.report import Digits, links
from symrel.model.errors import InputError


@define(
    *GRAPH,
    *TERMINALS,
    *WEIBULL,
    option("--t", metavar="NUMBER", help="Add the exact ln P and the relative errors here."),
    option(
        "--perturb",
        nargs=2,
        multiple=True,
        metavar="U V",
        help="Add the law with epsilon added to the edges between U and V. Repeatable.",
    ),
    option(
        "--parameter",
        type=click.Choice(["alpha", "beta"]),
        default="alpha",
        help="What --perturb and --epsilon move.",
    ),
    *EXTRAS,
)
def command(
    job: Job,
    alpha: str | None,
    beta: str | None,
    t: str | None,
    perturb: tuple[tuple[str, str], ...],
    parameter: str,
    exact: bool,
    epsilon: str | None,
    error: str | None,
) -> None:
    """The leading term -beta t^alpha of ln P, for Weibull lifetimes.

    \b
    Example:
      symrel lifetime two-level --terminals 8 12 --t 50
    """
    if epsilon is not None and t is None:
        raise InputError("--epsilon needs --t, the time at which to compare")
    given = {"alpha": job.value(alpha, "--alpha", own="alpha"), "beta": job.value(beta, "--beta", own="beta")}
    law, report = lifetime_asymptotics(job.G, job.terminals, **given), job.report
    edges = [job.edge(job.G, pair, "--perturb") for pair in perturb]
    if job.G.is_multigraph():
        edges = [(u, v, key) for u, v in edges for key in job.G[u][v]]
    report.add("leading", law.leading, r"\ln P(t) &\sim")
    report.add("alpha", law.alpha, r"\alpha &=")
    report.add("beta", law.beta, r"\beta &=")
    with suppress(Undecided):  # symbols may leave them open
        report.add("dominant_edges", links(law.dominant_edges))
        report.add("critical_edges", links(law.critical_edges))
    report.add("multiplicity", law.multiplicity, "N &=")
    report.add("equivalent", law.equivalent, r"P(t) &\sim")
    report.add("block_estimate", law.block_estimate, r"\ln P(t) &\approx")
    if exact:
        report.add("exact", law.exact(), "P(t) &=")
    if edges:
        report.add("perturbation", law.perturbation(edges, parameter), r"\ln P_\epsilon(t) &\sim")
    if t is not None:
        at = number(t, "--t")
        report.add("log_reliability", law.log_reliability(at, report.digits))
        report.add("relative_error", law.relative_error(at, report.digits))
        report.add("block_error", law.relative_error(at, report.digits, estimate="block"))
        if epsilon is not None:
            add_effects(
                job, law.rank_perturbations(number(epsilon, "--epsilon"), at, parameter, report.digits)
            )
    if error is not None:
        report.add("valid_from", Digits(law.valid_from(number(error, "--error")), 6))
    choose_figure(job, law, edges, parameter)
