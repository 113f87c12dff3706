"""The course's quantities once more, in the plainest way, and without the package's `theory`."""

import math
from functools import cache
from itertools import combinations, product

import networkx as nx
import numpy as np
from scipy.optimize import brentq
from scipy.stats import binomtest


def graph(g, x):
    G = nx.empty_graph(g.n)
    G.add_edges_from(
        (*g.ends[i].tolist(), {"weight": g.weights[i], "i": i}) for i in np.flatnonzero(x)
    )
    return G


def connected(g, x):
    return nx.is_connected(graph(g, x))


def bits(g, numbers):
    return np.isin(np.arange(g.m), list(numbers))


def tree(g, kind=nx.minimum_spanning_tree):
    return bits(g, (i for *_, i in kind(graph(g, [1] * g.m)).edges(data="i")))


def heaviest(g):
    return tree(g, nx.maximum_spanning_tree)


def ranked(g, x):
    return np.array(sorted(g.weights[x], reverse=True))


@cache
def trees(g):
    every = (bits(g, chosen) for chosen in combinations(range(g.m), g.n - 1))
    return np.array([x for x in every if connected(g, x)])


def role(g, x, i, limit):
    without = x & (np.arange(g.m) != i)
    if connected(g, without):
        return "on a cycle"
    helpers = (without | bits(g, [j]) for j in np.flatnonzero(g.weights <= limit))
    return "replaceable" if any(connected(g, y) for y in helpers) else "essential"


def classes(g, x, w, limit):
    """Each legend entry of a solution with classed heavy edges, and its edges."""
    found = {"in": list(np.flatnonzero(x & (g.weights < w)))}
    for i in np.flatnonzero(x & (g.weights >= w)):
        found.setdefault(f"heavy, {role(g, x, i, limit)}", []).append(i)
    return found


def islands(g, limit):
    return nx.number_connected_components(graph(g, g.weights <= limit))


def a_of(ell, delta=0.1):
    return math.log(4 * (ell - 1) / delta)


def t_base(n, m, delta=0.1):
    return 4.21 * m * n * math.log(2 * m * m / delta)


def best_gamma(n, m, ell, delta=0.1):
    b = (ell - 1) / t_base(n, m, delta)
    return math.exp(brentq(lambda z: z + math.log(z) - math.log(b), 1e-12, 800, xtol=1e-14))


def ratio(n, m, ell, gamma=None, delta=0.1):
    gamma = gamma or best_gamma(n, m, ell, delta)
    cooling = min(gamma * t_base(n, m, delta) / (ell - 1), 300)
    return a_of(ell, delta) / math.log(gamma) * math.exp(cooling)


def enough_ell(n, m, epsilon, delta=0.1):
    return math.exp(brentq(lambda z: ratio(n, m, math.exp(z), None, delta) - 1 - epsilon, 9, 600))


def window(n, m, ell, gamma=None):
    return math.ceil((gamma or best_gamma(n, m, ell)) * t_base(n, m))


def heat(t0, ell, t):
    return t0 * (1 - 1 / ell) ** t


def deadline(w, a, t0, ell):
    return max(math.ceil(math.log(w / a / t0) / math.log(1 - 1 / ell) - 1e-9), 0)


def interval(events):
    return binomtest(int(sum(events)), len(events)).proportion_ci()


def law(g, temperatures, m=None):
    """The connected states, and their probabilities after each step. `m` bits share the steps."""
    states = [x for x in map(np.array, product([True, False], repeat=g.m)) if connected(g, x)]
    flips = np.array(states)[:, None] != np.array(states)
    near, rise = flips.sum(axis=2) == 1, (flips & np.array(states)) @ g.weights
    p = [np.eye(len(states))[0]]
    for T in temperatures:
        moves = near * np.exp(-rise / T) / (m or g.m)
        p.append(p[-1] @ moves + p[-1] * (1 - moves.sum(axis=1)))
    return np.array(states), np.array(p)
