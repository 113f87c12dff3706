"""How long a file takes to read, beside networkx's reader for a plain edge list."""

import json
from collections.abc import Iterator
from functools import partial

import networkx as nx
import numpy as np

import sa_mst_core as sa

from .table import Row, best_times

Edges = list[tuple[int, int, float]]


def _edges(m: int) -> Edges:
    rng, n = np.random.default_rng(0), m // 5
    us = np.r_[1:n, rng.integers(1, n, m - n + 1)]
    columns = [us, np.array(rng.integers(0, us)), rng.uniform(1, 99, m).round(2)]
    return list(zip(*(column.tolist() for column in columns), strict=True))


def _lines(form: str, edges: Edges) -> str:
    return "\n".join(form.format(*edge) for edge in edges)


def reading() -> Iterator[Row]:
    edges = _edges(100_000)
    plain, links = _lines("{} {} {}", edges), [dict(zip("uvw", e, strict=True)) for e in edges]
    peer, ours, larger = best_times(
        lambda: nx.parse_edgelist(plain.split("\n"), data=[("weight", float)]),
        partial(sa.parse_graph, plain),
        partial(sa.parse_graph, _lines("{} {} {}", _edges(400_000))),
        rounds=3,
    )
    measured = f"{ours:.2f} s, {ours / peer:.1f} × networkx's `parse_edgelist`"
    yield Row("Reading an edge list of 100,000 edges", measured, "≤ 2 s", ours <= 2)
    yield Row(
        "Reading 4 times as many", f"{larger / ours:.1f} × the time", "≤ 6 ×", larger <= 6 * ours
    )
    for name, text in {
        "CSV with names": "from,to,km\n" + _lines("Town {},Town {},{}", edges),
        "node-link JSON": json.dumps({"links": links}),
        "a Python list": str(edges),
        "DOT": "graph {\n" + _lines("{} -- {} [weight={}];", edges) + "\n}",
    }.items():
        [time] = best_times(partial(sa.parse_graph, text), rounds=3)
        measured = f"{time:.2f} s, {time / ours:.1f} × the edge list"
        yield Row(f"Reading 100,000 edges as {name}", measured, "≤ 2 s", time <= 2)
