"""The engine's speed and memory, compared with other libraries and with drawing numbers alone."""

import json
import os
import signal
import subprocess
import sys
import threading
import venv
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from time import perf_counter

import numpy as np

import sa_mst_core as sa
from sa_mst_core.engine.compiled import jit
from sa_mst_core.engine.kernel import BATCH, draw_many

from .table import Row, best_times

PEERS = Path(__file__).parents[1] / ".venv-peers"
SMALL, MEDIUM, LARGE = (
    sa.gallery.random_graph(*size) for size in ((12, 30), (50, 200), (500, 2000))
)


def anneal(g: sa.Instance, ell: float) -> sa.Run:
    """Run SA as the explorer does, with the full record and a progress callback."""
    return sa.anneal(g, ell, progress=lambda share: None)


def peers() -> Iterator[Row]:
    python = PEERS / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not (PEERS / "ready").exists():
        venv.create(PEERS, clear=True, with_pip=True)
        subprocess.run(
            [python, "-m", "pip", "install", "-q", "simanneal", "moptipy"],
            check=True,
            stdout=sys.stderr,
        )
        (PEERS / "ready").touch()
    for g in (SMALL, MEDIUM):
        run = anneal(g, 1e5)
        job = {
            "n": g.n,
            "ends": g.ends.tolist(),
            "weights": g.weights.tolist(),
            "ell": 1e5,
            "steps": run.steps,
        }
        command = [str(python), str(Path(__file__).with_name("peers.py"))]
        others = json.loads(subprocess.check_output(command, input=json.dumps(job), text=True))
        assert all(1 <= other["weight"] / g.mst_weight < 1.5 for other in others), others
        (ours,) = best_times(partial(anneal, g, 1e5), rounds=15)
        factor = min(other["seconds"] for other in others) / ours
        times = ", ".join(f"{o['name']} {o['seconds'] / run.steps * 1e9:,.0f} ns" for o in others)
        measured = f"{factor:.0f} × (a step: {ours / run.steps * 1e9:.1f} ns; {times})"
        yield Row(
            f"`anneal` against the faster peer, ({g.n}, {g.m})", measured, "≥ 400 ×", factor >= 400
        )


@jit
def only_draw(rng: np.random.Generator, steps: int) -> float:
    total = 0.0
    for _ in range(steps):
        total += rng.random()
    return total


@jit
def only_draw_in_batches(steps: int) -> None:
    rng, edges, lucks = np.ones(4, np.uint64), np.zeros(BATCH, np.uint32), np.zeros(BATCH)
    for _ in range(steps // BATCH):
        draw_many(rng, 30, BATCH, edges, lucks)


def scaling() -> Iterator[Row]:
    graphs = (SMALL, MEDIUM, LARGE)
    steps = [anneal(g, 1e6).steps for g in graphs]
    jobs: list[Callable[[], object]] = [partial(anneal, g, 1e6) for g in graphs]
    jobs += [
        partial(only_draw, np.random.default_rng(0), 10**7),
        partial(only_draw_in_batches, 10**7),
    ]
    small, medium, large, *floors = np.divide(best_times(*jobs), [*steps, 10**7, 10**7]) * 1e9
    for source, floor in zip(("numpy's", "the engine's own"), floors, strict=True):
        what = f"Time per step against the floor with {source} generator, (12, 30)"
        measured = f"{small / floor:.1f} × ({small:.1f} ns against {floor:.1f} ns)"
        yield Row(what, measured, "≤ 3 ×", small <= 3 * floor)
    measured = f"{large / medium:.1f} × ({large:.1f} ns against {medium:.1f} ns)"
    yield Row(
        "Time per step, (500, 2000) against (50, 200)", measured, "≤ 5 ×", large <= 5 * medium
    )
    huge = sa.gallery.random_graph(20_000, 100_000)
    start, run = perf_counter(), anneal(huge, 1e6)
    yield Row(
        "Time per step, (20,000, 100,000)", f"{(perf_counter() - start) / run.steps * 1e9:,.0f} ns"
    )


def memory() -> Iterator[Row]:
    """Measure the peak resident memory of a new process. This reads /proc, so it needs Linux."""

    def peak(steps: float) -> float:
        code = f"""import sa_mst_core as sa
sa.anneal(sa.gallery.towns(), {steps} / 6, steps={steps}, progress=False)
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])"""
        return int(subprocess.check_output([sys.executable, "-c", code])) / 1e3

    if sys.platform != "linux":
        return
    few, many, most = peak(1e6), peak(1e8), peak(1e9)
    measured = f"{most / many:.2f} × ({many:.0f} MB at 10⁸ steps, {most:.0f} MB at 10⁹)"
    yield Row("Peak memory, ten times the steps", measured, "unchanged", most < 1.02 * many)
    yield Row(
        "Peak memory, 10⁹ steps less 10⁶", f"{most - few:+.1f} MB", "< 50 MB", most - few < 50
    )


def cores() -> Iterator[Row]:
    for ell, runs, target in ((1e5, 200, "≥ 1.7 ×"), (1e4, 1000, "")):
        with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(2) as two:
            jobs = [
                partial(sa.sweep, SMALL, [ell], runs, 0, pool, progress=False)
                for pool in (one, two)
            ]
            slow, fast = best_times(*jobs)
        yield Row(
            f"`sweep`, two cores against one, ℓ = {ell:,.0f}",
            f"{slow / fast:.2f} ×",
            target,
            not target or slow >= 1.7 * fast,
        )


def interrupt() -> Iterator[Row]:
    delays = []
    for job in (
        partial(anneal, SMALL, 1e10),
        partial(anneal, LARGE, 1e10),
        partial(sa.sweep, SMALL, [1e10], progress=False),
    ):
        threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
        start = perf_counter()
        try:
            job()
        except KeyboardInterrupt:
            delays.append(perf_counter() - start - 0.5)
    yield Row(
        "Interrupt to stop, the worst of three kinds of run",
        f"{max(delays):.2f} s",
        "≤ 1 s",
        max(delays) <= 1,
    )


def exact() -> Iterator[Row]:
    for n, limit in ((4, 1), (5, 10)):
        g = sa.gallery.complete(n, seed=None)
        worst = max(
            best_times(
                *(partial(sa.exact_law, g, ell) for ell in (1e2, 1e4, 1e5, 1e8, 1e12)), rounds=1
            )
        )
        yield Row(
            f"`exact_law` on K{'₄₅'[n - 4]}, the worst ℓ from 10² to 10¹²",
            f"{worst:.2f} s",
            f"< {limit} s",
            worst < limit,
        )
