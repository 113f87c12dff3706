"""Run notebooks (all, or those named), and save them with stills in place of live widgets."""

import os
import sys
from pathlib import Path
from time import monotonic

import nbformat
from nbclient import NotebookClient

from sa_mst_core.cli import course

KERNEL = {"name": "python3", "display_name": "Python 3 (ipykernel)", "language": "python"}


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
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    nbformat.write(notebook, path)


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"  # a progress bar depends on the machine's speed
    for path in [Path(name) for name in sys.argv[1:]] or course():
        start = monotonic()
        refresh(path)
        print(f"{path.name}: {monotonic() - start:.1f} s, {path.stat().st_size / 1000:.0f} kB")
