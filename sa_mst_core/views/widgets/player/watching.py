"""`watch`: a reader's own search in the explorer's player."""

import os

from ....instance import Instance
from ....searches.own import Search
from ....searches.traces import Trace, follow
from ....support.progress import Progress, Report
from ...panels import _cues
from ...panels.panel import Panel, Values
from ...scenes.layout import layout
from ...scenes.trace_scene import TraceScene
from ...stills.picture import Picture
from . import exports
from .player import Player


class Watched(Panel):
    """A player with no controls. `.run` is the search's record, and `.save(path)` exports it."""

    _view_keys = ("at", "edge", "play")

    def __init__(self, scene: TraceScene, start: float = 1.0) -> None:
        self.scene, self.player = scene, Player.within(self, start)
        super().__init__({}, [self.player])

    @property
    def run(self) -> Trace:
        return self.scene.trace

    def update(self, values: Values, progress: Report | bool) -> None:
        self.player.show(self.scene)

    def _read_view(self, words: dict[str, str], values: Values) -> Values:
        return _cues.player_view(words, self.scene.g, ())

    def still(self) -> Picture:
        return self.player.still()

    def on_paper(self) -> Picture:
        return exports._cued_still(self.scene, self._view)

    def save(self, path: str | os.PathLike[str], t: int | None = None) -> None:
        """Save the search as .html, .gif, .png, .svg or .pdf."""
        exports.export(self.scene, path, t)


def watch(
    g: Instance,
    search: Search,
    steps: int = 5000,
    *,
    a: float | None = None,
    start: float = 1.0,
    progress: Progress = True,
) -> Watched:
    """Play the first `steps` steps of a generator that yields x, T after each step.

    Each edge's threshold w/a is drawn as a yardstick. `start` is the share at which it opens.
    """
    if isinstance(g, Instance):
        layout(g)  # refuses a graph that is too large to draw, before the search has to run
    return Watched(TraceScene(follow(g, search, steps, progress), a), start)
