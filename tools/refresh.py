"""Run notebooks (all, or those named), and save them with stills in place of live widgets.

The output of a cell with the tag `predict` is folded, so that it does not answer the question.
"""

import html
import os
import sys
from base64 import b64encode
from collections.abc import Iterator
from pathlib import Path
from time import monotonic
from typing import Any

import nbformat
from nbclient import NotebookClient

from sa_mst_core.publish.chapters import course
from sa_mst_core.publish.editions import fingerprint
from sa_mst_core.views.stills._captions import as_html
from sa_mst_core.views.stills.picture import Picture, blank, words
from sa_mst_core.views.style import PICTURE_WIDTH, light

KERNEL = {"name": "python3", "display_name": "Python 3 (ipykernel)", "language": "python"}
PROMPT = "Predict first. Then run the cell"


def fold(output: Any) -> None:
    """Hide an output in a fold. A viewer that shows no HTML gets an image of the prompt instead."""
    if "data" not in output:
        sys.exit(f"A cell with the tag predict prints {output.get('text')!r}. Print it later.")
    text, image = html.escape(output.data["text/plain"]), output.data.get("image/png")
    answer = f"<pre>{text}</pre>"
    if image:
        source = f"data:image/png;base64,{image.strip()}"
        answer = f'<img src="{source}" width="{PICTURE_WIDTH}" alt="{text}">'
        answer += as_html(output.data["text/plain"])
    summary = f"<summary><b>{PROMPT}</b>, or open its saved result here.</summary>"
    card = blank(9.6, 0.5)
    words(card, 0.01, 0.4, f"{PROMPT}.", color=light("solution"))
    output.data["text/html"] = f"<details>{summary}{answer}</details>"
    output.data["image/png"] = b64encode(Picture(card, PROMPT).png).decode()
    is_panel = output.metadata.get("image/png", {}).get("panel", False)
    output.metadata["image/png"] = {"width": PICTURE_WIDTH, "alt": PROMPT, "panel": is_panel}


def saved_outputs(cell: Any) -> Iterator[Any]:
    """Yield the outputs to save: a still and its caption for a widget, a fold for a prediction."""
    folded = "predict" in cell.metadata.get("tags", ())
    for output in cell.outputs:
        is_widget = output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
        if not folded:
            yield output
        elif not output.get("metadata", {}).get("caption"):
            fold(output)
            yield output
        if is_widget and not folded:
            caption = {"text/html": as_html(output.data["text/plain"])}
            yield nbformat.v4.new_output("display_data", caption, metadata={"caption": True})


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    notebook.metadata.edition = fingerprint(notebook.cells)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [*saved_outputs(cell)]
    nbformat.write(notebook, path)


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"  # a progress bar depends on the machine's speed
    for path in [Path(name) for name in sys.argv[1:]] or course():
        start = monotonic()
        refresh(path)
        print(f"{path.name}: {monotonic() - start:.1f} s, {path.stat().st_size / 1000:.0f} kB")
