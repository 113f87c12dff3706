"""Set up .venv if need be, then open the course. Further arguments go to JupyterLab.

python3 run.py              open JupyterLab on your copy of the course, in my-course
python3 run.py --update     the same, after bringing new editions; your versions are kept
python3 run.py present 3    show chapter 3 of your copy as slides; 1-6 makes one deck of six
python3 run.py site FOLDER  build your copy as a site that needs no Python
python3 run.py sheet FOLDER write a problem sheet and its key
python3 run.py author       open JupyterLab on the clone's own notebooks
python3 run.py refresh      run the clone's notebooks and save them with their stills
python3 run.py test         run all tests
python3 run.py quick        run the tests that are quick
python3 run.py benchmark    measure speed and memory
"""

from __future__ import annotations  # so that an old Python gets as far as the advice

import hashlib
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path
from subprocess import PIPE, STDOUT

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
WINDOWS = os.name == "nt"
PYTHON = VENV / ("Scripts/python.exe" if WINDOWS else "bin/python")
COPY = "my-course"  # git ignores it, so saving a notebook never gets in the way of a pull
RECIPE = ("pyproject.toml", "sa_mst_core/labextension/package.json")  # a change needs an install
WARM_UP = "import sa_mst_core as sa; sa.Explorer().still().png"
# A file's tests share a server or a kernel. Files are taken in order, so the slow ones start early.
PYTEST = [
    "-m",
    "pytest",
    "-nlogical",
    "--maxprocesses=4",
    "--dist=loadfile",
    "--no-loadscope-reorder",
]
COMMANDS = {  # what to install, and what to run
    "lab": (".", ["-m", "sa_mst_core", "lab"]),
    "present": (".", ["-m", "sa_mst_core", "present"]),
    "site": (".[site]", ["-m", "sa_mst_core", "site"]),
    "sheet": (".", ["-m", "sa_mst_core", "sheet"]),
    "author": (".", ["-m", "sa_mst_core", "lab", "notebooks"]),
    "refresh": (".", ["tools/refresh.py"]),
    "test": (".[test]", PYTEST),
    "quick": (".[test]", [*PYTEST, "-m", "not (browser or install or slow)"]),
    "benchmark": (".[test]", ["-m", "benchmarks"]),
}
# What pip prints, and what that means. The first match counts: with no network, pip also says
# that it found no package.
NAME = r"([A-Za-z0-9][\w.-]*)"
NO_WHEEL = (
    "{} has no ready-made package for {machine}. Start run.py with another version of Python, "
    "such as 3.13."
)
CAUSES = [
    (r"No space left on device|not enough space", "The disk is full. Free about 1 GB."),
    (r"(?:Permission denied|Access is denied):? *(.*)", "Cannot write {}. Check its permissions."),
    (r"Long Path support", "The path is too long for Windows. Move the clone nearer to C:\\."),
    (
        rf"(?s)(?:CERTIFICATE_VERIFY_FAILED|SSLError).*distribution found for {NAME}",
        "Cannot fetch {}: the server's certificate was refused. Check the proxy and the clock.",
    ),
    (
        rf"(?s)Retrying \(Retry\(total=0.*distribution found for {NAME}",
        "Cannot fetch {}: there is no connection. Check the network and the proxy.",
    ),
    (r"ReadTimeoutError|IncompleteRead|[Cc]onnection reset", "A download broke off."),
    (rf"No matching distribution found for {NAME}", NO_WHEEL),
    (rf"no matching distributions available for your environment:\s+{NAME}", NO_WHEEL),
    (rf"conflict is caused by:\s+.*depends on {NAME}", "No version of {} suits the others."),
]


class SetUpError(Exception):
    """Says the cause and the remedy."""


def cause(log: str) -> str:
    machine = f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"
    for pattern, words in CAUSES:
        if found := re.search(pattern, log):
            return words.format(*found.groups(), machine=machine)
    errors = re.findall(r"(?im)^\w*error\b.*", log) or log.splitlines()[-1:]
    return f"The cause was: {errors[0] if errors else 'not given'}"


def run_step(*arguments: str) -> None:
    """Run the Python in .venv, and show what it prints. If it fails, that tells us why."""
    log = ""
    with subprocess.Popen(
        [PYTHON, *arguments], cwd=ROOT, stdout=PIPE, stderr=STDOUT, errors="replace"
    ) as process:
        for line in process.stdout or ():
            print(line, end="", flush=True)
            log += line
    if process.returncode:
        raise SetUpError(cause(log))


def set_up(target: str) -> None:
    """Install `target`, unless this very project has been installed here in full."""
    recipe = b"".join((ROOT / name).read_bytes() for name in RECIPE) + f"{ROOT}{target}".encode()
    done, busy = VENV / f"ready-{hashlib.sha256(recipe).hexdigest()[:12]}", VENV / "installing"
    broken = busy.exists() or not PYTHON.exists()  # an interrupted install cannot be trusted
    if done.exists() and not broken:
        return
    print("Setting up .venv. This takes a few minutes, once.", flush=True)
    if broken or subprocess.run([PYTHON, "-m", "pip", "-V"], capture_output=True).returncode:
        try:
            venv.create(VENV, clear=True, symlinks=not WINDOWS, with_pip=True)
        except subprocess.CalledProcessError:
            raise SetUpError(
                "This Python cannot install pip. On Debian or Ubuntu, install python3-venv."
            ) from None
    busy.touch()
    options = ["--disable-pip-version-check", "--only-binary=:all:"]  # a laptop has no compiler
    run_step("-m", "pip", "install", *options, "-e", target)
    run_step("-c", WARM_UP)
    busy.replace(done)


def own_copy() -> Path:
    """The reader's copy. It starts as all of notebooks/, with whatever work they have there."""
    copy, spare = ROOT / COPY, ROOT / f"{COPY}.new"
    if not copy.exists():
        shutil.rmtree(spare, ignore_errors=True)
        shutil.copytree(ROOT / "notebooks", spare, symlinks=True)
        spare.rename(copy)
        print(
            f"Copied notebooks/ to {COPY}/, where you work from now on. If you had saved in "
            "notebooks/, then `git restore notebooks` clears the way for `git pull`.",
            flush=True,
        )
    return copy


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("The course needs Python 3.11 or newer. Install one, and start run.py with it.")
    if words[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    name = words.pop(0) if words and words[0] in COMMANDS else "lab"
    target, command = COMMANDS[name]
    try:
        set_up(target)
        if name in ("lab", "present", "site"):
            os.environ["SA_MST_COPY"] = str(own_copy())
    except (SetUpError, OSError, KeyboardInterrupt) as error:
        reason = str(error) or "It was interrupted."
        sys.exit(f"The set-up did not finish. {reason}\nThen run the same command again.")
    if name not in ("site", "sheet"):  # their folders are meant from where the user stands
        os.chdir(ROOT)
    if not WINDOWS:
        os.execv(PYTHON, [str(PYTHON), *command, *words])
    # Windows sends Ctrl-C to the child as well. If it stopped us, Python would kill the child.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call([str(PYTHON), *command, *words])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
