"""What may differ between a release and later code, and what may not.

Keys and lines may be added. Prose may be put better, and the last digits of floats and of proven bounds may
move. So may the values of a random sample, but not their keys and types.
"""

import csv
import io
import json
import math
import re
from fractions import Fraction

DECIMAL = re.compile(r"(\d+\.\d+(?:e[-+]?\d+)?)")
NUMBER = re.compile(r"-?[\d.]+(e[-+]?\d+)?")
# In piped text, the steps of a derivation follow an empty line and a heading.
STEPS = re.compile(r"^\n(.*:\n)(?:  .*\n)+", re.MULTILINE)

# Keys, as JSON and CSV write them.
PROSE = re.compile("steps|remark|message")
BOUNDS = re.compile(r"(\w+_)?(low|high)|lower|upper")
SAMPLED = re.compile(
    r"(\w+_)?(low|high|value|interval)|samples|method|threshold|survivability|cubic|r_squared|share|standard_error"
)


def same_text(found, recorded):
    """Equal, but for the last digits of floats, which depend on the order of a sum."""
    ours, theirs = DECIMAL.split(found), DECIMAL.split(recorded)
    return ours[::2] == theirs[::2] and all(
        a == b or (len(b) < 25 and math.isclose(float(a), float(b), rel_tol=1e-12))
        for a, b in zip(ours[1::2], theirs[1::2], strict=True)
    )


def covers(found, recorded):
    """Whether a JSON value holds all of the recorded one. An object may have gained keys."""
    if type(found) is not type(recorded):
        return False
    if isinstance(recorded, dict):
        return all(key in found and covers(found[key], value) for key, value in recorded.items())
    if isinstance(recorded, list):
        return len(found) == len(recorded) and all(map(covers, found, recorded))
    return same_text(str(found), str(recorded))


def covers_lines(found, recorded):
    """Whether all the recorded lines are there, in their order."""
    rest = iter(found)
    return all(any(covers(each, line) for each in rest) for line in recorded)


def outline(value):
    """Its keys and types alone. The first entry of a list stands for all."""
    if isinstance(value, dict):
        return dict.fromkeys(value)
    if isinstance(value, list):
        return [outline(entry) for entry in value[:1]]
    if isinstance(value, str):
        return value and ("numeral" if NUMBER.fullmatch(value) else "text")
    return type(value).__name__


def lasting(value, sampled, key=""):
    """A JSON value, less what later code is free to change."""
    if PROSE.fullmatch(key) or (sampled and SAMPLED.fullmatch(key)):
        return outline(value)
    if BOUNDS.fullmatch(key) and value:
        return [type(value).__name__, f"{float(Fraction(value)):.6g}"]
    if isinstance(value, dict):
        return {name: lasting(entry, sampled, name) for name, entry in value.items()}
    if isinstance(value, list):
        return [lasting(entry, sampled) for entry in value]
    return value


def same_value(found, recorded, sampled=False):
    return covers(lasting(found, sampled), lasting(recorded, sampled))


def same_lines(found, recorded, sampled):
    def lines(text):
        split = (line.partition(": ") for line in STEPS.sub(r"\1", text).split("\n"))
        return [[key, lasting(value, sampled, key.replace(" ", "_"))] for key, _, value in split]

    return covers_lines(lines(found), lines(recorded))


def same_csv(found, recorded, sampled):
    """A new key is a row under `name,value`, and in any other table a column after the old ones."""
    (head, *rows), (old_head, *old_rows) = (csv.reader(io.StringIO(text)) for text in (found, recorded))
    if head[: len(old_head)] != old_head or ("\r" in found) != ("\r" in recorded):
        return False
    if old_head[:2] == ["section", "text"]:  # each row is a step
        return bool(rows)
    if old_head == ["name", "value"]:
        pairs = ([lasting({row[0]: row[1]}, sampled) for row in each] for each in (rows, old_rows))
        return covers_lines(*pairs)
    tables = ([dict(zip(old_head, row, strict=False)) for row in each] for each in (rows, old_rows))
    return same_value(*tables, sampled)


def same_output(line, found, recorded, sampled=False):
    """Whether a program that read the recorded output of a command line can read this one."""
    command, *_, format = line.split()
    if not (found and recorded) or (command, format) == ("explain", "text"):  # that is prose throughout
        return bool(found) == bool(recorded)
    if format == "json":
        return same_value(json.loads(found), json.loads(recorded), sampled)
    return (same_csv if format == "csv" else same_lines)(found, recorded, sampled)
