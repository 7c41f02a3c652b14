"""Which edge sets count. Each rule takes a state one step on, given that the step's edge works or fails.

A state is two words: the partition of the frontier by working edges, and a note whose meaning is the
rule's own. A rule returns the next state, and how many components it closed if it counts them.
ACCEPT and REJECT stand in place of a partition once the outcome is settled.

The same source runs in Python on small graphs and compiled on large ones.
"""

from collections.abc import Callable
from typing import NamedTuple

from symrel.engine.partition import detach, join, label, lowest_bit

ACCEPT, REJECT = 1, 2  # no partition looks like these: the label of slot 0 is always 0


class Step(NamedTuple):
    """One edge of the sweep, or one node if v is -1. Sets of slots are bit masks."""

    item: int  # whose weights apply: edge e is item e, node v is item m + v
    u: int
    v: int
    gone_if_works: int  # the slots whose nodes have no edge left
    gone_if_fails: int
    marks: int  # the slots at which a terminal enters
    pending: int  # how many terminals enter later
    live: int  # the slots in use afterwards
    goal: int  # for `large_component`: the size to reach
    bits: int  # and the width of a size in the note


Rule = Callable[[int, int, Step, bool], tuple[int, int, int]]


def components(word: int, note: int, step: Step, works: bool) -> tuple[int, int, int]:
    """Every edge set counts; report the components as they close, all but the last."""
    gone = step.gone_if_fails
    if works:
        word, gone = join(word, step.u, step.v)[0], step.gone_if_works
    closed = 0
    while gone:
        word, heir = detach(word, lowest_bit(gone))
        closed += heir < 0
        gone &= gone - 1
    if step.live == 0:
        return ACCEPT, 0, closed - 1
    return word, 0, closed


def spanning(word: int, note: int, step: Step, works: bool) -> tuple[int, int, int]:
    """All nodes are joined: no component closes before the last."""
    word, _, closed = components(word, note, step, works)
    return REJECT if closed else word, 0, 0


def terminals_joined(word: int, note: int, step: Step, works: bool) -> tuple[int, int, int]:
    """The terminals are joined. Note: bit b, block b holds a terminal; bit 16 + s, the node at s is down."""
    note |= step.marks
    if step.v < 0:
        if not works:
            note |= 1 << (16 + step.u)
    elif works and not (note >> 16) & (1 << step.u | 1 << step.v):
        word, stays, goes = join(word, step.u, step.v)
        note = note & ~(1 << goes) | (note >> goes & 1) << stays
    marked = note & 0xFFFF
    if step.pending == 0 and marked & (marked - 1) == 0:
        return ACCEPT, 0, 0
    gone = step.gone_if_works if works else step.gone_if_fails
    while gone:
        slot = lowest_bit(gone)
        word, heir = detach(word, slot)
        if note >> slot & 1:
            if heir < 0:
                return REJECT, 0, 0
            note |= 1 << heir
        note &= ~(0x10001 << slot)
        gone &= gone - 1
    return word, note, 0


def minimal_cut(word: int, note: int, step: Step, works: bool) -> tuple[int, int, int]:
    """The failed edges are a minimal cut: they leave two connected sides, each with a terminal.

    A node's step chooses its side. Note: bit s, the side of slot s; bit 16 + side, that side is closed;
    bit 18 + side, it has a terminal; bit 20, a node has been placed.
    """
    if step.v < 0:
        side = int(works)
        if note >> (16 + side) & 1 or (works and note == 0):  # the first node takes side 0: no mirror images
            return REJECT, 0, 0
        return word, note | side << step.u | int(step.marks != 0) << (18 + side) | 1 << 20, 0
    if works != ((note >> step.u & 1) == (note >> step.v & 1)):
        return REJECT, 0, 0
    if works:
        word = join(word, step.u, step.v)[0]
    gone = step.gone_if_works
    while gone:
        slot = lowest_bit(gone)
        gone &= gone - 1
        word, heir = detach(word, slot)
        side = note >> slot & 1
        if heir < 0:
            if (step.live | gone) & (note if side else ~note) or not note >> (18 + side) & 1:
                return REJECT, 0, 0
            note |= 1 << (16 + side)
        note &= ~(1 << slot)
    if step.live == 0:
        return ACCEPT if note >> 16 & 3 == 3 else REJECT, 0, 0
    return word, note, 0


def large_component(word: int, note: int, step: Step, works: bool) -> tuple[int, int, int]:
    """Some component has `step.goal` nodes. Note: the size of each block, less one, at its label."""
    bits, full = step.bits, (1 << step.bits) - 1
    if works:
        word, stays, goes = join(word, step.u, step.v)
        if stays != goes:
            size = (note >> (bits * goes) & full) + 1
            if (note >> (bits * stays) & full) + 1 + size >= step.goal:
                return ACCEPT, 0, 0
            note = (note & ~(full << (bits * goes))) + (size << (bits * stays))
    gone = step.gone_if_works
    while gone:
        slot = lowest_bit(gone)
        word, heir = detach(word, slot)
        size = note >> (bits * slot) & full
        note &= ~(full << (bits * slot))
        if heir >= 0:
            note |= size << (bits * heir)
        gone &= gone - 1
    within_reach, live = step.pending, step.live
    while live:
        slot = lowest_bit(live)
        if label(word, slot) == slot:
            within_reach += (note >> (bits * slot) & full) + 1
        live &= live - 1
    if within_reach < step.goal:
        return REJECT, 0, 0
    return word, note, 0


RULES = (components, spanning, terminals_joined, minimal_cut, large_component)
WITHOUT_NOTE = (components, spanning)
