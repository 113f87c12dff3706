"""Work that nobody has asked for yet. One thread does it, and only while all else is idle."""

import gc
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from IPython.core.getipython import get_ipython

from ..loading import collector_at_rest
from ..progress import Report

Job = Callable[[Report], object]  # it must call the report often: that is where it gives way
QUIET = 0.07  # seconds left to the browser, to paint what it has just been sent
OWNERS = 3  # only the panels that were used or seen last get work done ahead
TURN = 0.0005  # seconds for which a job may keep Python's lock from a message that has arrived


@contextmanager
def _unobtrusive() -> Iterator[None]:
    """Keep this block from holding up the other threads.

    A message passes through several of them, and each would wait 5 ms for its turn. And with the
    garbage collector at rest, a figure is still young when it dies, and cheap to collect.
    """
    turn = sys.getswitchinterval()
    sys.setswitchinterval(TURN)
    try:
        with collector_at_rest():
            yield
    finally:
        sys.setswitchinterval(turn)


class Ahead:
    def __init__(self) -> None:
        self._turn = threading.Condition()
        self._plans: dict[object, list[Job]] = {}  # the newest owner is last
        self._urgent, self._in_cell = 0, False
        self._running: Job | None = None
        self._spared: Job | None = None
        self._thread: threading.Thread | None = None
        if shell := get_ipython():
            shell.events.register("pre_run_cell", lambda _: self._cell(True))
            shell.events.register("post_run_cell", lambda _: self._cell(False))

    def plan(self, owner: object, jobs: list[Job]) -> None:
        """Replace the owner's jobs, and put them first."""
        with self._turn:
            self._plans.pop(owner, None)
            if jobs:
                self._plans = dict([*self._plans.items(), (owner, jobs)][-OWNERS:])
                if self._thread is None:
                    self._thread = threading.Thread(target=self._work, daemon=True)
                    self._thread.start()
            self._turn.notify_all()

    @contextmanager
    def aside(self, unless: Any = None) -> Iterator[None]:
        """Keep out of the way of this block. If the job at hand is `unless`, finish it first."""
        with self._turn:
            self._urgent += 1
            if unless is not None and self._running == unless:
                self._spared = self._running
                self._turn.wait_for(lambda: self._running != unless, 0.3)
                self._spared = None
        try:
            yield
        finally:
            with self._turn:
                self._urgent -= 1
                self._turn.notify_all()

    def finish(self) -> None:
        """Return once nothing is left to do. Inside a cell that would be never, so do not wait."""
        with self._turn:
            self._turn.wait_for(lambda: self._in_cell or not (self._plans or self._running))

    def _cell(self, running: bool) -> None:
        with self._turn:
            self._in_cell = running
            self._turn.notify_all()

    def _next(self) -> Job | None:
        if self._urgent or self._in_cell:
            return None
        return next((jobs[0] for jobs in reversed(self._plans.copy().values()) if jobs), None)

    def _work(self) -> None:
        def give_way(share: float) -> None:
            if self._running is not self._spared and self._next() != self._running:
                raise CancelledError

        if get_ipython():
            # A full collection stops every thread for some tenths of a second, mostly to visit
            # the libraries. So from now on the collector leaves out what is alive at this moment.
            gc.collect()
            gc.freeze()
        while True:
            with self._turn:
                self._running = None
                self._turn.notify_all()
                if not self._next():
                    self._turn.wait_for(self._next)
                    self._turn.wait(QUIET)
                job = self._running = self._next()
            if job is None:
                continue
            try:
                with _unobtrusive():
                    job(give_way)
            except CancelledError:
                continue
            except Exception:  # it shows when the reader asks for that setting
                pass
            with self._turn:
                left = ((o, [j for j in jobs if j != job]) for o, jobs in self._plans.items())
                self._plans = {owner: jobs for owner, jobs in left if jobs}
            del job


AHEAD = Ahead()
