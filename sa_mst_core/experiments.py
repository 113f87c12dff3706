"""Many seeded runs, in parallel, with exact binomial intervals."""

from __future__ import annotations

import csv
import math
import os
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_EXCEPTION, CancelledError, Executor, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass
from threading import Event
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import rivals
from .annealing import Outcome, anneal, plan
from .errors import InputError, between, whole
from .instance import Bits, Floats, Instance, Ints
from .progress import Progress, reporting

ALGORITHMS = ("sa", "metropolis", "ea", "rls", "restarts")
BATCH_STEPS = 2_000_000  # short runs travel to a worker in batches of about this many steps


class Rate(NamedTuple):
    """A share of runs, with the ends of its exact (Clopper–Pearson) interval."""

    estimate: Floats
    low: Floats
    high: Floats


def rate(events: ArrayLike, confidence: float = 0.95) -> Rate:
    """The share of true values along the last axis.

    >>> [round(float(p), 4) for p in rate([False] * 100)]
    [0.0, 0.0, 0.0362]
    """
    from scipy.special import betaincinv

    tail = (1 - between("The confidence", confidence, 0, 1)) / 2
    k, n = np.asarray(events).sum(axis=-1), np.shape(events)[-1]
    low = np.where(k == 0, 0, betaincinv(np.maximum(k, 1), n - k + 1, tail))
    high = np.where(k == n, 1, betaincinv(k + 1, np.maximum(n - k, 1), 1 - tail))
    return Rate(k / n, low, high)


class Setting(NamedTuple):
    ell: float
    t0: float
    delta: float
    steps: int


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """One row per setting and one column per run."""

    algorithm: str
    parameter: str  # "ℓ" or "T₀"
    settings: list[Setting]
    seeds: Ints  # anneal(g, …, seed=seeds[i, j]) repeats a run
    ratios: Floats
    optimal: Bits  # the final state is an MST
    first_optimal: Floats  # the first hitting time of an MST; ∞ if there was none
    measured: Floats  # what `measure` returned; NaN without one

    @property
    def values(self) -> Floats:
        return np.array([s.ell if self.parameter == "ℓ" else s.t0 for s in self.settings])

    @property
    def p_optimal(self) -> Rate:
        """How often a run ends in an MST."""
        return rate(self.optimal)

    @property
    def p_hit(self) -> Rate:
        """How often a run has been in an MST at some time."""
        return rate(np.isfinite(self.first_optimal))

    def p_ratio_above(self, r: float) -> Rate:
        return rate(self.ratios > r)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write one line per run. An empty cell means no hit, or no measure."""
        names = ("seeds", "ratios", "optimal", "first_optimal", "measured")
        try:
            with open(path, "w", newline="", encoding="utf-8") as file:
                writer = csv.writer(file)
                writer.writerow(["algorithm", *Setting._fields, "seed", "ratio", *names[2:]])
                for i, setting in enumerate(self.settings):
                    columns = (getattr(self, name)[i].tolist() for name in names)
                    for seed, ratio, optimal, hit, value in zip(*columns, strict=True):
                        tail = [
                            "" if hit == math.inf else int(hit),
                            "" if math.isnan(value) else value,
                        ]
                        writer.writerow(
                            [self.algorithm, *setting, seed, ratio, int(optimal), *tail]
                        )
        except OSError as error:
            raise InputError(
                f"Cannot write {path}: {error.strerror}. Choose another place."
            ) from None

    def __repr__(self) -> str:
        lines = [
            f"{self.parameter:>10} {'steps':>13} {'mean ratio':>11}   ends in an MST (95% interval)"
        ]
        for i, (p, low, high) in enumerate(zip(*self.p_optimal, strict=True)):
            lines.append(
                f"{self.values[i]:>10,.7g} {self.settings[i].steps:>13,} "
                f"{self.ratios[i].mean():>11.3f}   {p:.1%} ({low:.1%} to {high:.1%})"
            )
        return "\n".join(lines)


def _cores() -> int | None:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()


def _batch(
    g: Instance,
    algorithm: str,
    setting: Setting,
    seeds: list[int],
    measure: Callable[[Any], float] | None,
    cancelled: Event | None,
) -> list[tuple[float, bool, float, float]]:
    def check(share: float) -> None:
        if cancelled and cancelled.is_set():
            raise CancelledError

    ell, t0, delta, steps = setting
    ell = math.inf if algorithm == "metropolis" else ell
    rows = []
    for seed in seeds:
        check(0)
        run: Outcome
        if algorithm in ("sa", "metropolis"):
            run = anneal(g, ell, t0, delta, steps, seed, frames=1, progress=check)
        elif algorithm == "restarts":
            run = rivals.restarts(g, steps, seed, t0, delta, progress=check)
        else:
            search = rivals.one_plus_one_ea if algorithm == "ea" else rivals.rls
            run = search(g, steps, seed, progress=check)
        hit = math.inf if run.first_optimal is None else run.first_optimal
        optimal = hit < math.inf and run.is_optimal
        rows.append((run.ratio, optimal, hit, measure(run) if measure else math.nan))
    return rows


def sweep(
    g: Instance,
    ells: Iterable[float] | None = None,
    runs: int = 200,
    seed: int = 0,
    executor: Executor | None = None,
    *,
    t0s: Iterable[float] | None = None,
    ell: float = 1e4,
    t0: float | None = None,
    delta: float = 0.1,
    steps: int | None = None,
    algorithm: str = "sa",
    measure: Callable[[Any], float] | None = None,
    progress: Progress = True,
) -> Sweep:
    """`runs` independent runs for each ℓ in `ells`, or for each starting temperature in `t0s`.

    Every `algorithm` gets the steps that SA would take with the same setting. `measure` maps a
    finished run to one more number. Without an `executor`, all cores are used; the result never
    depends on who does the work.

    >>> from sa_mst_core import gallery
    >>> sweep(gallery.triangle(), ells=[1e2, 1e3], runs=50).ratios.shape
    (2, 50)
    """
    if algorithm not in ALGORITHMS:
        raise InputError(f"algorithm is {algorithm!r}. Choose one of {', '.join(ALGORITHMS)}.")
    if ells is not None and t0s is not None:
        raise InputError(
            "Both ells and t0s are given. Sweep one, and fix the other with ell= or t0=."
        )
    values = t0s if t0s is not None else [ell] if ells is None else ells
    if not isinstance(values, Iterable) or not (values := list(values)):
        raise InputError(
            f"There is nothing to sweep in {values!r}. Give a list, such as [100, 1000]."
        )
    settings = []
    for value in values:
        schedule, length = plan(g, *((value, t0) if t0s is None else (ell, value)), delta, steps)
        settings.append(Setting(schedule.ell, schedule.t0, delta, length))
    runs, seed = whole("runs", runs, 1, 10**7), whole("The seed", seed)
    # A setting gets the same seeds in every sweep. They have 48 bits, to survive a spreadsheet.
    keys = np.array([setting[:2] for setting in settings]).view(np.uint64).tolist()
    seeds = np.array([np.random.default_rng([seed, *k]).integers(2**48, size=runs) for k in keys])

    table = np.empty((len(settings), runs, 4))
    with ExitStack() as stack:
        report = stack.enter_context(reporting(progress, "Sweeping"))
        cancelled = None
        if executor is None:  # threads are enough: the compiled loops release the GIL
            executor, cancelled = stack.enter_context(ThreadPoolExecutor(_cores())), Event()
            stack.callback(cancelled.set)
        jobs = {}
        for i, setting in enumerate(settings):
            size = max(min(BATCH_STEPS // (setting.steps + 10_000), runs // 8), 1)
            for j in range(0, runs, size):
                part = seeds[i, j : j + size].tolist()
                job = executor.submit(_batch, g, algorithm, setting, part, measure, cancelled)
                jobs[job] = (i, j, len(part) * (setting.steps + 1))
                stack.callback(job.cancel)
        done, total, pending = 0, sum(cost for *_, cost in jobs.values()), set(jobs)
        while pending:
            finished, pending = wait(pending, 0.2, FIRST_EXCEPTION)
            for job in finished:
                (i, j, cost), rows = jobs[job], job.result()
                table[i, j : j + len(rows)] = rows
                done += cost
            report(done / total)
    ratios, optimal, hits, measured = np.moveaxis(table, -1, 0)
    parameter = "ℓ" if t0s is None else "T₀"
    return Sweep(algorithm, parameter, settings, seeds, ratios, optimal > 0, hits, measured)
