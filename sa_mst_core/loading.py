"""Keep the garbage collector out of the way, above all while large libraries load."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_at_rest() -> Iterator[bool]:
    """No garbage is collected in this block. Yields whether it was before, and will be after."""
    if collecting := gc.isenabled():
        gc.disable()
    try:
        yield collecting
    finally:
        if collecting:
            gc.enable()


@contextmanager
def loading() -> Iterator[None]:
    """For imports, which make many objects and no garbage."""
    with collector_at_rest() as collecting:
        try:
            yield
        finally:
            if collecting and not gc.get_freeze_count():
                gc.freeze()  # this pair makes all objects old, without visiting them
                gc.unfreeze()
