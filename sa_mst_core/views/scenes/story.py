"""A run's moves in words, and the timetable by which Play and the GIF show the late ones."""

from typing import NamedTuple

from ...instance import Instance
from ...theory.exchanges import Exit, Move
from ..style import label, number

EXCHANGES = 15  # Play shows the last so many, one by one
ROWS = 72  # and no more moves than this; beyond, it skips those that are part of no exchange
# In milliseconds. While time moves, the graph changes at most once per BEAT. A flash takes two
# changes, so nothing flashes more than 2.5 times a second.
BEAT, HOT, GAP, LATE, REST, STRESSED = 200, 4000, 600, 27_000, 1500, 4000
# The pieces of a sentence, each with its role: "entered" or "left" for an edge, "verdict", or "".
Words = list[tuple[str, str]]


class Leg(NamedTuple):
    """Play goes from step `start` to `stop`: as shading, or by showing one row of the story."""

    start: int
    stop: int
    milliseconds: int
    row: int | None = None


def told(moves: list[Move]) -> list[Move]:
    """The moves that Play has time for."""
    if len(moves) <= ROWS:
        return moves
    parts = {t for move in moves for gone in move.exchanges for t in (gone.since, move.t)}
    return [move for move in moves if move.t in parts][-ROWS:] or moves[-ROWS:]


def timetable(moves: list[Move], skips: list[bool], steps: int, stressed: list[bool]) -> list[Leg]:
    """`skips[k]` says that there are untold changes just before move k.

    A `stressed` move gets the time to read a long sentence.
    """
    undone = {gone.since for move in moves for gone in move.left if gone.fate == "undone"}
    dwells = [
        1100 if move.exchanges else 350 if undone & {move.t, *(g.since for g in move.left)} else 550
        for move in moves
    ]
    dwells = [STRESSED if stress else time for time, stress in zip(dwells, stressed, strict=True)]
    pace = min(LATE / (sum(dwells) + GAP * sum(skips[1:]) or 1), 1.5)
    legs, t = [], 0
    for k, move in enumerate(moves):
        if skips[k]:
            legs.append(Leg(t, move.t, round(GAP * pace) if k else min(HOT, BEAT * move.t)))
        t = move.t + 1
        legs.append(Leg(t, t, max(round(dwells[k] * pace), BEAT), k))
    return legs + [Leg(t, steps, min(REST, BEAT * (steps - t)))] * (t < steps)


def name(g: Instance, i: int, role: str) -> tuple[str, str]:
    return f"{label(g, i)} ({number(g.weights[i], 6)})", role


def sentence(g: Instance, move: Move) -> Words:
    """What the move did, and what it did to f."""
    f = "f" if move.connected else "the total weight"
    partners = [gone.partner for gone in move.exchanges]
    parts = [_entry(g, i, move, f) for i in move.entered if i not in partners]
    parts += [_exit(g, gone, f) for gone in move.left]
    if len(parts) > 2:
        gain = g.weights[[gone.edge for gone in move.left]].sum() - g.weights[move.entered].sum()
        return [
            (f"In one step, {len(move.entered)} in and {len(move.left)} out: {_gain(f, gain)}.", "")
        ]
    return [piece for part in parts for piece in [(" ", ""), *part]][1:]


def _gain(f: str, gain: float) -> str:
    if gain == 0:
        return f"{f} is unchanged"
    return f"{f} {'falls' if gain > 0 else 'rises'} by {number(abs(gain), 6)}"


def _entry(g: Instance, i: int, move: Move, f: str) -> Words:
    alone = len(move.entered) + len(move.left) == 1
    effect = f"closes a cycle of {len(move.cycle)} edges" if move.cycle else "joins two components"
    words = f" enters and {effect}" if alone else " enters"
    return [name(g, i, "entered"), (f"{words}, so {_gain(f, -g.weights[i])}.", "")]


def _exit(g: Instance, gone: Exit, f: str) -> Words:
    edge, w = name(g, gone.edge, "left"), g.weights[gone.edge]
    if gone.fate == "exchange":
        total = _gain(f, w - g.weights[gone.partner])
        partner = name(g, gone.partner, "entered")
        return [("Exchange: ", ""), partner, (" replaces ", ""), edge, (f". Overall, {total}.", "")]
    if gone.fate == "undone":
        return [("Undone: ", ""), edge, (f" leaves again, so {_gain(f, w)}.", "")]
    if gone.fate == "spare":
        return [edge, (f" was on a cycle and leaves, so {_gain(f, w)}.", "")]
    return [edge, (" leaves and disconnects the graph, so f = ∞.", "")]
