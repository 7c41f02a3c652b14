"""The comparison with a release allows what may change, and sees all else."""

import json
import pickle
from fractions import Fraction

import pytest
from release_comparison import covers, same_output, same_value
from release_probes import named_in

TEXT = "k: 2\nf: 0.3\nupper: 0.25\ncuts:\n  2  (a, b)\n\nproof:\n  it is so\n"
PAIRS = "name,value\nk,2\nf,0.3\nsteps,it is so\n"
TABLE = "rank,edge,steps\n1,a,it is so\n2,b,it is so\n"
JSON = json.dumps({"k": "2", "Q": {"low": 0.25}, "steps": [{"text": "it is so"}]})
RECORDED = {"text": TEXT, "pairs": PAIRS, "table": TABLE, "json": JSON}


def passes(kind, old, new):
    assert old in RECORDED[kind]
    format = kind if kind in ("text", "json") else "csv"
    return same_output(f"cuts --format {format}", RECORDED[kind].replace(old, new), RECORDED[kind])


def test_values():
    assert covers({"a": [0.30000000000000004, "x"], "new": 1}, {"a": [0.3, "x"]})
    for other in ({"a": [0.3001, "x"]}, {"a": [0.3, "y"]}, {"a": ["0.3", "x"]}, {"a": [0.3]}, {}):
        assert not covers(other, {"a": [0.3, "x"]})


@pytest.mark.parametrize(
    "change",
    [
        ("text", "k: 2\n", "new: 1\nk: 2\nother: 3\n"),
        ("text", "0.3", "0.30000000000000004"),
        ("text", "0.25", "0.250000001"),
        ("text", "  it is so\n", "  plainly\n  and so on\n"),
        ("pairs", "k,2\n", "k,2\nnew,1\n"),
        ("pairs", "it is so", "plainly"),
        ("table", "\n", ",new\n"),
        ("table", "it is so", "plainly"),
        ("json", '"low"', '"new": 1, "low"'),
        ("json", '{"text": "it is so"}', '{"text": "plainly", "new": 1}, {"text": "and so on"}'),
    ],
)
def test_a_change_that_is_allowed(change):
    assert passes(*change)


@pytest.mark.parametrize(
    "change",
    [
        ("text", TEXT, ""),
        ("text", "k: 2\n", ""),
        ("text", "k: 2", "k: 3"),
        ("text", "k: 2", "k: 2 or so"),
        ("text", "k: 2", "K: 2"),
        ("text", "k: 2\nf: 0.3", "f: 0.3\nk: 2"),
        ("text", "0.25", "0.2501"),
        ("text", "(a, b)", "(a, c)"),
        ("text", "proof", "refutation"),
        ("pairs", "k,2\n", ""),
        ("pairs", "k,2", "k,3"),
        ("pairs", "it is so", ""),
        ("pairs", "\n", "\r\n"),
        ("table", "rank,edge", "edge,rank"),
        ("table", "2,b,it is so\n", ""),
        ("table", "2,b", "2,c"),
        ("json", '"2"', "2"),
        ("json", "0.25", '"0.25"'),
        ("json", "0.25", "0.2501"),
        ("json", '"low"', '"least"'),
        ("json", '"text"', '"words"'),
        ("json", '{"text": "it is so"}', ""),
    ],
)
def test_a_change_that_is_seen(change):
    assert not passes(*change)


def test_a_sample_keeps_its_keys_and_types():
    recorded = {"value": 0.5, "samples": 10, "seed": 1}
    assert same_value({"value": 0.6, "samples": 99, "seed": 1}, recorded, sampled=True)
    assert not same_value(recorded | {"value": 0.6}, recorded)
    for other in (recorded | {"value": "0.5"}, recorded | {"seed": 2}, {"value": 0.5, "seed": 1}):
        assert not same_value(other, recorded, sampled=True)


def test_the_names_in_a_pickle():
    assert named_in(pickle.dumps(["fractions", Fraction(1, 2), 1j, range(2)])) == {
        "fractions.Fraction",
        "builtins.complex",
        "builtins.range",
    }
