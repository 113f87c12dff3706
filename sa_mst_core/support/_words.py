"""Numbers as they appear in sentences."""


def counted(count: int, noun: str, plural: str = "") -> str:
    """Return the count followed by the noun, in the singular or the plural.

    >>> counted(1, "edge"), counted(2000, "edge"), counted(2, "vertex", "vertices")
    ('1 edge', '2,000 edges', '2 vertices')
    """
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def decimals(value: float, places: int) -> str:
    """Round to this many decimal places, unless a positive value would then read as zero.

    >>> decimals(0.37812, 4), decimals(0, 4), decimals(0.000032, 4)
    ('0.3781', '0.0000', '3.2e-05')
    """
    return f"{value:.2g}" if value > 0 == round(value, places) else f"{value:.{places}f}"
