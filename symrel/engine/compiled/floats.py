"""Floats carried along the compiled diagram."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy import uint64 as index

from symrel.engine.compiled.jit import kernel
from symrel.engine.sweep import Gauge, Level
from symrel.model.resources import Crew

Array = Any


@kernel
def _gather(starts: Array, arcs: Array, values: Array, table: Array, out: Array, start: int, stop: int) -> None:
    for state in range(start, stop):
        total = 0.0
        for j in range(starts[index(state)], starts[index(state + 1)]):
            arc = arcs[index(j)]
            total += values[index(arc >> 4)] * table[index(arc & 15)]
        out[index(state)] = total


def start() -> Array:
    return np.ones(1)


def carry(level: Level, values: Array, table: Sequence[float], gauge: Gauge, crew: Crew) -> Array:
    gauge.values(8 * (len(values) + len(level.words)))
    out = np.empty(len(level.words))
    crew.run(partial(_gather, level.starts, level.arcs, values, np.array(table), out), len(out), 4 * len(level.arcs))
    return out
