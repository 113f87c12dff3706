"""Searches other than one run of SA: the rivals, a reader's own, and sweeps of many runs."""

from ..support.moved import finder

__getattr__ = finder(__name__)  # for what has moved since a release
