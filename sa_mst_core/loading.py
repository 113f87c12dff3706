"""Load large libraries quickly."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def loading() -> Iterator[None]:
    """Rest the garbage collector in this block: imports make many objects, and no garbage."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():  # this pair makes all objects old, without visiting them
            gc.freeze()
            gc.unfreeze()
        gc.enable()
