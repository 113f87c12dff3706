"""Simulated annealing on the minimum spanning tree problem, after Doerr, Rajabi and Witt."""

from .errors import InputError
from .instance import Instance

__all__ = ["InputError", "Instance"]
