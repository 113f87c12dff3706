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
KNOWN_NUMBA = (0, 68)  # up to this version, `_load_without_compiler` is known to work


def jit(function: F, **more: Any) -> F:
    """The compiled function. It releases the GIL, and is cached on disk if a folder allows."""
    if numba is None:
        return function
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", **more}
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no writable cache folder
        return cast(F, numba.njit(**options)(function))
    if numba.version_info.short <= KNOWN_NUMBA and not numba.config.DISABLE_JIT:
        _load_without_compiler(compiled._cache)
    return cast(F, compiled)


def _load_without_compiler(cache: Any) -> None:
    """Before numba reads its cache, it imports all of its compiler and scipy's linear algebra.

    That takes four times as long as the reading, and cached code needs only the runtime.
    """
    from numba.core.runtime import rtsys

    def load(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with cache._guard_against_spurious_io_errors():
            return cache._load_overload(signature, context)

    cache.load_overload = load


def step(function: F) -> F:
    """A part of a compiled loop that allocates nothing: inlined, and with no reference counts."""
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
