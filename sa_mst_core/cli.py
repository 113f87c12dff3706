"""The command `sa-mst`: open the course in JupyterLab, or make slides, a site or homework."""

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
from urllib.parse import quote

from .publish import editions, scroll
from .publish.chapters import course, numbers
from .support.errors import InputError
from .support.moved import finder
from .support.progress import in_lines

COPY = "sa-mst-course"
# Options of Voilà's that shape its own page. With one of them, a lecture is that page.
PAGE_OPTIONS = ("template", "strip_sources", "preheat_kernel", "progressive_rendering")


def _token(arguments: list[str]) -> str:
    """The token that the user chose, on the command line or in the environment."""
    pairs = zip(arguments, [*arguments[1:], "-"], strict=True)
    for word, following in pairs:
        if _given([word], "token") and ("=" in word or not following.startswith("-")):
            return word.partition("=")[2] if "=" in word else following
    return os.environ.get("JUPYTER_TOKEN", "")


def _serve(arguments: list[str], folder: Path, browse: bool = False) -> int:
    """Run a server until it ends. With `browse`, open the address that it logs."""
    command, log = [sys.executable, "-m", *arguments], subprocess.PIPE if browse else None
    with subprocess.Popen(command, cwd=folder, stderr=log, errors="replace") as server:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the server directly
        signal.signal(signal.SIGTERM, lambda *_: server.terminate())
        for line in server.stderr or ():
            print(line, end="", file=sys.stderr)
            if browse and re.fullmatch(r"https?://\S+\s*", line):
                browse = False
                # Voilà logs three dots for a token that the user chose.
                address = line.strip().replace("token=...", f"token={quote(_token(arguments))}")
                threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        return server.wait()


def _given(extra: list[str], name: str) -> bool:
    return any(word.split("=")[0].split(".")[-1].lstrip("-") == name for word in extra)


def _unless_given(extra: list[str], name: str, option: str) -> list[str]:
    """Jupyter refuses an option that is given twice."""
    return [] if _given(extra, name) else [option]


def _prepare(folder: Path, update: bool = False) -> None:
    """Complete the reader's copy, and bring the new editions or say that there are some."""
    editions.copy_course(folder)
    for path, kept in editions.update(folder).items() if update else ():
        print(f"Updated {path.name}. Your version is now {kept.relative_to(folder)}.")
    if outdated := editions.outdated(folder):
        print("These chapters have a new edition:")
        for path in outdated:
            print(f"  {path.name}" + " (you have edited it)" * editions.is_edited(path))
        command = "python3 run.py" if "SA_MST_COPY" in os.environ else "sa-mst"
        print(f'To bring them, and keep your versions: {command} lab "{folder}" --update')
    elif update:
        print("Every chapter is up to date.")
    sys.stdout.flush()


def lab(folder: Path, extra: list[str]) -> int:
    _prepare(folder, "--update" in extra)
    extra = [word for word in extra if word != "--update"]
    options = _unless_given(extra, "ip", "--ip=127.0.0.1")
    options += _unless_given(
        extra, "default_url", f"--LabApp.default_url=/lab/tree/{course()[0].name}"
    )
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options += _unless_given(extra, "allow-root", "--allow-root")
    return _serve(["jupyterlab", *options, *extra], folder)


def present(chapter: int | str, folder: Path | None, extra: list[str]) -> int:
    """Serve a chapter, or several such as "1-6", as slides; with --scroll, as one long page."""
    import nbformat

    from .publish import live

    chapters = numbers(chapter)
    if "--scroll" in extra or any(_given(extra, name) for name in PAGE_OPTIONS):
        extra = [word for word in extra if word != "--scroll"]
        notebook = scroll.page(chapters, folder)
        options = _unless_given(extra, "template", "--template=sa-mst-page")
    else:
        notebook = live.deck(chapters, folder)
        options = ["--template=sa-mst-deck", "--progressive_rendering=True"]
    if folder:  # the lecturer's cells may read files that lie beside the notebook
        first = notebook.cells[0]
        first.source = f"import os\nos.chdir({str(folder.resolve())!r})\n{first.source}"
    paths = [str(live.JUPYTER_PATH), os.environ.get("JUPYTER_PATH")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, paths))
    options += _unless_given(extra, "ip", "--Voila.ip=127.0.0.1")
    if not _given(extra, "extension_allowlist"):  # the extension for stills is JupyterLab's
        denial = "--VoilaConfiguration.extension_denylist=sa-mst-stills"
        options += _unless_given(extra, "extension_denylist", denial)
    options += _unless_given(extra, "token", "--token")
    os.environ["TQDM_DISABLE"] = "1"  # Voilà would leave each progress bar on the page
    # Voilà would open the browser without the token, so we open it ourselves.
    browse = "--no-browser" not in extra
    options += ["--no-browser"] * browse
    with TemporaryDirectory() as scratch:
        name = f"chapter-{chapter}.ipynb"
        nbformat.write(notebook, Path(scratch, name))
        # While it runs the cells, Voilà reads no answer to its pings, and would hang up after 90 s.
        no_pings = '{"Voila": {"tornado_settings": {"ws_ping_interval": 0}}}'
        Path(scratch, "voila.json").write_text(no_pings)
        return _serve(["voila", name, *options, *extra], Path(scratch), browse)


def site(folder: Path, copy: Path | None, chapters: str | None, frames: int | None) -> int:
    from .publish.site import FRAMES, build, size

    only = None if chapters is None else numbers(chapters)
    try:
        progress = sys.stdout.isatty() or in_lines("Recording")
        build(folder, copy, only, FRAMES if frames is None else frames, progress)
    except KeyboardInterrupt:
        print("\nsa-mst: Stopped. The folder is as it was.", file=sys.stderr)
        return 130
    print(f"Built {size(folder) / 1e6:.0f} MB. Open {(folder / 'index.html').resolve().as_uri()}")
    return 0


def sheet(folder: Path, seed: int, chapters: str | None) -> int:
    from .publish.sheet import write
    from .teaching.tasks import CHAPTER_OF

    chosen = None if chapters is None else numbers(chapters)
    if chosen and (known := set(chosen) & set(CHAPTER_OF.values())):
        chosen = list(known)  # a range may pass over a chapter with no tasks
    write(folder, seed, chosen)
    print(f"Wrote {folder / 'sheet.html'}, and its answers to {folder / 'key.html'}.")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sa-mst",
        description="A course on simulated annealing and the minimum spanning tree.",
        epilog="Further options, such as --port=9000, go to JupyterLab or Voilà. Put them last.",
    )
    parser.add_argument("--version", action="version", version=f"sa-mst {version('sa-mst-core')}")
    own_copy = "a folder with your own copy of the course"
    commands = parser.add_subparsers(dest="command", required=True)
    command = commands.add_parser(
        "lab", help="copy the course to a folder and open JupyterLab there"
    )
    command.add_argument("folder", nargs="?", type=Path, help=f"default: {COPY}")
    command.add_argument(
        "--update", action="store_true", help="bring new editions, and keep your versions"
    )
    command = commands.add_parser("present", help="show chapters as slides, with live widgets")
    command.add_argument("chapter", help="its number, or several, such as 1-6 or 1-3,8")
    command.add_argument("copy", nargs="?", type=Path, help=own_copy)
    command.add_argument("--scroll", action="store_true", help="one long page in place of slides")
    command = commands.add_parser("site", help="build the course as a site that needs no Python")
    command.add_argument("folder", type=Path, help="a new folder, or one with an earlier site")
    command.add_argument("copy", nargs="?", type=Path, help=own_copy)
    command.add_argument("--chapter", help="build only this one, or several, and keep the others")
    command.add_argument("--frames", type=int, help="how many settings to record for an explorer")
    command = commands.add_parser("sheet", help="write a problem sheet and its key")
    command.add_argument("folder", type=Path, help="where to write sheet.html and key.html")
    command.add_argument("--seed", type=int, default=0, help="each seed gives another sheet")
    command.add_argument("--chapter", "--chapters", help="only this one, or several, such as 3-5")
    return parser


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    flags = ("-h", "--help", "--version", "--scroll", "--update")
    ours = list(takewhile(lambda word: word in flags or word[:1] != "-", argv))
    if ours[:1] in (["site"], ["sheet"]):  # they start no server, so all options are their own
        ours = argv
    args, extra = _parser().parse_args(ours), argv[len(ours) :]
    usual = os.environ.get("SA_MST_COPY")  # run.py names the reader's copy in this way
    try:
        if args.command == "sheet":
            return sheet(args.folder, args.seed, args.chapter)
        if args.command == "lab":
            return lab(args.folder or Path(usual or COPY), extra + ["--update"] * args.update)
        if usual and not args.copy:
            args.copy = Path(usual)
            _prepare(args.copy)
        if args.command == "site":
            return site(args.folder, args.copy, args.chapter, args.frames)
        return present(args.chapter, args.copy, extra + ["--scroll"] * args.scroll)
    except InputError as error:
        print(f"sa-mst: {error}", file=sys.stderr)
        return 2


__getattr__ = finder(__name__)  # for what has moved since a release
