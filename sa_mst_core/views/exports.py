"""A run as a file: a still, a GIF, or one web page that plays with no Python and no network."""

import html
import json
import os
from io import BytesIO

import numpy as np

from ..annealing import Run
from ..errors import InputError, whole
from ..progress import Progress, reporting
from . import assets
from .lemma_scenes import scene_of
from .paint import ScenePainter, describe
from .picture import STILLS, Picture, kind_of, write
from .scene import Scene

KINDS = (*STILLS, "gif", "html")
GIF_FRAMES = 60
GIF_BEAT = 200  # milliseconds per picture: as in the player, at most 2.5 flashes a second


def still(scene: Scene, t: int | None = None, view: int = 0) -> Picture:
    """The scene after exactly t steps; by default, at the end."""
    steps, data = scene.run.steps, scene.json()
    t = steps if t is None else whole("The step t", t, 0, steps)
    reel = data["reel"] if t in data["reel"]["t"] else scene.steps_around(t)
    painter = ScenePainter(data, view)
    painter.show(reel, reel["t"].index(t))
    return Picture(painter.figure, describe(data))


def gif(scene: Scene, view: int = 0, progress: Progress = True) -> bytes:
    data = scene.json()
    painter, reel = ScenePainter(data, view), data["reel"]
    rows = np.unique(np.linspace(0, len(reel["t"]) - 1, GIF_FRAMES).round().astype(int)).tolist()
    images = []
    with reporting(progress, "Drawing the GIF") as report:
        for j, k in enumerate(rows):
            painter.show(reel, k, rows[j - 1] if 0 < k < rows[-1] else None)
            images.append(Picture(painter.figure, "").paletted(100))
            report((j + 1) / len(rows))
    buffer, pauses = BytesIO(), [GIF_BEAT] * (len(rows) - 1) + [2500]
    images[0].save(buffer, "GIF", save_all=True, append_images=images[1:], duration=pauses, loop=0)
    return buffer.getvalue()


def page(scene: Scene) -> str:
    data = scene.json()
    title = html.escape(data["title"])
    payload = json.dumps(data).replace("<", "\\u003c")  # a label cannot close the script
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{assets.CSS}
@media (prefers-color-scheme: dark) {{ {assets.palette("body", True)} }}
body {{
  --sa-type: clamp(14px, 1.3vw, 28px); --sa-height: max(20em, 100vh - 12em);
  margin: 1vh 2vw; font: var(--sa-type) system-ui, sans-serif;
  color: var(--sa-ink); background: var(--sa-paper);
}}
h1 {{ font-size: 1.2em; margin: 0.4em 0.25em; }}
</style>
<h1>{title}</h1>
<script type="module">
{assets.PLAYER_JS}
new Player(document.body, {{ start: 0 }}).load({payload});
</script>
</html>
"""


def encode(
    scene: Scene, kind: str, t: int | None = None, view: int = 0, progress: Progress = True
) -> bytes:
    if kind == "html":
        return page(scene).encode()
    return gif(scene, view, progress) if kind == "gif" else still(scene, t, view).encode(kind)


def export(run: Run | Scene, path: str | os.PathLike[str], t: int | None = None) -> None:
    """Save a run as .html, .gif, or a .png, .svg or .pdf still after t steps (default: all)."""
    if not isinstance(run, Run | Scene):
        raise InputError(
            f"Cannot export a {type(run).__name__}. Give a run of anneal, or explorer.run."
        )
    scene = scene_of(run) if isinstance(run, Run) else run
    write(path, encode(scene, kind_of(path, KINDS), t))
