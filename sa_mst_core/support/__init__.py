"""What every layer may use: the error for bad input, progress, and the table of moved modules."""

from .moved import finder

__getattr__ = finder(__name__)  # for what has moved since a release
