"""A run's moves in words, and the timetable by which Play and the GIF show the late ones."""

from typing import NamedTuple

from ...instance import Instance
from ...theory.exchanges import Exit, Move
from ..style import label, number

EXCHANGES = 15  # Play shows this many of the last exchanges, one by one
ROWS = 72  # if there are more moves than this, Play skips those that belong to no exchange
# Durations in milliseconds. While time moves, the graph changes at most once per BEAT. A flash
# takes two changes, so nothing flashes more than 2.5 times a second. HOT is for the start of the
# run, GAP for skipped changes, LATE for all the late moves together, REST for the end of the run,
# and STRESSED for a move with a long sentence.
BEAT, HOT, GAP, LATE, REST, STRESSED = 200, 4000, 600, 27_000, 1500, 4000
# The pieces of a sentence, each with its role: "entered" or "left" for an edge, "verdict", or "".
Words = list[tuple[str, str]]


class Leg(NamedTuple):
    """A part of the timetable, from step `start` to `stop`.

    It shows one row of the story, or fast-forwards with shading if `row` is None.
    """

    start: int
    stop: int
    milliseconds: int
    row: int | None = None


def told(moves: list[Move]) -> list[Move]:
    """Return at most ROWS of the moves, preferring late ones that belong to an exchange."""
    if len(moves) <= ROWS:
        return moves
    parts = {t for move in moves for gone in move.exchanges for t in (gone.since, move.t)}
    return [move for move in moves if move.t in parts][-ROWS:] or moves[-ROWS:]


def timetable(moves: list[Move], skips: list[bool], steps: int, stressed: list[bool]) -> list[Leg]:
    """Divide a run into the legs that Play shows, and give each its duration.

    `skips[k]` says whether changes are skipped just before move k. `stressed[k]` says whether that
    move gets extra time, for reading a long sentence.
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
    if t < steps:
        legs.append(Leg(t, steps, min(REST, BEAT * (steps - t))))
    return legs


def name(g: Instance, i: int, role: str) -> tuple[str, str]:
    return f"{label(g, i)} ({number(g.weights[i], 6)})", role


def sentence(g: Instance, move: Move) -> Words:
    """Describe a move and its effect on f."""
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
