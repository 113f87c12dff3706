"""Bring your own graph: upload, paste or name a file, then explore it and check the lemmas."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from .. import gallery, readers
from ..annealing import Run, anneal
from ..errors import InputError
from ..instance import Instance
from ..progress import Report
from ..theory.lemmas import above_widest_gap, check_cheap_components, check_heavy_edges, check_ranks
from . import assets, figures
from .explorer import Explorer
from .layout import layout
from .panel import Panel, Values, say
from .picture import Picture

UPLOAD_BYTES = 9_000_000  # Jupyter's connection carries messages of up to 10 MiB


class Upload(anywidget.AnyWidget):
    _esm = assets.UPLOAD_JS + "\nexport default { render };"
    limit = traitlets.Int(UPLOAD_BYTES).tag(sync=True)


def _too_large(size: int, **options: Any) -> Instance:
    raise InputError(
        f"The file has {size:,} bytes, and an upload may have {UPLOAD_BYTES:,}. "
        "Put it in the course's folder and type its name as the path."
    )


def _for_the_form(message: str, options: Values) -> str:
    """The readers name their options as in Python. Add what that means in this form."""
    for name in re.findall(r"\b(largest_component|zero_is_no_edge)=True", message):
        message += f"\nIn this form: tick “{name.replace('_', ' ')}”."
    if example := re.search(r"\b(weight|format|decimal|encoding)='(.+?)'", message):
        message += (
            f"\nIn this form: put your choice, such as {example[2]}, in the “{example[1]}” box."
        )
    if typed := [f"“{name}”" for name, value in options.items() if isinstance(value, str)]:
        message += f"\nThe form has a value for {', '.join(typed)}: clear it if it does not apply."
    return message


def _verdicts(run: Run) -> str:
    cheap = check_cheap_components(run, above_widest_gap(run.graph))
    if not cheap.cheap.any():  # the largest w has the best chance that some edge is cheap
        cheap = check_cheap_components(run, run.graph.w_max)
    return (
        f"Heavy-edge lemma. {check_heavy_edges(run)}\n"
        f"Cheap-components lemma, w = {cheap.w:g}. {cheap}\n"
        f"Rank by rank. {check_ranks(run)}"
    )


class GraphLoader(Panel):
    """`.graph` is the last graph that was read without an error, and `.run` its run."""

    def __init__(self, g: Instance | None = None) -> None:
        self.graph = gallery.towns() if g is None else g
        self._read: Callable[..., Instance] = lambda **options: self.graph
        self._undrawn: Run | None = None  # the run on a graph that is too large to draw
        self.explorer = Explorer(show=["ell", "t0", "delta", "seed"])
        self.report, self.verdicts = widgets.HTML(), widgets.HTML()
        self.explorer.player.observe(lambda _: self._judge(self.explorer.run), "scene")

        self.upload = Upload()
        self.upload.on_msg(self._uploaded)
        self.path = widgets.Text(
            description="or a path", placeholder="roads.csv, then Enter", continuous_update=False
        )
        self.path.observe(lambda _: self._read_path(), "value")
        self.text = widgets.Textarea(placeholder="or paste edges here, one per line: a b 3", rows=3)
        buttons = [
            widgets.Button(description="Read the path"),
            widgets.Button(description="Read the text"),
        ]
        buttons[0].on_click(lambda _: self._read_path())
        buttons[1].on_click(lambda _: self.load(partial(readers.parse_graph, self.text.value)))
        sources = widgets.HBox([self.upload, self.path, buttons[0]]).add_class("sa-controls")
        pasting = widgets.HBox([self.text, buttons[1]]).add_class("sa-controls")

        text = partial(widgets.Text, placeholder="auto", continuous_update=False)
        options = {
            "weight": text(description="weight"),
            "format": widgets.Dropdown(options=["auto", *readers.FORMATS], description="format"),
            "decimal": widgets.Dropdown(options=["auto", *readers.DECIMALS], description="decimal"),
            "encoding": text(description="encoding"),
            "largest_component": widgets.Checkbox(description="largest component", indent=False),
            "zero_is_no_edge": widgets.Checkbox(description="zero is no edge", indent=False),
        }
        super().__init__(options, [self.report, self.explorer, self.verdicts])
        self.children: tuple[Any, ...] = (sources, pasting, *self.children)
        self.add_class("sa-loader")

    @property
    def run(self) -> Run:
        return self._undrawn or self.explorer.run

    def load(self, read: Callable[..., Instance]) -> None:
        """Read from a new source. A change of the options reads it again."""
        self._read = read
        self._moved(None)

    def _read_path(self) -> None:
        self.load(partial(readers.read_graph, self.path.value.strip().strip('"')))

    def _uploaded(self, _: Any, file: Values, buffers: list[Any]) -> None:
        if file["size"] > UPLOAD_BYTES:
            self.load(partial(_too_large, file["size"]))
        else:
            self.load(partial(readers.parse_graph, b"".join(buffers), name=file["name"]))

    def update(self, values: Values, progress: Report | bool) -> None:
        options = {name: value for name, value in values.items() if value not in ("", "auto")}
        try:
            g = self._read(**options)
        except InputError as error:
            raise InputError(_for_the_form(str(error), options)) from None
        report, undrawn = repr(g), None
        try:
            layout(g)
        except InputError as error:
            undrawn = anneal(g, ell=max(1e4, 10 * g.m), progress=progress)
            report += f"\n{error}\nℓ = {undrawn.schedule.ell:,.0f}. {undrawn}."
        else:
            self.explorer.set(graph=g)
        self.graph, self._undrawn, self.report.value = g, undrawn, say(report)
        self.explorer.layout.display = "none" if undrawn else None
        if undrawn:  # the explorer's runs are judged as they appear
            self._judge(undrawn)

    def _judge(self, run: Run) -> None:
        self.verdicts.value = say(_verdicts(run))

    def still(self) -> Picture:
        picture = figures.ranks(self.run) if self._undrawn else self.explorer.still()
        return Picture(picture.figure, f"{self.graph!r}\n{_verdicts(self.run)}")
