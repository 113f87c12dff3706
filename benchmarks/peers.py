"""Time simanneal and moptipy on one graph and schedule. Read a JSON job, and print JSON.

It runs in an environment of its own, because moptipy pins other versions of numpy and numba.
"""

import json
import math
import random
import sys
from importlib.metadata import version
from time import perf_counter
from typing import Any

import numba
import numpy as np
from moptipy.algorithms.modules.temperature_schedule import ExponentialSchedule
from moptipy.algorithms.so.simulated_annealing import SimulatedAnnealing
from moptipy.api.execution import Execution
from moptipy.api.objective import Objective
from moptipy.api.operators import Op0
from moptipy.operators.bitstrings.op1_flip1 import Op1Flip1
from moptipy.spaces.bitstrings import BitStrings
from simanneal import Annealer

JOB = json.load(sys.stdin)
ENDS, WEIGHTS, N = np.array(JOB["ends"]), np.array(JOB["weights"]), JOB["n"]
M, T0, ELL, STEPS = len(WEIGHTS), max(JOB["weights"]), JOB["ell"], JOB["steps"]
DISCONNECTED = 1e12


def weigh(x: Any) -> float:
    """Return f(x), using union–find. The graph is compiled in, so that a call passes only x."""
    leader, pieces, weight = np.arange(N), N, 0.0
    for i in range(M):
        if x[i]:
            u, v = ENDS[i, 0], ENDS[i, 1]
            while leader[u] != u:
                leader[u] = u = leader[leader[u]]
            while leader[v] != v:
                leader[v] = v = leader[leader[v]]
            leader[u] = v
            pieces -= u != v
            weight += WEIGHTS[i]
    return weight if pieces == 1 else DISCONNECTED


f = numba.njit(weigh)


class Tree(Annealer):
    """The problem for simanneal. A move returns the change in f, so only removals evaluate f."""

    copy_strategy = "method"
    Tmax, Tmin, steps, updates = T0, T0 * math.exp(STEPS * math.log1p(-1 / ELL)), STEPS, 0
    weights = JOB["weights"]

    def energy(self) -> float:
        return float(f(self.state))

    def move(self) -> float:
        i = int(random.random() * M)
        if not self.state[i]:
            self.state[i] = True
            return self.weights[i]  # type: ignore[no-any-return]
        self.state[i] = False
        return DISCONNECTED if f(self.state) == DISCONNECTED else -self.weights[i]


class Weight(Objective):
    evaluate = staticmethod(f)

    def __str__(self) -> str:
        return "weight"


class AllEdges(Op0):
    def op0(self, random: Any, dest: Any) -> None:
        dest.fill(True)

    def __str__(self) -> str:
        return "ones"


def simanneal() -> float:
    random.seed(0)
    return float(Tree(np.ones(M, bool)).anneal()[1])


def moptipy() -> float:
    algorithm = SimulatedAnnealing(AllEdges(), Op1Flip1(), ExponentialSchedule(T0, 1 / ELL))
    execution = Execution().set_solution_space(BitStrings(M)).set_objective(Weight())
    with execution.set_algorithm(algorithm).set_max_fes(STEPS).set_rand_seed(0).execute() as run:
        assert run.get_consumed_fes() == STEPS
        return float(run.get_best_f())


def measure(peer: Any) -> dict[str, Any]:
    start = perf_counter()
    weight = peer()
    return {
        "name": f"{peer.__name__} {version(peer.__name__)}",
        "seconds": perf_counter() - start,
        "weight": weight,
    }


f(np.ones(M, bool))  # compile before timing
print(
    json.dumps(
        [
            min((measure(peer) for _ in range(3)), key=lambda r: r["seconds"])
            for peer in (simanneal, moptipy)
        ]
    )
)
