"""Algorithm 1, compiled. For one seed it takes the same steps as the loop in `annealing.py`.

Three ideas make it fast, and none changes a decision.

**Batches.** Random numbers are drawn ahead, so that a mispredicted branch wastes less work.

**Gates.** Most proposals fail. Each edge has a gate, an upper bound on its acceptance probability
for a block of steps, and known bridges are locked; so one comparison ends most steps.

**A table of cycles** answers "is this edge a bridge?" without a search. Keep a spanning tree
of x, and number its edges with *slots*, so that a set of tree edges is a string of bits. Column
v < n of the table is the tree path from the root to vertex v. Each further column belongs to a
*spare* edge uv (in x, not in the tree), and is path(u) XOR path(v): the cycle that uv closes.
A tree edge is a bridge exactly if no cycle has its bit. The table grows like n·m, so large
graphs use a search from both ends of the edge instead.

Everything compiled for the loop lives in this file, because numba's cache watches only one.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .compiled import compile_notice, jit
from .instance import Bits, Floats, Instance, Ints
from .schedule import COLDEST, Schedule

TABLE_VERTICES = 2048  # the table is used up to this many vertices
TABLE_WORDS = 2**22  # and up to this size
WORK = 2**22  # a call returns after about this much work, so that Interrupt is heard
BATCH = 1024  # random numbers are drawn this many at a time
TRAIL = 16 * BATCH  # a call that lists its changes returns before it has this many
NEVER = -1
ONE = np.int64(1)
U = np.uint64
Numbers = NDArray[np.uint32]  # an unsigned index spares numba its check for negative ones
Words = NDArray[np.uint64]


class Graph(NamedTuple):
    """An Instance as the loop reads it."""

    weights: Floats
    ends: Numbers
    first: Ints  # the edges at vertex v are incident[first[v]:first[v + 1]]
    incident: Ints
    level: Numbers  # equal weights share a level
    quota: Ints  # how many edges of each level an MST has
    tabled: bool


class Log(NamedTuple):
    """What the loop writes down. Frame k runs from step times[k] to step times[k + 1]."""

    times: Ints
    states: Bits  # x at each of the times
    generators: Words  # and the state of the random generator
    dwell: Ints  # per frame and edge: after how many of the frame's steps the edge was in x
    last: Ints  # per edge: the step of its last entry (row 0) and of its last exit (row 1)
    first_optimal: Ints  # one number
    trail: Ints  # if it has rows: the step, the edge and the new bit of each change in this call
    trail_length: Ints  # one number


@lru_cache(maxsize=4)
def prepare(g: Instance) -> Graph:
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
    states, dwell = np.ones((len(times), m), bool), np.zeros((len(times) - 1, m), np.int64)
    generators = np.tile(rng, (len(times), 1))
    last, hit = np.full((2, m), NEVER), np.full(1, NEVER)
    room, used = np.empty((trail, 3), np.int64), np.zeros(1, np.int64)
    return Log(times, states, generators, dwell, last, hit, room, used)


def drive(g: Instance, schedule: Schedule, x: Bits, rng: Words, log: Log) -> Iterator[int]:
    """Carry x and rng through log.times, piece by piece. Yields the step reached."""
    graph, t = prepare(g), int(log.times[0])
    while True:
        # The generator's sums wrap around on purpose; without numba, numpy would warn of it.
        with compile_notice(advance), np.errstate(over="ignore"):
            t = advance(graph, schedule.t0, schedule.rate, x, rng, t, log)
        yield t
        if t == log.times[-1]:
            return


@jit
def _temperature(t0: float, rate: float, t: int) -> float:
    return max(t0 * math.exp(t * rate), COLDEST)


@jit
def draw_many(rng: Words, m: int, count: int, edges: Numbers, lucks: Floats) -> None:
    """`count` times `annealing.draw`, with numpy's SFC64 written out: calling it is too slow."""
    a, b, c, d = rng[0], rng[1], rng[2], rng[3]
    for k in range(count):
        bits = a + b + d
        a, b, c, d = b ^ (b >> U(11)), c * U(9), ((c << U(24)) | (c >> U(40))) + bits, d + U(1)
        lucks[k] = np.int64(bits >> U(11))
    rng[0], rng[1], rng[2], rng[3] = a, b, c, d
    for k in range(count):  # a loop of its own can work on several numbers at once
        number = lucks[k] * (m * 2.0**-53)
        edges[k], lucks[k] = np.int32(number), 1.0 - (number - np.int32(number))


@jit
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


@jit
def _pivot(table: Ints, columns: int, spare: int, slot: int, users: Numbers) -> None:
    """Let the spare edge of column `spare` take over `slot`: reroute whatever used that slot."""
    home, bit, count = slot >> 6, slot & 63, 0
    for c in range(columns):  # list the columns that have the bit, with no branch to mispredict
        users[U(count)] = c
        count += (table[home, c] >> bit) & 1
    for word in range(len(table)):
        detour = table[word, spare] & ~(np.int64(word == home) << bit)
        for k in range(count):
            table[word, users[k]] ^= detour


@jit
def _search(g: Graph, x: Bits, i: int, queue: Ints, seen: Ints, stamp: int) -> tuple[bool, int]:
    """Are the ends of edge i joined in x without it? Also returns the work done."""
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
def advance(g: Graph, t0: float, rate: float, x: Bits, rng: Words, t: int, log: Log) -> int:
    """Carry x and the generator on from step t, towards the last of log.times. Returns the step."""
    weights, ends, level, tabled = g.weights, g.ends, g.level, g.tabled
    times, states, dwell, last = log.times, log.states, log.dwell, log.last
    n, m = len(g.first) - 1, len(weights)

    words = ((n if tabled else m) >> 6) + 1
    locked = np.zeros(words, np.int64)  # the slots that are known to hold bridges
    slot = np.zeros(m, np.uint32)  # 0, which is never locked, for an edge outside the tree
    table = np.zeros((words, m + 1 if tabled else 0), np.int64)
    column = np.zeros(m, np.uint32)  # of each spare edge
    owner = np.zeros(m + 1, np.uint32)  # of each such column
    users = np.zeros(m + 1, np.uint32)
    queue, seen = np.zeros(2 * n, np.int64), np.zeros(n, np.int64)
    columns, stamp = n, 0
    if tabled:
        _grow_tree(g, x, table, slot, queue, seen)

    surplus = np.zeros(m, np.int64)  # per level: edges in x, less the MST's quota
    excess = 0  # edges beyond their level's quota: none exactly if x is an MST
    for i in range(m):
        surplus[i] = -g.quota[i]
    for i in range(m):
        if x[i]:
            surplus[level[i]] += 1
            excess += surplus[level[i]] > 0
        if not tabled:
            slot[i] = i + 1
        elif x[i] and not slot[i]:
            column[i], owner[columns] = columns, i
            for word in range(words):
                table[word, columns] = table[word, ends[i, 0]] ^ table[word, ends[i, 1]]
            columns += 1
    if excess == 0 and log.first_optimal[0] == NEVER:
        log.first_optimal[0] = t

    gate, high, low = np.zeros(m), np.zeros(m), np.zeros(m)
    block = max(64 * m, int(0.03 / max(-rate, 1e-8)))  # long enough to repay its 2m calls of exp
    edges, lucks = np.zeros(BATCH, np.uint32), np.zeros(BATCH)
    block_end, frame, work = t, 0, 0
    trail, noted, room = log.trail, 0, len(log.trail)
    while t < times[-1] and work < WORK + 16 * m and (not room or noted + BATCH <= room):
        while times[frame + 1] <= t:
            frame += 1
        frame_end = times[frame + 1]
        if t == times[frame]:
            for i in range(m):
                dwell[frame, i] = (frame_end - t) * x[i]
        if t == block_end:
            block_end = t + block
            hot, cold = _temperature(t0, rate, t), _temperature(t0, rate, block_end)
            for i in range(m):  # the margins cover rounding in exp
                high[i] = math.exp(-weights[i] / hot) * (1 + 1e-9)
                low[i] = math.exp(-weights[i] / cold) * (1 - 1e-9)
                gate[i] = 1.0 if x[i] else high[i]

        stop = min(block_end, frame_end, t + BATCH)
        work += stop - t
        draw_many(rng, m, stop - t, edges, lucks)
        row = dwell[frame]
        for k in range(stop - t):
            step, i, u = t + k, edges[k], lucks[k]
            s: Any = np.int64(slot[i])
            if np.int64(u > gate[i]) + ((locked[U(s >> 6)] >> (s & 63)) & 1):
                continue  # one branch for the gate and the lock: `or` would make it two

            if not x[i]:  # add edge i
                if u > low[i] and u > math.exp(-weights[i] / _temperature(t0, rate, step)):
                    continue
                if tabled:
                    column[i], owner[U(columns)] = columns, i
                    for word in range(words):
                        cycle = table[word, ends[i, 0]] ^ table[word, ends[i, 1]]
                        table[word, U(columns)] = cycle
                        locked[word] &= ~cycle
                    columns += 1
                else:
                    for word in range(words):
                        locked[word] = 0
                x[i], gate[i], last[0, i] = True, 1.0, step
                if room:
                    trail[noted, 0], trail[noted, 1], trail[noted, 2] = step, i, 1
                    noted += 1
                row[i] += frame_end - step
                surplus[level[i]] += 1
                excess += surplus[level[i]] > 0
                continue

            if not tabled:  # remove edge i, unless it is a bridge
                stamp += 2
                joined, effort = _search(g, x, i, queue, seen, stamp)
                work += effort
                if not joined:
                    locked[s >> 6] |= ONE << (s & 63)
                    continue
            else:
                spare: Any = np.int64(column[i])
                if s:  # a tree edge: it can go only if a spare edge takes its place
                    home, bit = s >> 6, ONE << (s & 63)
                    spare, covered = n, ONE  # slot 0 must stay unlocked
                    while spare < columns and not table[home, U(spare)] & bit:
                        covered |= table[home, U(spare)]
                        spare += 1
                    if spare == columns:
                        locked[home] = ~covered
                        continue
                    _pivot(table, columns, spare, s, users)
                    slot[owner[U(spare)]], slot[i] = s, 0
                    work += columns * words >> 5
                columns -= 1
                owner[U(spare)] = owner[U(columns)]
                column[owner[U(spare)]] = spare
                for word in range(words):
                    table[word, U(spare)] = table[word, U(columns)]
            x[i], gate[i], last[1, i] = False, high[i], step
            if room:
                trail[noted, 0], trail[noted, 1], trail[noted, 2] = step, i, 0
                noted += 1
            row[i] -= frame_end - step
            excess -= surplus[level[i]] > 0
            surplus[level[i]] -= 1
            if excess == 0 and log.first_optimal[0] == NEVER:
                log.first_optimal[0] = step + 1

        t = stop
        if t == frame_end:
            for k in range(4):
                log.generators[frame + 1, k] = rng[k]
            for i in range(m):
                states[frame + 1, i] = x[i]
    log.trail_length[0] = noted
    return t
