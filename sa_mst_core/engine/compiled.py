"""Compile a function with numba where that is possible, and run it as plain Python where not."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from tqdm import tqdm

try:
    import numba
except ImportError:
    numba = None  # type: ignore[assignment]

F = TypeVar("F", bound=Callable[..., Any])


def jit(function: F, **more: Any) -> F:
    """The compiled function. It releases the GIL, and is cached on disk if a folder allows."""
    if numba is None:
        return function
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", **more}
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no writable cache folder
        return cast(F, numba.njit(**options)(function))


def step(function: F) -> F:
    """A part of a compiled loop that allocates nothing: inlined, and with no reference counts.

    By default numba counts references to every array that is passed to a function, and that
    doubles the time of a step. `_nrt=False` turns it off. It is an option of `njit`, which numba
    uses for its own helpers; with it, a function that does allocate fails to compile.
    """
    return jit(
        function, forceinline=True, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True
    )


@contextmanager
def compile_notice(function: Callable[..., Any]) -> Iterator[None]:
    """Show a line for as long as numba really compiles `function` inside this block."""
    if numba is None or getattr(function, "signatures", True):
        yield
        return
    from numba.core import event

    lines: list[Any] = []

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            if not lines:
                text = "Compiling the annealing loop (first use only, a few seconds)…"
                lines.append(tqdm(bar_format=text, leave=False, position=0, file=sys.stdout))

        def on_end(self, _: Any) -> None:
            pass

    try:
        with event.install_listener("numba:compile", Listener()):
            yield
    finally:
        for line in lines:
            line.close()
