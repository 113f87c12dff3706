"""Everything that draws: scenes, matplotlib figures, widgets and the browser's player."""

from ..support.moved import finder

__getattr__ = finder(__name__)  # for what has moved since a release
