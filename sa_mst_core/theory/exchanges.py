"""Interpret a run's changes: which cycle an entering edge closes, and what replaces a leaving one.

Go through the edges of x from the oldest to the youngest, and keep each one that closes no cycle.
That gives a spanning forest, and the other edges are *spare*. An edge that enters is spare. If a
spare edge leaves, its entry is undone. If a forest edge leaves, the oldest spare edge that
bridges the gap replaces it: an exchange. When x is a tree and one edge, that is the usual meaning.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from typing import Literal, NamedTuple

import numpy as np

from ..annealing import Change, Run
from ..instance import Bits, Instance
from ..searches.traces import Trace

Record = Run | Trace
WARM_UP = 40  # changes that are read before the first one of interest, to learn the edges' ages
MOST = 2000  # the search for late exchanges reads no more changes than this


class Exit(NamedTuple):
    """An edge that left the solution, and what that meant for the spanning forest."""

    edge: int
    # "spare" means that the edge lay on a cycle, but no known entry had closed that cycle.
    fate: Literal["undone", "exchange", "spare", "cut"]
    partner: int = -1  # the edge that replaces it
    since: int = -1  # the step in which the partner entered, or the entry that is undone


class Move(NamedTuple):
    """A step that changed the state. SA flips one edge; a reader's search may flip several."""

    t: int
    x: Bits  # afterwards
    entered: list[int]
    left: list[Exit]
    cycle: list[int]  # in order; ~i if edge i is walked from its higher vertex to its lower
    connected: bool  # before and after

    @property
    def exchanges(self) -> list[Exit]:
        """The exits of this step in which another edge replaced the one that left."""
        return [gone for gone in self.left if gone.fate == "exchange"]


class _Forest:
    """The spanning forest and the spare edges of a solution, kept up to date as it changes."""

    def __init__(self, g: Instance, x: Bits) -> None:
        self.ends: list[list[int]] = np.sort(g.ends).tolist()
        self.links: list[dict[int, int]] = [{} for _ in range(g.n)]  # edge: its other end
        self.pieces, kept = g.n, g.forest(np.flatnonzero(x))
        self.spare = dict.fromkeys(np.flatnonzero(x & ~kept).tolist(), -1)  # edge: when it entered
        for i in np.flatnonzero(kept).tolist():
            self._link(i)

    def _link(self, i: int) -> None:
        u, v = self.ends[i]
        self.links[u][i], self.links[v][i] = v, u
        self.pieces -= 1

    def _reach(self, root: int) -> dict[int, int]:
        """Map each vertex in the root's component to the edge that leads towards the root."""
        way, queue = {root: -1}, [root]
        for u in queue:
            for i, v in self.links[u].items():
                if v not in way:
                    way[v] = i
                    queue.append(v)
        return way

    def cycle(self, i: int) -> list[int]:
        """Return the cycle that edge i closes with the forest, or [] if there is none."""
        root, u = self.ends[i]
        way, cycle = self._reach(root), [i]
        while u in way and u != root:
            v = self.links[u][way[u]]
            cycle.append(way[u] if u < v else ~way[u])
            u = v
        return cycle if u == root else []

    def enter(self, i: int, t: int) -> list[int]:
        if cycle := self.cycle(i):
            self.spare[i] = t
        else:
            self._link(i)
        return cycle

    def leave(self, i: int) -> tuple[Exit, list[int]]:
        if i in self.spare:
            since = self.spare.pop(i)
            return Exit(i, "undone" if since >= 0 else "spare", since=since), self.cycle(i)
        u, v = self.ends[i]
        del self.links[u][i], self.links[v][i]
        self.pieces += 1
        side = self._reach(u)
        for j, since in self.spare.items():
            if (self.ends[j][0] in side) != (self.ends[j][1] in side):
                del self.spare[j]
                self._link(j)
                gone = Exit(i, "exchange", j, since) if since >= 0 else Exit(i, "spare")
                return gone, self.cycle(i)
        return Exit(i, "cut"), []


def interpret(g: Instance, x: Bits, changes: Iterable[Change]) -> Iterator[Move]:
    """Yield the moves that these changes make, starting from the state x."""
    forest = _Forest(g, x)
    for t, group in groupby(changes, lambda change: change.t):
        x, cycle, pieces = x.copy(), [], forest.pieces
        entered, left = [], []
        for _, i, enters in sorted(group, key=lambda change: not change.entered):
            x[i] = enters
            if enters:
                entered.append(i)
                cycle = forest.enter(i, t)
            else:
                gone, cycle = forest.leave(i)
                left.append(gone)
        yield Move(t, x, entered, left, cycle, pieces == forest.pieces == 1)


def known_from(run: Record) -> int:
    """Return the first step for which `run.changes` is available."""
    return run.known_from if isinstance(run, Trace) else 0


def _stirring(run: Record) -> list[tuple[int, int]]:
    """Return (start, stop) for each stretch between two snapshots in which the state changed."""
    k = np.flatnonzero((run.shares != run.states[:-1]).any(axis=1))
    pairs = zip(run.times[k].tolist(), run.times[k + 1].tolist(), strict=True)
    first = known_from(run)
    return [(max(start, first), stop) for start, stop in pairs if stop > first]


def moves_near(run: Record, t: int, before: int, after: int = 0) -> list[Move]:
    """Return up to `before` moves that precede step t, and up to `after` moves from step t on."""
    stretches, wanted = _stirring(run), before + WARM_UP
    steps: deque[list[Change]] = deque()

    def grouped(start: int, stop: int) -> Iterator[list[Change]]:
        return (list(group) for _, group in groupby(run.changes(start, stop), lambda c: c.t))

    for start, stop in reversed(stretches):
        if start < t and len(steps) < wanted:
            steps.extendleft(reversed(deque(grouped(start, min(stop, t)), wanted - len(steps))))
    earlier = len(steps)
    for start, stop in stretches:
        if stop > t and len(steps) < earlier + after:
            steps.extend(islice(grouped(max(start, t), stop), earlier + after - len(steps)))
    if not steps:
        return []
    changes = (change for step in steps for change in step)
    moves = list(interpret(run.graph, run.state_at(steps[0][0].t), changes))
    return moves[max(earlier - before, 0) :]


def last_moves(run: Record, exchanges: int) -> list[Move]:
    """Return the moves at the end of a run that contain its last `exchanges` exchanges in full.

    If the run has fewer exchanges, or they lie too far back, return at least its last 2·`exchanges`
    moves, as far as it has them.
    """
    for count in (4 * exchanges, 16 * exchanges, MOST):
        moves = moves_near(run, run.steps, count)
        starts = [gone.since for move in moves for gone in move.exchanges][-exchanges:]
        whole = [since for since in starts if since >= moves[0].t]
        if len(whole) == exchanges:
            break
        if len(moves) < count or count == MOST:
            whole += [move.t for move in moves[-2 * exchanges :]]
            break
    return [move for move in moves if move.t >= min(whole)]
