"""The rows of the table of results, and a helper for timing."""

from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple


class Row(NamedTuple):
    what: str
    measured: str
    target: str = ""
    met: bool = True

    def __str__(self) -> str:
        target = self.target if self.met else f"{self.target} **missed**"
        return f"| {self.what} | {self.measured} | {target} |"


def best_times(*jobs: Callable[[], object], rounds: int = 5) -> list[float]:
    """Return the best time of each job. The jobs take turns, so that noise affects them alike."""
    times = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for k, job in enumerate(jobs):
            start = perf_counter()
            job()
            times[k] = min(times[k], perf_counter() - start)
    return times
