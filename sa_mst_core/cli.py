"""The command `sa-mst`: open the course in JupyterLab, or one chapter as a lecture."""

import argparse
import os
import re
import signal
import subprocess
import sys
import threading
import webbrowser
from importlib.metadata import version
from itertools import takewhile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from .errors import InputError

LECTURE_TAG = "lecture"
LECTURE_STYLE = """<style>
body { --sa-type: clamp(15px, 1.4vw, 30px); --sa-height: max(20em, 100vh - 13em);
  --jp-content-font-size1: clamp(20px, 1.7vw, 36px);
  --jp-code-font-size: clamp(17px, 1.35vw, 28px); }
.jp-Notebook { padding: 1vh 3vw !important; }
.jp-RenderedImage img { width: min(100%, 150vh); }
.sa-figure { max-width: min(100%, 150vh) !important; }
</style>"""


def course() -> list[Path]:
    """The notebooks: inside the package if it came as a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    return sorted((package / "notebooks").glob("*.ipynb")) or sorted(
        (package.parent / "notebooks").glob("*.ipynb")
    )


def copy_course(folder: Path) -> list[Path]:
    """Copy the notebooks that the folder lacks. Returns those that differ, and were left alone."""
    kept = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for source in course():
            target = folder / source.name
            if not os.path.lexists(target):
                target.write_bytes(source.read_bytes())
            elif target.read_bytes() != source.read_bytes():
                kept.append(target)
    except OSError as error:
        raise InputError(
            f"Cannot copy the course to {folder}: {error.strerror}. Name another folder."
        ) from None
    return kept


def lecture(chapter: int, folder: Path | None = None) -> Any:
    """The notebook of this chapter, cut down to the cells with the lecture tag."""
    import nbformat

    chapters = {int(path.name[:2]): path for path in course()}
    if chapter not in chapters:
        raise InputError(
            f"There is no chapter {chapter}. Choose from {min(chapters)} to {max(chapters)}."
        )
    path = chapters[chapter] if folder is None else folder / chapters[chapter].name
    try:
        notebook = nbformat.read(path, as_version=4)
    except (OSError, ValueError, nbformat.ValidationError):
        raise InputError(
            f"{path} is missing or is not a notebook. `sa-mst lab FOLDER` makes a fresh copy."
        ) from None
    cells = [cell for cell in notebook.cells if LECTURE_TAG in cell.metadata.get("tags", ())]
    if not cells:
        raise InputError(
            f"No cell of {path.name} has the tag {LECTURE_TAG!r}. Tag the cells to show."
        )
    style = f"from IPython.display import HTML as _HTML\n_HTML({LECTURE_STYLE!r})"
    notebook.cells = [nbformat.v4.new_code_cell(style), *cells]
    return notebook


def _serve(arguments: list[str], folder: Path, browse: bool = False) -> int:
    """Run a server until it ends. With `browse`, open the address with a token that it logs."""
    command, log = [sys.executable, "-m", *arguments], subprocess.PIPE if browse else None
    with subprocess.Popen(command, cwd=folder, stderr=log, errors="replace") as server:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the server directly
        signal.signal(signal.SIGTERM, lambda *_: server.terminate())
        for line in server.stderr or ():
            print(line, end="", file=sys.stderr)
            if browse and (address := re.match(r"http://\S+\?token=\w+", line)):
                browse = False
                threading.Thread(target=webbrowser.open, args=[address[0]], daemon=True).start()
        return server.wait()


def _unless_given(extra: list[str], name: str, option: str) -> list[str]:
    """Jupyter refuses an option that is given twice."""
    given = any(word.split("=")[0].split(".")[-1].lstrip("-") == name for word in extra)
    return [] if given else [option]


def lab(folder: Path, extra: list[str]) -> int:
    for path in copy_course(folder):
        print(f"Kept your {path.name}. For a fresh copy, rename it and run this again.", flush=True)
    options = _unless_given(extra, "ip", "--ip=127.0.0.1")
    options += _unless_given(
        extra, "default_url", f"--LabApp.default_url=/lab/tree/{course()[0].name}"
    )
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options += _unless_given(extra, "allow-root", "--allow-root")
    return _serve(["jupyterlab", *options, *extra], folder)


def present(chapter: int, folder: Path | None, extra: list[str]) -> int:
    import nbformat

    notebook = lecture(chapter, folder)
    if folder:  # the lecturer's cells may read files that lie beside the notebook
        notebook.cells[
            0
        ].source = f"import os\nos.chdir({str(folder.resolve())!r})\n{notebook.cells[0].source}"
    options = _unless_given(extra, "ip", "--Voila.ip=127.0.0.1")
    options += _unless_given(extra, "token", "--token")
    os.environ["TQDM_DISABLE"] = "1"  # Voilà would leave each progress bar on the page
    # Voilà would open the browser without the token, so we open it ourselves.
    browse = "--no-browser" not in extra
    options += ["--no-browser"] * browse
    with TemporaryDirectory() as scratch:
        name = f"chapter-{chapter}.ipynb"
        nbformat.write(notebook, Path(scratch, name))
        return _serve(["voila", name, *options, *extra], Path(scratch), browse)


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="sa-mst",
        description="A course on simulated annealing and the minimum spanning tree.",
        epilog="Further options, such as --port=9000, go to JupyterLab or Voilà. Put them last.",
    )
    parser.add_argument("--version", action="version", version=f"sa-mst {version('sa-mst-core')}")
    commands = parser.add_subparsers(dest="command", required=True)
    command = commands.add_parser(
        "lab", help="copy the course to a folder and open JupyterLab there"
    )
    command.add_argument(
        "folder", nargs="?", type=Path, default=Path("sa-mst-course"), help="default: %(default)s"
    )
    command = commands.add_parser("present", help="show a chapter as a lecture, through Voilà")
    command.add_argument("chapter", type=int, help="its number")
    command.add_argument(
        "folder", nargs="?", type=Path, help="a folder with your own copy of the course"
    )

    argv = sys.argv[1:] if argv is None else argv
    ours = list(
        takewhile(lambda word: word in ("-h", "--help", "--version") or word[:1] != "-", argv)
    )
    args, extra = parser.parse_args(ours), argv[len(ours) :]
    try:
        return (
            lab(args.folder, extra)
            if args.command == "lab"
            else present(args.chapter, args.folder, extra)
        )
    except InputError as error:
        print(f"sa-mst: {error}", file=sys.stderr)
        return 2
