"""What a reader found in a file, and the checks that turn it into an Instance."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..errors import InputError
from ..instance import Bits, Floats, Instance, Ints
from .limits import MAX_VERTICES, check_size
from .text import counted, listed, quoted


@dataclass
class Draft:
    """The options of one reading, and the graph and the report as they grow."""

    weight: str | int | None = None
    decimal: str | None = None
    zero_is_no_edge: bool = False
    format: str = ""
    notes: list[str] = field(default_factory=list)
    vertices: dict[str, int] = field(default_factory=dict)
    labels: Sequence[str] = ()  # names to show instead of the keys of `vertices`
    positions: dict[str, tuple[float, float]] = field(default_factory=dict)
    ends: list[tuple[int, int]] = field(default_factory=list)
    weights: list[float] = field(default_factory=list)
    weight_was_chosen: bool = False
    loops: int = 0
    zeros: int = 0
    merged: int = 0
    unequal: int = 0
    unpaired_arcs: dict[tuple[int, int], int] = field(default_factory=dict)

    def add_vertices(self, names: Iterable[object]) -> None:
        for name in names:
            self.vertices.setdefault(str(name), len(self.vertices))

    def number_vertices(self, n: int, first: int = 1) -> None:
        check_size(n)
        self.add_vertices(range(first, first + n))

    def name_vertices(self, labels: Sequence[str]) -> None:
        """Show these labels, one per vertex, provided that they tell the vertices apart."""
        if all(labels) and len(set(labels)) == len(self.vertices):
            self.labels = labels
        elif any(labels):
            self.notes.append("Some labels are missing or repeated, so vertices go by their ids.")

    def add_edge(self, u: str, v: str, weight: float, where: str, arc: bool = False) -> None:
        """Add an edge. An `arc` merges with an earlier arc from v to u, if there is one."""
        i = self.vertices.setdefault(u, len(self.vertices))
        j = self.vertices.setdefault(v, len(self.vertices))
        if len(self.vertices) > MAX_VERTICES:
            check_size(len(self.vertices))
        if i == j:
            self.loops += 1
        elif weight == 0 and self.zero_is_no_edge:
            self.zeros += 1
        elif not 0 < weight < math.inf:
            raise InputError(f"{where}: the weight between {listed([u, v])} {_fault(weight)}")
        elif arc and (opposite := self.unpaired_arcs.pop((j, i), None)) is not None:
            self.merged += 1
            self.unequal += weight != self.weights[opposite]
            self.weights[opposite] = min(weight, self.weights[opposite])
        else:
            if arc:
                self.unpaired_arcs[i, j] = len(self.ends)
            self.ends.append((i, j))
            self.weights.append(weight)

    def finish(self, name: str, largest_component: bool) -> Instance:
        check_size(len(self.vertices), len(self.ends))
        if not self.ends:
            raise InputError("The input has no edges between distinct vertices. Give at least one.")
        names = list(self.labels or self.vertices)
        ends, weights = np.array(self.ends, np.int64), np.array(self.weights)
        self._note_changes(names, ends)
        kept = self._component(names, ends, largest_component)
        inside = kept[ends[:, 0]]
        positions = self._layout(kept)
        edges = counted(int(inside.sum()), "edge")
        head = f"Read as {self.format}: {kept.sum():,} vertices, {edges}."
        return Instance(
            vertices=tuple(v for v, keep in zip(names, kept, strict=True) if keep),
            ends=(np.cumsum(kept, dtype=np.int64) - 1)[ends[inside]],
            weights=weights[inside],
            positions=positions,
            name=name,
            about=" ".join([head, *self.notes]),
        )

    def _note_changes(self, names: list[str], ends: Ints) -> None:
        if self.weight is not None and not self.weight_was_chosen:
            self.notes.append(f"This format names no weights: {quoted(self.weight)} was not used.")
        if self.loops:
            self.notes.append(f"Dropped {counted(self.loops, 'loop')}.")
        if self.zeros:
            self.notes.append(f"Read {counted(self.zeros, 'zero')} as no edge.")
        if self.merged:
            self.notes.append(
                f"Merged {counted(self.merged, 'pair')} of opposite arcs, keeping the lighter "
                f"({self.unequal:,} differed)."
            )
        if parallel := len(ends) - len(np.unique(np.sort(ends) @ [len(names), 1])):
            self.notes.append(f"Kept {counted(parallel, 'parallel edge')}.")
        spelling: dict[str, str] = {}
        for v in names:
            if (other := spelling.setdefault(unicodedata.normalize("NFKC", v).casefold(), v)) != v:
                self.notes.append(f"{listed([other, v])} look alike but are different vertices.")
                break

    def _component(self, names: list[str], ends: Ints, allow_part: bool) -> Bits:
        """Which vertices lie in the largest component."""
        from scipy.sparse import coo_array, csgraph

        n = len(names)
        adjacency = coo_array((np.ones(len(ends)), tuple(ends.T)), shape=(n, n))
        count, component = csgraph.connected_components(adjacency, directed=False)
        sizes = np.bincount(component)
        kept: Bits = component == sizes.argmax()
        if count > 1 and not allow_part:
            raise InputError(
                f"The graph is disconnected: it has {count} components, so no spanning tree. "
                f"No path joins {quoted(names[kept.argmin()])} to {quoted(names[kept.argmax()])}. "
                "Add edges that join the components, or keep only the largest component "
                f"({sizes.max():,} of {n:,} vertices) with largest_component=True."
            )
        if count > 1:
            tie = ", the first of that size" if (sizes == sizes.max()).sum() > 1 else ""
            self.notes.append(
                f"Kept the largest of {count} components ({sizes.max():,} of {n:,} vertices{tie})."
            )
        return kept

    def _layout(self, kept: Bits) -> Floats | None:
        if not self.positions:
            return None
        xy: Floats = np.array([self.positions.get(v, (math.nan,) * 2) for v in self.vertices])[kept]
        if np.isfinite(xy).all() and (xy != xy[0]).any():
            self.notes.append("The layout comes from the file's coordinates.")
            return xy
        self.notes.append("The file's coordinates are incomplete or all equal, so are not used.")
        return None


def check_count(declared: int, found: int, things: str) -> None:
    if declared != found:
        raise InputError(
            f"The file declares {declared:,} {things} but has {found:,}. "
            "If it is truncated, get the whole file; otherwise correct the count."
        )


def _fault(weight: float) -> str:
    if weight == 0:
        return (
            "is zero, and weights must be positive. Correct it, or, if 0 stands for "
            "no edge, give zero_is_no_edge=True."
        )
    if -math.inf < weight < 0:
        return (
            f"is negative ({weight:g}), and weights must be positive. "
            "Adding one constant to all weights keeps the same minimum spanning trees."
        )
    return "is not finite. Give a finite, positive number."
