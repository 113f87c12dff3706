"""A released helper, kept for programs that call it. The course leaves the collector alone."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_at_rest() -> Iterator[bool]:
    """No garbage is collected in this block. Yields whether it was before, and will be after.

    The collector is one for all threads, which is why the course does not use this.
    """
    if collecting := gc.isenabled():
        gc.disable()
    try:
        yield collecting
    finally:
        if collecting:
            gc.enable()


loading = collector_at_rest
