"""Numbers as they appear in sentences."""

import math

RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def counted(count: int, noun: str, plural: str = "") -> str:
    """Return the count followed by the noun, in the singular or the plural.

    >>> counted(1, "edge"), counted(2000, "edge"), counted(2, "vertex", "vertices")
    ('1 edge', '2,000 edges', '2 vertices')
    """
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def number(x: float, digits: int = 3) -> str:
    """Format a number to `digits` significant digits. Whole numbers below a million are exact.

    >>> [number(x) for x in (0.06612, 4.4, 6122, 1e6, 4.22e6, 3e-9)]
    ['0.0661', '4.4', '6,122', '10⁶', '4.22·10⁶', '3·10⁻⁹']
    """
    if not math.isfinite(x):
        return "∞"
    if x == 0 or 10 ** (digits - 1) <= abs(x) < 999_999.5:
        return f"{x:,.0f}"
    if 1e-3 <= abs(x) < 999_999.5:
        return f"{x:,.{digits}g}" if abs(x) < 10**digits - 0.5 else f"{x:,.0f}"
    return scientific(x, digits)


def scientific(x: float, digits: int = 3) -> str:
    """Format a number with a power of ten, as in 4.22·10⁶."""
    mantissa, exponent = f"{x:.{digits - 1}e}".split("e")
    power = "10" + str(int(exponent)).translate(RAISED)
    return power if float(mantissa) == 1 else f"{float(mantissa):g}·{power}"


def decimals(value: float, places: int) -> str:
    """Round to this many decimal places, unless a positive value would then read as zero.

    >>> decimals(0.37812, 4), decimals(0, 4), decimals(0.000032, 4)
    ('0.3781', '0.0000', '3.2e-05')
    """
    return f"{value:.2g}" if value > 0 == round(value, places) else f"{value:.{places}f}"
