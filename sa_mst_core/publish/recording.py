"""Record the frames of the widgets that a chapter shows. This runs in the chapter's kernel."""

import json
import zlib
from base64 import b64encode
from collections.abc import Mapping, Sequence
from hashlib import sha256
from io import BytesIO
from itertools import product
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import ipywidgets as widgets
from IPython.core.formatters import JSONFormatter
from IPython.core.getipython import get_ipython
from PIL import Image

from ..support.errors import InputError
from ..views.panels.controls import SeedButton, Slider
from ..views.panels.framed import Framed
from ..views.panels.lab import Drawn
from ..views.panels.panel import Panel, Shown, Values, require_controls
from ..views.scenes.marks import Json
from ..views.scenes.scene import Scene
from ..views.widgets.player.chapter_explorers import SideBySide, StepExplorer
from ..views.widgets.player.explorer import Explorer
from ..views.widgets.player.watching import Watched
from ..views.widgets.practice.practice import Practice
from ..views.widgets.puzzles.puzzle import Puzzle
from . import grid
from .grid import Grid, Wishes

MIME = "application/vnd.sa-mst.recorded+json"
# How many seeds are recorded for a run, and how many for each kind of task.
SEEDS, TASKS = 4, 12
SLOWEST = 1e6  # no run with a larger ℓ is recorded, unless the cell asks for it
SHORT = 1500  # the step explorer gets every single step of a run up to this length
# A lab, one half of a pair, and each further graph get these fractions of an explorer's frames.
LAB_SHARE, HALF_SHARE, GRAPH_SHARE = 0.3, 0.3, 0.08


def store_image(folder: Path, png: bytes) -> str:
    """Save a PNG as a lossless WebP file, which is smaller, and return the file's name."""
    name = f"{sha256(png).hexdigest()[:12]}.webp"
    if not (folder / name).exists():
        # These settings take half the time of the defaults, and the files are no larger.
        effort = {"method": 2, "quality": 30}
        Image.open(BytesIO(png)).save(folder / name, "WEBP", lossless=True, **effort)
    return name


def store(folder: Path, data: Json) -> str:
    """Save data as a script, since a page from file:// can load nothing else. Return its name."""
    packed = zlib.compress(json.dumps(data, separators=(",", ":"), allow_nan=False).encode(), 9)
    name = f"{sha256(packed).hexdigest()[:12]}.js"
    (folder / name).write_text(f'delivered("{b64encode(packed).decode()}");\n', encoding="ascii")
    return name


def _stops(control: Any) -> list[Any]:
    if isinstance(control, SeedButton):
        return [control.value + k for k in range(SEEDS)]
    if isinstance(control, Slider):
        return control.stops
    return [option[1] if isinstance(option, tuple) else option for option in control.options]


def _grid(
    panel: Framed, prose: Wishes, cued: Sequence[Values], frames: int, ranges: Json, **fixed: Any
) -> Grid:
    """Choose a grid of about `frames` settings that includes each of the `cued` ones.

    `ranges` replaces the stops and the opening value of some sliders, and `fixed` prescribes the
    stops of some controls.
    """
    controls = panel._visible()
    require_controls(() if isinstance(prose, str) else prose, controls)
    labels = {c.description: name for name, c in controls.items() if name not in ("seed", "graph")}
    asked: Any = grid.named(prose, labels) if isinstance(prose, str) else prose
    offered, needed = {}, {}
    for name, control in controls.items():
        stops, value = ranges.get(name, (_stops(control), control.value))
        if isinstance(control, Slider):  # a cell may also ask for a value between two stops
            stops = sorted({*stops, *(() if isinstance(prose, str) else asked.get(name, ()))})
        own = [values[name] for values in cued]
        if isinstance(control, Slider | SeedButton):
            stops = sorted({*stops, *own})
        needed[name] = [value, *own, *(stop for stop in stops if stop in asked.get(name, ()))]
        if name in fixed or name == "seed":
            stops = needed[name] = fixed.get(name, stops)
        elif isinstance(panel, Explorer) and name == "ell":
            stops = [stop for stop in stops if stop <= SLOWEST or stop in needed[name]]
        elif isinstance(panel, Explorer) and name == "delta":  # δ matters little, so add one stop
            needed[name] += stops[1:2] if frames > 100 else []
            stops = [stop for stop in stops if stop in needed[name]]
        offered[name] = stops
    main = controls.keys() - {"ell", "t0"} if isinstance(panel, Explorer) else ()
    return grid.choose(offered, needed, frames, main)


def sheets(panel: Framed, prose: Wishes, frames: int, cued: Sequence[Values] = ()) -> list[Grid]:
    """Return the grids to record: a main one, and a small one for each other graph in the menu."""
    if isinstance(panel, Practice):
        first = panel.values["seed"]
        seeds = sorted({*range(first, first + TASKS), *(values["seed"] for values in cued)})
        return [{"kind": _stops(panel.controls["kind"]), "seed": seeds}]
    if not isinstance(panel, Explorer):
        return [_grid(panel, prose, cued, int(frames * LAB_SHARE), {})]
    own = panel.values["graph"]

    def on(graph: str) -> list[Values]:
        return [values for values in cued if values["graph"] == graph]

    grids = [_grid(panel, prose, on(own), frames, {}, graph=[own])]
    for name in _stops(panel.controls["graph"]) if "graph" in panel._visible() else ():
        if name != own:
            ranges = panel.ranges(panel.graph_named(name))
            grids.append(
                _grid(panel, "", on(name), int(frames * GRAPH_SHARE), ranges, graph=[name])
            )
    return grids


def _single_steps(scene: Scene) -> list[Json]:
    reels = [scene.steps_around(1)]
    while reels[-1]["t"][-1] < scene.run.steps:
        reels.append(scene.steps_around(reels[-1]["t"][-1] + 40))
    return reels


class Recorder:
    """Records widgets into `folder`. `frames` is the number of settings for an explorer."""

    def __init__(self, folder: str, frames: int) -> None:
        self.folder, self.frames = Path(folder), frames
        self.shown: list[Shown] = []
        self.done = 0

    def listen(self) -> None:
        """From now on, remember each widget that is displayed, and add its index to its output."""
        shell: Any = get_ipython()
        formatter = JSONFormatter(parent=shell.display_formatter)
        formatter.format_type, formatter.print_method = MIME, "_repr_nothing_"
        formatter.for_type(Shown, self._note)
        shell.display_formatter.formatters[MIME] = formatter

    def _note(self, widget: Shown) -> Json:
        self.shown.append(widget)
        return {"number": len(self.shown) - 1}

    def flush(self, prose: Wishes, cues: Mapping[str, str] | None = None) -> None:
        """Record the widgets shown since the last call, and print progress and results as JSON.

        `cues` maps each cue of the cell's first widget to its description for error messages.
        """
        for number, widget in enumerate(self.shown[self.done :], self.done):
            own = dict(cues or {}) if number == self.done else {}
            still = self._still(widget)
            stills = {unquote(cue): self._cued_still(widget, cue, own[cue]) for cue in own}
            if own:
                widget.cue("")
            entry = self.record(widget, prose, list(own))
            files = {"file": entry and store(self.folder, entry), "cues": stills, **still}
            print(json.dumps({"number": number, "files": files}))
        self.done = len(self.shown)

    def _still(self, widget: Shown) -> Json:
        picture = widget.on_paper()
        return {"still": store_image(self.folder, picture.png), "caption": picture.text}

    def _cued_still(self, widget: Shown, cue: str, where: str) -> Json:
        try:
            widget.cue(cue)
        except InputError as error:
            raise InputError(f"{where} does not fit its panel. {error}") from None
        return self._still(widget)

    def record(self, widget: Shown, prose: Wishes, cues: Sequence[str] = ()) -> Json | None:
        """Return what the page needs to play this widget, or None if only Python can play it."""
        if isinstance(widget, SideBySide):
            frames = int(self.frames * HALF_SHARE)
            halves = [self._framed(h, prose, cues, frames) for h in (widget.left, widget.right)]
            return {"kind": "pair", "halves": halves}
        if isinstance(widget, Framed):
            known = Slider | SeedButton | widgets.Dropdown
            if all(isinstance(control, known) for control in widget._visible().values()):
                return self._framed(widget, prose, cues, self.frames)
        if isinstance(widget, Watched):
            frame = store(self.folder, {"scene": widget.scene.json()})
            sheet = {"stops": [], "frames": [frame], "start": []}
            entry = {"start": widget.player.start, "controls": [], "sheets": [sheet]}
            return {"kind": "explorer", "cues": _read_cues(widget, cues), **entry}
        if isinstance(widget, Puzzle) and (tables := widget.tables()):
            boxes = {name: [c.description, c.value] for name, c in widget.controls.items()}
            return {
                "kind": widget.kind,
                "boxes": boxes,
                "cues": _read_cues(widget, cues),
                "again": widget.again.description,
                **tables,
            }
        return None

    def _framed(self, panel: Framed, prose: Wishes, cues: Sequence[str], frames: int) -> Json:
        controls, read = panel._visible(), _read_cues(panel, cues)
        grids = sheets(panel, prose, frames, [cue["values"] for cue in read.values()])
        total, count, recorded = sum(map(grid.size, grids)), 0, []
        for sheet in grids:
            names = []
            for setting in product(*sheet.values()):
                values = panel.values | dict(zip(sheet, setting, strict=True))
                names.append(self._frame(panel, values))
                count += 1
                print(json.dumps({"share": count / total}), flush=True)
            start = dict(panel.values)
            if isinstance(panel, Explorer) and sheet is not grids[0]:
                [graph] = sheet["graph"]
                start |= panel.implied("graph", graph)
            stops = [[_label(controls[name], stop) for stop in sheet[name]] for name in sheet]
            places = [sheet[name].index(start[name]) for name in sheet]
            recorded.append({"stops": stops, "start": places, "frames": names})
        entry = {
            "controls": [_describe(*item) for item in controls.items()],
            "sheets": recorded,
            "cues": {text: _located(cue, grids) for text, cue in read.items()},
        }
        if isinstance(panel, Explorer):
            return {"kind": "explorer", "start": panel.player.start, **entry}
        return {"kind": "tasks" if isinstance(panel, Practice) else "lab", **entry}

    def _frame(self, panel: Framed, values: Values) -> str:
        try:
            frame = panel.frame(values, False)
        except InputError as error:  # the live panel would show this error too
            return store(self.folder, {"refusal": str(error)})
        if isinstance(frame, Drawn):
            data: Json = {"image": store_image(self.folder, frame.png), "text": frame.text}
        elif isinstance(panel, Practice):
            data = {"task": frame}
        else:
            data = {"scene": frame.json()}
            if type(panel) is StepExplorer and 0 < frame.run.steps <= SHORT:
                data["steps"] = _single_steps(frame)
        if crowd := panel.crowd(values):
            crowd.grow(values["seed"], lambda share: None)
            data["crowd"] = crowd.json(values["seed"])
        return store(self.folder, data)


def _read_cues(panel: Panel, cues: Sequence[str]) -> dict[str, Json]:
    """Return the values and the view of each cue. The empty cue is the opening picture."""
    return {unquote(cue): panel._read_cue(cue)._asdict() for cue in ("", *cues)}


def _located(cue: Json, grids: list[Grid]) -> Json:
    """Replace a cue's values by the grid that holds them, and their places in that grid."""
    values = cue["values"]
    k = next(k for k, g in enumerate(grids) if all(values[name] in g[name] for name in g))
    places = [stops.index(values[name]) for name, stops in grids[k].items()]
    return {"sheet": k, "places": places, "view": cue["view"]}


def _label(control: Any, stop: Any) -> str:
    return control._labelled([stop])[0][0] if isinstance(control, Slider) else str(stop)


def _describe(name: str, control: Any) -> Json:
    kind = {Slider: "slider", SeedButton: "seed"}.get(type(control), "menu")
    tip = "" if name == "graph" else control.tooltip
    return {"name": name, "kind": kind, "label": control.description, "tip": tip or ""}
