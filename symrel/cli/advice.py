"""The library's messages advise in Python. This is the same advice for the command that is running."""

import re
from collections.abc import Sequence

# A flag that only some commands take comes with the name of one, which is left out where that one is running.
FLAGS = {
    "(settings(memory=), --memory)": "with --memory",
    "try reliability_polynomial": "try symrel polynomial",
    "simulate_removal": "symrel survive --runs N",
    "method='auto'": "--method auto",
    "give max_size": "give symrel cuts --max-size",
    "with .graph(n)": "with symrel polynomial",
    "with .graph(g)": "with symrel polynomial",
    "use .subs() first": "give numbers",
    "numbers with .subs()": "numbers",
    "give the candidates as a dict by pair": "list the candidates with their probabilities in --candidates FILE",
    "use most_reliable": "use symrel compare",
    "(reliability_bounds)": "(symrel reliability --rtol 1e-6)",
    "(estimate_reliability)": "(symrel reliability --estimate)",
    "with reliability_bounds or estimate_reliability": "with symrel reliability --rtol or --estimate",
    "try reliability_bounds": "try symrel reliability --rtol without --estimate",
    "try estimate_reliability": "try symrel reliability --estimate",
    "ask reliability or unreliability for digits": "give --digits in place of --rtol",
    "for a formula, call reliability": "for a formula, leave out --rtol and --seconds",
    "ask residual_reliability": "ask the library's residual_reliability",
    "failing='nodes'": "--failing nodes",
    "failing= says": "--failing says",
    "from node_p": "from --node-p",
}
_ESTIMATE = r", an estimate \(estimate_reliability\)|(?:; )?try estimate_reliability[^;]*"
_NODE_TABLE = r"; (?:a table of nodes|it) goes after --nodes|; --nodes FILE gives values to nodes"
_NO_NODE_TABLE = ("tutte", "improve", "compare", "survive", "family")


def in_flags(message: str, line: Sequence[str]) -> str:
    """The message, with only such advice as can be followed from this command line."""
    command = line[0] if line else ""
    if "--strong" in line:  # it has no estimates
        message = re.sub(_ESTIMATE, "", message)
    if command in _NO_NODE_TABLE:
        message = re.sub(_NODE_TABLE, "", message)
    for python, flag in FLAGS.items():
        message = message.replace(python, flag.replace(f"symrel {command} --", "--"))
    return message
