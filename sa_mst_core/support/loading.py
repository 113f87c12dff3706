"""Large imports make many objects and no garbage, so the collector may rest while they run."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_at_rest() -> Iterator[bool]:
    """No garbage is collected in this block. Yields whether it was before, and will be after.

    The collector is one for all threads, so use this only inside a call that the reader made.
    """
    if collecting := gc.isenabled():
        gc.disable()
    try:
        yield collecting
    finally:
        if collecting:
            gc.enable()


loading = collector_at_rest
