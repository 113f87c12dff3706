"""Run one chapter in a kernel of its own, and record its widgets as they appear."""

import json
import os
import re
from base64 import b64decode
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat.v4 import new_code_cell

from ..support.errors import InputError
from ..support.progress import Report
from . import _cue_text
from .chapters import Cell, Notebook, has_widget, read, tagged
from .grid import Wishes
from .recording import MIME, store_image

VIEW = "application/vnd.jupyter.widget-view+json"
# The progress bar counts a cell with a widget as this many plain cells.
WIDGET_COST = 30


def cost(cells: list[Cell]) -> int:
    """Estimate how long these cells take to run and record, in units of a plain cell."""
    return sum(WIDGET_COST if has_widget(cell) else 1 for cell in cells)


def prose_around(cells: list[Cell], k: int) -> str:
    """Return the text from the heading before cell k up to the next widget or the exercises."""
    first = max((j for j in range(k) if re.search(r"(?m)^#+ ", _text(cells[j]))), default=0)
    last = next((j for j in range(k + 1, len(cells)) if has_widget(cells[j])), len(cells))
    return "\n".join(map(_text, cells[first:last])).split("## Exercises")[0]


def wishes(cells: list[Cell], k: int, path: Path) -> Wishes:
    """Return the stops that cell k lists in its metadata, or else the prose that may name some.

    The prose around a panel that has cues is not searched.
    """
    stops = cells[k].metadata.get("stops")
    if stops is None:
        return {} if "panel" in cells[k].metadata else prose_around(cells, k)
    if not isinstance(stops, dict) or not all(isinstance(v, list) for v in stops.values()):
        raise InputError(
            f"Cell {k + 1} of {path.name} has bad stops in its metadata. "
            'Write them as in "stops": {"ell": [100, 70000]}.'
        )
    return dict(stops)


def _cues_of(cells: list[Cell], k: int, name: str) -> dict[str, str]:
    """Return the cues of the panel in cell k, each with its description for error messages."""
    panel = cells[k].metadata.get("panel")
    return {
        link.cue: _cue_text.describe(cells, j, link, name)
        for j, cell in enumerate(cells)
        if panel and cell.metadata.get("cues_for") == panel
        for link in _cue_text.links(cell)
    }


def _text(cell: Cell) -> str:
    return str(cell.source) if cell.cell_type == "markdown" else ""


class _Client(NotebookClient):
    """A notebook client that passes each line of the recorder's JSON to `listener`."""

    listener: Any = None
    unfinished = ""  # the last line, until its end arrives

    def process_message(self, msg: Any, cell: Any, cell_index: int) -> Any:
        if msg["msg_type"].startswith("comm"):  # no front end is there to receive it
            return None
        if self.listener and msg["msg_type"] == "stream" and msg["content"]["name"] == "stdout":
            *lines, self.unfinished = (self.unfinished + msg["content"]["text"]).split("\n")
            for line in lines:
                if line.startswith(('{"share"', '{"number"')):
                    self.listener(json.loads(line))
            return None
        return super().process_message(msg, cell, cell_index)

    def aside(self, code: str, listener: Any = None) -> None:
        """Run code that is not part of the chapter, and leave no cell for it in the notebook."""
        self.listener = listener
        self.nb.cells.append(new_code_cell(code))
        self.execute_cell(self.nb.cells[-1], len(self.nb.cells) - 1, store_history=False)
        self.nb.cells.pop()
        self.listener = None


def _failure(where: str, cell: Cell, error: Exception) -> InputError:
    cause = "The kernel died"
    if isinstance(error, CellExecutionError):
        if error.evalue.startswith("The cue "):  # the message already names the faulty cell
            return InputError(f"{error.evalue}\nMend it and build again. The folder is as it was.")
        cause = f"{error.ename}: {error.evalue}"
    return InputError(
        f"{where} failed. It begins with `{cell.source.strip().splitlines()[0]}`.\n{cause}\n"
        "Mend the cell and build again. The folder is as it was."
    )


def run(path: Path, folder: Path, frames: int, report: Report) -> Notebook:
    """Run a chapter, and return its notebook with outputs that refer to files in `folder`."""
    notebook = read(path)
    cells, files = list(notebook.cells), {}
    _cue_text.bind(cells, path.name)
    resources = {"metadata": {"path": path.parent}}
    client: Any = _Client(notebook, kernel_name="python3", resources=resources, record_timing=False)
    client.extra_arguments = ["--IPKernelApp.log_level=ERROR"]
    client.coalesce_streams, client.shutdown_kernel = True, "immediate"
    k = 0

    def heard(message: dict[str, Any]) -> None:
        if "files" in message:
            files[message["number"]] = message["files"]
            return
        try:
            report((cost(cells[:k]) + message["share"] * cost([cells[k]])) / cost(cells))
        except CancelledError:  # kill the kernel, or it would finish recording the panel
            client.km.provisioner.process.kill()

    with client.setup_kernel(env={**os.environ, "TQDM_DISABLE": "1"}):
        client.aside(
            f"from {__package__}.recording import Recorder as _Recorder\n"
            f"_recorder = _Recorder({str(folder.resolve())!r}, {frames})\n"
            "_recorder.listen()"
        )
        for k, cell in enumerate(cells):
            try:
                client.execute_cell(cell, k)
                for out in cell.get("outputs", ()):  # a failure to display does not raise
                    if out.output_type == "error" and not tagged(cell, "raises-exception"):
                        raise CellExecutionError("", out.ename, out.evalue)
                if any(MIME in out.get("data", ()) for out in cell.get("outputs", ())):
                    asked = wishes(cells, k, path), _cues_of(cells, k, path.name)
                    client.aside(f"_recorder.flush(*{asked!r})", heard)
            except (CellExecutionError, DeadKernelError) as error:
                raise _failure(f"Cell {k + 1} of {path.name}", cell, error) from None
            report(cost(cells[: k + 1]) / cost(cells))
    for out in (out for cell in cells for out in cell.get("outputs", ()) if "data" in out):
        if out.data.pop(VIEW, None) or MIME in out.data:
            out.data[MIME] = files.get(out.data.get(MIME, {}).get("number")) or {"file": None}
        if "image/png" in out.data:
            out.data["image/png"] = store_image(folder, b64decode(out.data["image/png"]))
    return notebook
