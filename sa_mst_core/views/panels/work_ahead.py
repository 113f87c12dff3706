"""Work ahead: computing what the reader may ask for next, on one thread, while the kernel is idle.

Each panel submits a plan, which is a list of jobs. The thread takes the first job of the newest
plan. A job reports its progress often, and each report may cancel it. The thread has three states:

    IDLE ──a job is due──► AHEAD ──it ends, or is cancelled──► IDLE
                             │ the reader asks for exactly what this job computes
                             ▼
                           WANTED ──it ends──► IDLE, or ──PATIENCE runs out──► AHEAD

In the state AHEAD, a running cell, a moved control or a newer plan cancels the job. It stays in its
plan, and later starts again from the beginning. In the state WANTED the job continues, because
finishing it is the quickest way to answer the reader.
"""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from enum import Enum
from typing import Any

from IPython.core.getipython import get_ipython

from ...support.progress import Report

Job = Callable[[Report], object]  # a job must report often, since only a report can cancel it
State = Enum("State", "IDLE AHEAD WANTED")
QUIET = 0.07  # seconds to pause before work resumes, so that the browser can paint first
PATIENCE = 0.3  # seconds for which a control waits for a running job that computes its frame
OWNERS = 3  # only the panels that were used or seen last get work done ahead


class Ahead:
    """The scheduler of work ahead. All panels share one instance, `AHEAD`."""

    def __init__(self) -> None:
        self._changed = threading.Condition()  # guards all of the following
        self._plans: dict[object, list[Job]] = {}  # by owner; the newest is last
        self._state = State.IDLE
        self._job: Job | None = None  # the running job, or None in the state IDLE
        self._controls_at_work, self._in_cell = 0, False
        self._thread: threading.Thread | None = None
        if shell := get_ipython():
            shell.events.register("pre_run_cell", lambda _: self._cell(True))
            shell.events.register("post_run_cell", lambda _: self._cell(False))

    def plan(self, owner: object, jobs: list[Job]) -> None:
        """Replace the jobs of a panel, the `owner`, and give them priority over all others."""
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
        """Suspend work ahead during a `with` block that responds to a control.

        `unless` is the job whose result the block needs. If that job is running, first wait up to
        PATIENCE seconds for it to finish.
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
        """Wait until all jobs are done. Jobs pause while a cell runs, so return at once then."""
        with self._changed:
            self._changed.wait_for(lambda: self._in_cell or not (self._plans or self._job))

    def _cell(self, running: bool) -> None:
        with self._changed:
            self._in_cell = running
            self._changed.notify_all()

    def _due(self) -> Job | None:
        """Return the job that should be running now, or None if work ahead must pause."""
        if self._controls_at_work or self._in_cell:
            return None
        return next((jobs[0] for jobs in reversed(self._plans.values()) if jobs), None)

    def _give_way(self, share: float) -> None:
        """Cancel the running job if it is no longer due. Each job reports to this method."""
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
            except Exception:  # the error is shown if the reader asks for that setting
                pass
            with self._changed:
                rest = {o: [j for j in jobs if j != self._job] for o, jobs in self._plans.items()}
                self._plans = {owner: jobs for owner, jobs in rest.items() if jobs}


AHEAD = Ahead()
