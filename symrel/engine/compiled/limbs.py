"""Integer polynomials carried along the compiled diagram.

A state keeps only the band of powers that it has, and only the digits that its coefficients need: a row
of the band for each digit, in base 2^28 with digits of either sign. Products of digits are summed in 64
bits, a row at a time, which vectorises; carries are made once for each state. Given a prime, there is
one row, of residues.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from flint import fmpz_poly
from numpy import uint64 as index

from symrel.engine.compiled.jit import inlined, kernel
from symrel.engine.sweep import Gauge, Level
from symrel.model.resources import Crew

Array = Any
BITS = 28
HALF = 1 << (BITS - 1)
SAFE = 120  # so many products of two digits fit in a word
OFFSET, LOW, LENGTH, ROWS, SIZE = range(5)  # of a state: place in the store, band, digits, bits


@dataclass
class Polynomials:
    shapes: Array
    store: Array
    spare: Array  # the store of the level before, to be used again

    def __getitem__(self, state: int) -> Any:
        offset, low, length, rows, _ = self.shapes[state].tolist()
        total = fmpz_poly()
        for row in self.store[offset : offset + rows * length].reshape(rows, length)[::-1]:
            total = total * 2**BITS + fmpz_poly(row.tolist())
        return total.left_shift(low)


def start() -> Polynomials:
    return Polynomials(np.array([[0, 0, 1, 1, 1]]), np.ones(1, np.int32), np.empty(0, np.int32))


def _terms(table: Sequence[Any], prime: int) -> tuple[Array, Array]:
    """The weights as terms (power, row, digit), and for each: its terms' range, its band and its bits."""
    terms: list[tuple[int, int, int]] = []
    kinds = []
    for weight in table:
        first, norm = len(terms), 0
        for power, coefficient in enumerate(weight.coeffs()):
            rest, row = int(coefficient), 0
            while rest:
                digit = rest if prime else (rest + HALF) % (2 * HALF) - HALF
                if digit:
                    terms.append((power, row, digit))
                    norm += abs(digit) << (BITS * row)
                rest, row = (rest - digit) >> BITS, row + 1
        low = terms[first][0] if norm else 0
        kinds.append((first, len(terms), low, weight.degree(), (norm - 1).bit_length()))
    return np.array(terms, np.int32).reshape(-1, 3), np.array(kinds, np.int64)


@inlined
def _bit_length(value: int) -> int:
    bits = 0
    while value >> bits:
        bits += 1
    return bits


@kernel
def _measure(
    starts: Array,
    arcs: Array,
    old: Array,
    kinds: Array,
    cap: int,
    prime: int,
    new: Array,
    start: int,
    stop: int,
) -> None:
    """The band of each new state, and a bound on its digits."""
    for state in range(start, stop):
        low, high, size = cap, 0, 0
        for j in range(starts[state], starts[state + 1]):
            source, kind = arcs[j] >> 4, arcs[j] & 15
            if old[source, ROWS] and kinds[kind, 3] >= 0:
                low = min(low, old[source, LOW] + kinds[kind, 2])
                high = max(high, old[source, LOW] + old[source, LENGTH] + kinds[kind, 3])
                size = max(size, old[source, SIZE] + kinds[kind, 4])
        size += _bit_length(np.int64(starts[state + 1]) - np.int64(starts[state]) - 1)
        new[state, LOW], new[state, LENGTH] = low, max(0, min(high, cap) - low)
        new[state, ROWS] = 1 if prime else size // BITS + 1


@inlined
def _normalise(sums: Array, rows: int, length: int, prime: int) -> None:
    if prime:
        for i in range(length):
            sums[index(i)] -= prime * np.int64(sums[index(i)] * (1 / prime))
    for i in range(rows - 1):
        row, above = i * length, (i + 1) * length
        for k in range(length):
            carried = (sums[index(row + k)] + HALF) >> BITS
            sums[index(row + k)] -= carried << BITS
            sums[index(above + k)] += carried


@kernel
def _gather(
    starts: Array,
    arcs: Array,
    old: Array,
    old_store: Array,
    terms: Array,
    kinds: Array,
    prime: int,
    new: Array,
    store: Array,
    start: int,
    stop: int,
) -> None:
    room = 0
    for state in range(start, stop):
        room = max(room, new[state, ROWS] * new[state, LENGTH])
    sums = np.zeros(room, np.int64)
    for state in range(start, stop):
        offset, low, length, rows = new[state, OFFSET], new[state, LOW], new[state, LENGTH], new[state, ROWS]
        added = 0
        for j in range(starts[state], starts[state + 1]):
            source, kind = arcs[j] >> 4, arcs[j] & 15
            old_offset, old_length = old[source, OFFSET], old[source, LENGTH]
            for term in range(kinds[kind, 0], kinds[kind, 1]):
                shift = old[source, LOW] + terms[term, 0] - low
                count, digit = min(old_length, length - shift), np.int64(terms[term, 2])
                for row in range(old[source, ROWS]):
                    to, at = (row + terms[term, 1]) * length + shift, old_offset + row * old_length
                    for k in range(count):
                        sums[index(to + k)] += digit * np.int64(old_store[index(at + k)])
                added += 1
                if added == SAFE:
                    _normalise(sums, rows, length, prime)
                    added = 0
        _normalise(sums, rows, length, prime)
        for k in range(rows * length):
            store[index(offset + k)] = sums[index(k)]
            sums[index(k)] = 0
        largest = 0
        while rows:
            for k in range(offset + (rows - 1) * length, offset + rows * length):
                largest |= abs(store[index(k)])
            if largest:
                break
            rows -= 1
        new[state, ROWS], new[state, SIZE] = rows, BITS * (rows - 1) + _bit_length(largest)


def carry(
    cap: int | None,
    prime: int,
    level: Level,
    old: Polynomials,
    table: Sequence[Any],
    gauge: Gauge,
    crew: Crew,
) -> Polynomials:
    terms, kinds = _terms(table, prime)
    count = len(level.words)
    shapes = np.empty((count, 5), np.int64)
    measure = partial(_measure, level.starts, level.arcs, old.shapes, kinds, cap or 2**60, prime, shapes)
    crew.run(measure, count, 10 * len(level.arcs))
    sizes = shapes[:, ROWS] * shapes[:, LENGTH]
    shapes[:, OFFSET] = sizes.cumsum() - sizes
    total = int(sizes.sum())
    gauge.values(old.store.nbytes + old.shapes.nbytes + 4 * max(total, len(old.spare)) + 56 * count)
    if len(old.spare) < total:
        del old.spare
        old.spare = np.empty(total + total // 8, np.int32)
    gather = partial(
        _gather, level.starts, level.arcs, old.shapes, old.store, terms, kinds, prime, shapes, old.spare
    )
    crew.run(gather, count, 100 * count + total * (1 + len(terms) / len(kinds)))
    return Polynomials(shapes, old.spare, old.store)
