"""Algorithm 1, compiled. For one seed it takes the same steps as the loop in `annealing.py`.

Three ideas make it fast, and none changes a decision.

**Batches.** Random numbers are drawn ahead, so that a mispredicted branch wastes less work.

**Gates.** Most proposals fail. Each edge has a gate, an upper bound on its acceptance probability
for a block of steps, and known bridges are locked; so one comparison ends most steps.

**A table of cycles** answers "is this edge a bridge?" without a search. Keep a spanning tree
of x, and number its edges with *slots*, so that a set of tree edges is a string of bits. Column
v < n of the table is the tree path from the root to vertex v. Each further column belongs to a
*spare* edge uv (in x, not in the tree), and is path(u) XOR path(v): the cycle that uv closes.
A tree edge is a bridge if and only if no cycle has its bit. The table grows like n·m, so large
graphs use a search from both ends of the edge instead.

`_take_steps` is the algorithm itself, and `advance` feeds it. Everything compiled for the loop
lives in this file, because numba's cache watches only one.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..instance import Bits, Floats, Instance, Ints
from ..schedule import COLDEST, Schedule
from .compiled import compile_notice, jit, step

TABLE_VERTICES = 2048  # the table of cycles is used up to this many vertices
TABLE_WORDS = 2**22  # and only if it needs at most this many 64-bit words
WORK = 2**22  # a call returns after about this much work, so that it can be interrupted
BATCH = 1024  # random numbers are drawn this many at a time
TRAIL = 16 * BATCH  # a call that records single changes returns before it has this many
COLUMNS, STAMP, EFFORT = range(3)
NEVER = -1
ONE = np.int64(1)
U = np.uint64
Numbers = NDArray[np.uint32]  # an unsigned index spares numba its check for negative ones
Words = NDArray[np.uint64]


class Graph(NamedTuple):
    """An Instance, converted to the arrays that the loop reads."""

    weights: Floats
    ends: Numbers
    first: Ints  # the edges at vertex v are incident[first[v]:first[v + 1]]
    incident: Ints
    level: Numbers  # equal weights share a level
    quota: Ints  # how many edges of each level an MST has
    tabled: bool


class Cycles(NamedTuple):
    """What is known about the cycles and the bridges of x."""

    locked: Ints  # a bit for each slot, set if its edge is known to be a bridge
    # The slot of each edge. An edge outside the tree has slot 0, which is never locked.
    slot: Numbers
    table: Ints
    # For each spare edge, its column in the table.
    column: Numbers
    # The inverse of `column`: the spare edge that each column belongs to.
    owner: Numbers
    users: Numbers  # this and the next two are scratch space
    queue: Ints
    seen: Ints
    counts: Ints  # the COLUMNS in use, the last search's STAMP, and the EFFORT of this call


class Gates(NamedTuple):
    """Bounds on each edge's acceptance probability that hold for one block of steps."""

    gate: Floats  # a proposal whose random number exceeds this is rejected
    high: Floats  # upper and lower bounds on the probability of entering
    low: Floats


class Log(NamedTuple):
    """The record that the loop fills in. Frame k runs from step times[k] to step times[k + 1]."""

    times: Ints
    states: Bits  # x at each of the times
    generators: Words  # the state of the random generator at each of the times
    dwell: Ints  # per frame and edge: after how many of the frame's steps the edge was in x
    last: Ints  # per edge: the step of its last entry (row 0) and of its last exit (row 1)
    first_optimal: Ints  # a single entry: the number of steps after which x was first an MST
    trail: Ints  # optional: a row with the step, the edge and the new bit for each change
    trail_length: Ints  # a single entry: the number of rows of `trail` that this call has filled


@lru_cache(maxsize=4)
def prepare(g: Instance) -> Graph:
    """Convert a graph to the arrays that the loop reads."""
    tips = g.ends.ravel()
    order = np.argsort(tips, kind="stable")
    level = np.unique(g.weights, return_inverse=True)[1].astype(np.int64)
    return Graph(
        g.weights.copy(),
        g.ends.astype(np.uint32),
        np.searchsorted(tips[order], np.arange(g.n + 1)),
        order // 2,
        level.astype(np.uint32),
        np.bincount(level[g.mst], minlength=g.m),
        g.n <= TABLE_VERTICES and g.n * g.m // 64 <= TABLE_WORDS,
    )


def new_log(times: Ints, m: int, rng: Words, trail: int = 0) -> Log:
    """Return an empty log with snapshots at `times`, and room for `trail` single changes."""
    states, dwell = np.ones((len(times), m), bool), np.zeros((len(times) - 1, m), np.int64)
    generators = np.tile(rng, (len(times), 1))
    last, hit = np.full((2, m), NEVER), np.full(1, NEVER)
    room, used = np.empty((trail, 3), np.int64), np.zeros(1, np.int64)
    return Log(times, states, generators, dwell, last, hit, room, used)


def drive(g: Instance, schedule: Schedule, x: Bits, rng: Words, log: Log) -> Iterator[int]:
    """Advance x and rng in place to the last of log.times. Yield the step reached at intervals."""
    graph, t = prepare(g), int(log.times[0])
    while True:
        # The generator's sums wrap around on purpose; without numba, numpy would warn of it.
        with compile_notice(advance), np.errstate(over="ignore"):
            t = advance(graph, schedule.t0, schedule.rate, x, rng, t, log)
        yield t
        if t == log.times[-1]:
            return


@step
def _temperature(t0: float, rate: float, t: int) -> float:
    return max(t0 * math.exp(t * rate), COLDEST)


@jit
def draw_many(rng: Words, m: int, count: int, edges: Numbers, lucks: Floats) -> None:
    """Do `annealing.draw` `count` times, with numpy's SFC64 written out for speed."""
    a, b, c, d = rng[0], rng[1], rng[2], rng[3]
    for k in range(count):
        bits = a + b + d
        a, b, c, d = b ^ (b >> U(11)), c * U(9), ((c << U(24)) | (c >> U(40))) + bits, d + U(1)
        lucks[k] = np.int64(bits >> U(11))
    rng[0], rng[1], rng[2], rng[3] = a, b, c, d
    # This is a separate loop so that the compiler can turn it into vector instructions.
    for k in range(count):
        number = lucks[k] * (m * 2.0**-53)
        edges[k], lucks[k] = np.int32(number), 1.0 - (number - np.int32(number))


@step
def _grow_tree(g: Graph, x: Bits, table: Ints, slot: Numbers, queue: Ints, seen: Ints) -> None:
    """Choose a spanning tree of x, give its edges their slots, and write down the root paths."""
    queue[0], seen[0], size = 0, 1, 1
    for head in range(len(seen)):
        u = queue[head]
        for k in range(g.first[u], g.first[u + 1]):
            i = g.incident[k]
            v = np.int64(g.ends[i, 0] + g.ends[i, 1]) - u
            if x[i] and not seen[v]:
                slot[i], queue[size], seen[v] = size, v, 1
                for word in range(len(table)):
                    table[word, v] = table[word, u]
                table[size >> 6, v] |= ONE << (size & 63)
                size += 1


@step
def _pivot(table: Ints, columns: int, spare: int, slot: int, users: Numbers) -> None:
    """Replace the tree edge in `slot` by the edge of column `spare`, and update the table."""
    home, bit, count = slot >> 6, slot & 63, 0
    for c in range(columns):  # list the columns that have the bit, with no branch to mispredict
        users[U(count)] = c
        count += (table[home, c] >> bit) & 1
    for word in range(len(table)):
        detour = table[word, spare] & ~(np.int64(word == home) << bit)
        for k in range(count):
            table[word, users[k]] ^= detour


@step
def _search(g: Graph, x: Bits, i: int, queue: Ints, seen: Ints, stamp: int) -> tuple[bool, int]:
    """Return whether x joins the ends of edge i without using it, and the work that this took."""
    n, work = len(seen), 0
    head, tail, other_head, other_tail = 0, 1, n, n + 1  # one queue per end
    mark, other_mark = stamp, stamp + 1
    queue[0], queue[n] = g.ends[i, 0], g.ends[i, 1]
    seen[queue[0]], seen[queue[n]] = mark, other_mark
    while head < tail:
        u = queue[head]
        work += 4 * (g.first[u + 1] - g.first[u])
        for k in range(g.first[u], g.first[u + 1]):
            j = g.incident[k]
            v = np.int64(g.ends[j, 0] + g.ends[j, 1]) - u
            if x[j] and j != i and seen[v] != mark:
                if seen[v] == other_mark:
                    return True, work
                seen[v], queue[tail] = mark, v
                tail += 1
        head, tail, other_head, other_tail = other_head, other_tail, head + 1, tail
        mark, other_mark = other_mark, mark
    return False, work


@jit
def _new_cycles(g: Graph, x: Bits) -> Cycles:
    """Build the table of cycles for x. A graph without a table gets a slot for each edge."""
    n, m = len(g.first) - 1, len(x)
    words = ((n if g.tabled else m) >> 6) + 1
    c = Cycles(
        np.zeros(words, np.int64),
        np.zeros(m, np.uint32),
        np.zeros((words, m + 1 if g.tabled else 0), np.int64),
        np.zeros(m, np.uint32),
        np.zeros(m + 1, np.uint32),
        np.zeros(m + 1, np.uint32),
        np.zeros(2 * n, np.int64),
        np.zeros(n, np.int64),
        np.zeros(3, np.int64),
    )
    c.counts[COLUMNS] = n
    if g.tabled:
        _grow_tree(g, x, c.table, c.slot, c.queue, c.seen)
    for i in range(m):
        if not g.tabled:
            c.slot[i] = i + 1
        elif x[i] and not c.slot[i]:
            _close_cycle(g, c, i)
    return c


@step
def _close_cycle(g: Graph, c: Cycles, i: int) -> None:
    """Record that edge i enters, so that no edge on the cycle that it closes is a bridge."""
    if not g.tabled:
        for word in range(len(c.locked)):
            c.locked[word] = 0
        return
    new = U(c.counts[COLUMNS])
    c.column[i], c.owner[new] = new, i
    for word in range(len(c.locked)):
        cycle = c.table[word, g.ends[i, 0]] ^ c.table[word, g.ends[i, 1]]
        c.table[word, new] = cycle
        c.locked[word] &= ~cycle
    c.counts[COLUMNS] += 1


@step
def _open_cycle(g: Graph, c: Cycles, x: Bits, i: int) -> bool:
    """Let edge i leave, if it lies on a cycle. If it is a bridge, lock it and return False."""
    s, columns = np.int64(c.slot[i]), c.counts[COLUMNS]
    home, bit = s >> 6, ONE << (s & 63)
    if not g.tabled:
        c.counts[STAMP] += 2
        joined, effort = _search(g, x, i, c.queue, c.seen, c.counts[STAMP])
        c.counts[EFFORT] += effort
        c.locked[home] |= 0 if joined else bit
        return joined
    spare: Any = np.int64(c.column[i])
    if s:  # a tree edge can leave only if a spare edge takes its place
        spare, covered = len(c.seen), ONE  # slot 0 must stay unlocked
        while spare < columns and not c.table[home, U(spare)] & bit:
            covered |= c.table[home, U(spare)]
            spare += 1
        if spare == columns:
            c.locked[home] = ~covered
            return False
        _pivot(c.table, columns, spare, int(s), c.users)
        c.slot[c.owner[U(spare)]], c.slot[i] = s, 0
        c.counts[EFFORT] += columns * len(c.locked) >> 5
    last = U(columns - 1)  # the last column fills the gap
    c.owner[U(spare)], c.column[c.owner[last]] = c.owner[last], spare
    for word in range(len(c.locked)):
        c.table[word, U(spare)] = c.table[word, last]
    c.counts[COLUMNS] -= 1
    return True


@jit
def _count_surplus(g: Graph, x: Bits) -> Ints:
    """Count how many more edges x has than an MST, on each weight level.

    The last entry is the sum of the positive counts, so it is 0 if and only if x is an MST.
    """
    surplus = np.zeros(len(x) + 1, np.int64)
    for i in range(len(x)):
        surplus[i] -= g.quota[i]
        surplus[g.level[i]] += x[i]
    for level in range(len(x)):
        surplus[-1] += max(surplus[level], 0)
    return surplus


@step
def _set_gates(g: Graph, gates: Gates, x: Bits, hot: float, cold: float) -> None:
    """Compute the gates for a block of steps in which T falls from `hot` to `cold`."""
    for i in range(len(x)):  # the margins cover rounding in exp
        gates.high[i] = math.exp(-g.weights[i] / hot) * (1 + 1e-9)
        gates.low[i] = math.exp(-g.weights[i] / cold) * (1 - 1e-9)
        gates.gate[i] = 1.0 if x[i] else gates.high[i]


@step
def _note(g: Graph, log: Log, surplus: Ints, frame: int, t: int, i: int, entered: bool) -> None:
    """Record that edge i entered or left in step t, and update the surplus."""
    sign, level, excess = 1 if entered else -1, g.level[i], U(len(surplus) - 1)
    log.last[0 if entered else 1, i] = t
    log.dwell[U(frame), i] += sign * (log.times[U(frame + 1)] - t)
    surplus[excess] += sign * (surplus[level] + entered > 0)
    surplus[level] += sign
    if not entered and surplus[excess] == 0 and log.first_optimal[0] == NEVER:
        log.first_optimal[0] = t + 1
    if len(log.trail):
        row = log.trail_length[0]
        log.trail[row, 0], log.trail[row, 1], log.trail[row, 2] = t, i, entered
        log.trail_length[0] += 1


@step
def _begin_frame(log: Log, frame: int, x: Bits) -> None:
    for i in range(len(x)):
        log.dwell[frame, i] = (log.times[frame + 1] - log.times[frame]) * x[i]


@step
def _end_frame(log: Log, frame: int, x: Bits, rng: Words) -> None:
    for k in range(4):
        log.generators[frame + 1, k] = rng[k]
    for i in range(len(x)):
        log.states[frame + 1, i] = x[i]


@step
def _take_steps(
    g: Graph, t0: float, rate: float, x: Bits, t: int, count: int,
    edges: Numbers, lucks: Floats, gates: Gates, c: Cycles, surplus: Ints, log: Log, frame: int,
) -> None:  # fmt: skip
    """Take `count` steps of Algorithm 1, starting at step t."""
    for k in range(count):
        i, luck = edges[k], lucks[k]  # propose to flip edge i
        s: Any = np.int64(c.slot[i])
        if np.int64(luck > gates.gate[i]) + ((c.locked[U(s >> 6)] >> (s & 63)) & 1):
            # Surely rejected. The gate and the lock are tested in one branch, which is quicker than
            # the two that `or` would make.
            continue
        if x[i]:  # a removal is accepted unless it disconnects the graph
            if _open_cycle(g, c, x, i):
                x[i], gates.gate[i] = False, gates.high[i]
                _note(g, log, surplus, frame, t + k, i, x[i])
        elif luck <= gates.low[i] or luck <= math.exp(
            -g.weights[i] / _temperature(t0, rate, t + k)
        ):
            _close_cycle(g, c, i)  # an entry has been accepted, with probability e^(−w/T)
            x[i], gates.gate[i] = True, 1.0
            _note(g, log, surplus, frame, t + k, i, x[i])


@jit
def advance(g: Graph, t0: float, rate: float, x: Bits, rng: Words, t: int, log: Log) -> int:
    """Advance x and the generator from step t towards the last of log.times. Return the step.

    The steps are taken in batches, each within one frame of the log and one block of the gates.
    """
    m, times = len(x), log.times
    cycles, surplus = _new_cycles(g, x), _count_surplus(g, x)
    gates = Gates(np.zeros(m), np.zeros(m), np.zeros(m))
    edges, lucks = np.zeros(BATCH, np.uint32), np.zeros(BATCH)
    # Each block begins with 2m calls of exp, so it must be long enough to make them cheap.
    block = max(64 * m, int(0.03 / max(-rate, 1e-8)))
    if surplus[-1] == 0 and log.first_optimal[0] == NEVER:
        log.first_optimal[0] = t
    log.trail_length[0], block_end = 0, t
    # numba gives a literal 0 a type of its own, and would compile the loop once more for it.
    frame: Any = np.int64(0)
    while t < times[-1] and cycles.counts[EFFORT] < WORK + 16 * m:
        if len(log.trail) and log.trail_length[0] + BATCH > len(log.trail):
            break
        while times[frame + 1] <= t:
            frame += 1
        if t == times[frame]:
            _begin_frame(log, frame, x)
        if t == block_end:
            block_end = t + block
            _set_gates(g, gates, x, _temperature(t0, rate, t), _temperature(t0, rate, block_end))
        count = min(block_end, times[frame + 1], t + BATCH) - t
        draw_many(rng, m, count, edges, lucks)
        _take_steps(g, t0, rate, x, t, count, edges, lucks, gates, cycles, surplus, log, frame)
        t += count
        cycles.counts[EFFORT] += count
        if t == times[frame + 1]:
            _end_frame(log, frame, x, rng)
    return t
