"""Which columns hold the ends of an edge, and which column or attribute holds its weight."""

import re
from collections.abc import Sequence

from ..errors import InputError
from .draft import Draft
from .numerals import is_number, is_whole
from .text import listed, quoted


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


FIRST_END = _set("source src from origin orig start tail u i 1 a von de origen desde")
SECOND_END = _set("target dst dest destination to end head v j 2 b nach à destino hasta")
VERTEX = _set("node vertex id name label city station point airport town place site stop")
MEASURES = _set(
    "weight weights w wt cost costs distance dist length len value km miles time duration minutes "
    "hours price fare toll capacity latency gewicht kosten distanz poids coût peso costo distancia"
)
SERIAL = _set("id index idx no nr key row edge unnamed 0")


def words(name: str) -> list[str]:
    """The words in a name.

    >>> words("FromNodeId"), words("Length (km)"), words("city_1")
    (['from', 'node', 'id'], ['length', 'km'], ['city', '1'])
    """
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name).casefold())


def is_measure(name: str) -> bool:
    return not MEASURES.isdisjoint(words(name))


def is_serial(name: str) -> bool:
    """Does this name suggest a row number? An empty name does."""
    return SERIAL.issuperset(words(name))


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns named like source and target, from_city and to_city, or node1 and node2."""

    def find(hints: frozenset[str]) -> list[int]:
        found = []
        for k, name in enumerate(names):
            rest = [w for w in words(name) if w not in VERTEX]
            if len(rest) == 1 and rest[0] in hints and not is_number(name):
                found.append(k)
        return sorted(found, key=lambda k: (len(names[k]) == 1, len(words(names[k]))))

    first, second = find(FIRST_END), find(SECOND_END)
    return (first[0], second[0]) if first and second else None


def mostly_numbers(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(map(is_number, filled)) >= max(len(filled), 1)


def could_be_weight(name: str, cells: Sequence[str]) -> bool:
    """A damaged column "cost" counts too, so that no other is taken in its place."""
    if is_measure(name) and (MEASURES.issuperset(words(name)) or re.search(r"\d", "".join(cells))):
        return True
    return mostly_numbers(cells)


def requested(weight: str | int, names: Sequence[str], kind: str) -> int:
    """The place of the column or attribute that `weight` names. Columns also count from 1."""
    wanted = str(weight).strip()
    found = [k for k, name in enumerate(names) if name == wanted] or [
        k for k, name in enumerate(names) if name.casefold() == wanted.casefold()
    ]
    if len(found) == 1:
        return found[0]
    if kind == "column" and is_whole(wanted) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise InputError(
        f"There is no single {kind} {quoted(weight)}. "
        f"Set weight= to one of: {listed(names) or 'none, as the edges have no attributes'}."
    )


def choose_weight(draft: Draft, names: Sequence[str], options: Sequence[int], kind: str) -> int:
    """The place of the weight among `names`: the one asked for, or the one clear option."""
    if draft.weight is not None:
        best = [requested(draft.weight, names, kind)]
    else:
        best = (
            [k for k in options if words(names[k]) == ["weight"]]
            or [k for k in options if is_measure(names[k])]
            or list(options)
        )
    if not best:
        raise InputError(f"The weights are missing. Give every edge a numeric {kind} 'weight'.")
    if len(best) > 1:
        raise InputError(
            f"The weight is ambiguous: it could be the {kind}s "
            f"{listed([names[k] for k in best])}. Choose one, as in weight={names[best[0]]!r}."
        )
    others = [names[k] for k in options if k != best[0]]
    aside = f" (not {listed(others)})" if others else ""
    draft.notes.append(f"The weight is the {kind} {quoted(names[best[0]])}{aside}.")
    draft.weight_was_chosen = True
    return best[0]
