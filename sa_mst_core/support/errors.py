"""The one exception that the package raises for bad input, and the checks that raise it."""

import math
from numbers import Real


class InputError(ValueError):
    """The error for bad input. Its message names the cause and the remedy."""


def between(name: str, value: object, low: float, high: float = math.inf) -> float:
    """Return `value` as a float if low < value < high, and raise an InputError otherwise."""
    if isinstance(value, Real) and not isinstance(value, bool):
        try:
            if low < float(value) < high:
                return float(value)
        except OverflowError:
            pass
    wanted = f"finite number above {low:g}"
    if high < math.inf:
        wanted = f"number strictly between {low:g} and {high:g}"
    raise InputError(f"{name} is {value!r}. Give a {wanted}.")


def whole(name: str, value: object, low: int = 0, high: float = math.inf) -> int:
    """Return `value` as an int if it is a whole number from low to high, such as 1e6, or raise."""
    if isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0:
        number = int(value)  # type: ignore[call-overload]
        if low <= number <= high:
            return int(number)
    wanted = f"from {low:,} to {high:,}" if high < math.inf else f"of at least {low:,}"
    raise InputError(f"{name} is {value!r}. Give a whole number {wanted}.")
