"""Work that nobody has asked for yet. One thread does it, and only while all else is idle.

Each panel hands in a plan, which is a list of jobs. The thread takes the first job of the newest
plan. A job reports often, and at each report it learns whether it must give way:

    IDLE ──a job is due──► AHEAD ──it ends, or gives way──► IDLE
                             │ the reader asks for just what this job makes
                             ▼
                           WANTED ──it ends, or the reader's patience does──► IDLE or AHEAD

A job in the state AHEAD gives way to a cell, to a control and to a newer plan; it stays in its
plan, and later starts afresh. A job that is WANTED goes on, since that is the quickest answer.
"""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from enum import Enum
from typing import Any

from IPython.core.getipython import get_ipython

from ...support.progress import Report

Job = Callable[[Report], object]  # it must call the report often: that is where it gives way
State = Enum("State", "IDLE AHEAD WANTED")
QUIET = 0.07  # seconds left to the browser, to paint what it has just been sent
PATIENCE = 0.3  # seconds for which a control waits for a job that it wants
OWNERS = 3  # only the panels that were used or seen last get work done ahead


class Ahead:
    def __init__(self) -> None:
        self._changed = threading.Condition()  # guards all of the following
        self._plans: dict[object, list[Job]] = {}  # by owner; the newest is last
        self._state = State.IDLE
        self._job: Job | None = None  # unless the state is IDLE
        self._controls_at_work, self._in_cell = 0, False
        self._thread: threading.Thread | None = None
        if shell := get_ipython():
            shell.events.register("pre_run_cell", lambda _: self._cell(True))
            shell.events.register("post_run_cell", lambda _: self._cell(False))

    def plan(self, owner: object, jobs: list[Job]) -> None:
        """Replace the owner's jobs, and put them first."""
        with self._changed:
            self._plans.pop(owner, None)
            if jobs:
                self._plans = dict([*self._plans.items(), (owner, jobs)][-OWNERS:])
                if self._thread is None:
                    self._thread = threading.Thread(target=self._work, daemon=True)
                    self._thread.start()
            self._changed.notify_all()

    @contextmanager
    def aside(self, unless: Any = None) -> Iterator[None]:
        """No work is done ahead in this block, which answers a control.

        `unless` is the job whose result the block needs. If that one is running, it is WANTED.
        """
        with self._changed:
            self._controls_at_work += 1
            if self._state is State.AHEAD and self._job == unless:
                self._state = State.WANTED
                if not self._changed.wait_for(lambda: self._state is not State.WANTED, PATIENCE):
                    self._state = State.AHEAD
        try:
            yield
        finally:
            with self._changed:
                self._controls_at_work -= 1
                self._changed.notify_all()

    def finish(self) -> None:
        """Return once nothing is left to do. Inside a cell that would be never, so do not wait."""
        with self._changed:
            self._changed.wait_for(lambda: self._in_cell or not (self._plans or self._job))

    def _cell(self, running: bool) -> None:
        with self._changed:
            self._in_cell = running
            self._changed.notify_all()

    def _due(self) -> Job | None:
        """The job that should be running now."""
        if self._controls_at_work or self._in_cell:
            return None
        return next((jobs[0] for jobs in reversed(self._plans.values()) if jobs), None)

    def _give_way(self, share: float) -> None:
        with self._changed:
            if self._state is State.AHEAD and self._due() != self._job:
                raise CancelledError

    def _start_next(self) -> Job:
        """Wait until a job is due, and enter the state AHEAD with it."""
        with self._changed:
            self._state, self._job = State.IDLE, None
            self._changed.notify_all()
            while not (job := self._due()):
                self._changed.wait_for(self._due)
                self._changed.wait(QUIET)
            self._state, self._job = State.AHEAD, job
            return job

    def _work(self) -> None:
        while True:
            try:
                self._start_next()(self._give_way)
            except CancelledError:
                continue
            except Exception:  # it shows when the reader asks for that setting
                pass
            with self._changed:
                rest = {o: [j for j in jobs if j != self._job] for o, jobs in self._plans.items()}
                self._plans = {owner: jobs for owner, jobs in rest.items() if jobs}


AHEAD = Ahead()
