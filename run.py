"""Set up .venv if need be, then open the course. Further arguments go to JupyterLab.

python3 run.py              open JupyterLab on the first notebook
python3 run.py present 3    show chapter 3 as slides; 1-6 makes one deck of six chapters
python3 run.py site FOLDER  build the course as a site that needs no Python
python3 run.py test         run all tests
python3 run.py refresh      run the notebooks and save them with their stills
python3 run.py benchmark    measure speed and memory
"""

from __future__ import annotations  # so that an old Python gets as far as the advice

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
WARM_UP = "import sa_mst_core as sa; sa.Explorer().still().png"
COMMANDS = {  # what to install, and what to run
    "present": (".", ["-m", "sa_mst_core", "present"]),
    "site": (".[site]", ["-m", "sa_mst_core", "site"]),
    "test": (".[test]", ["-m", "pytest"]),
    "refresh": (".", ["tools/refresh.py"]),
    "benchmark": (".[test]", ["-m", "benchmarks"]),
}


def set_up(target: str) -> None:
    """Install `target`, unless this very project has been installed here in full."""
    recipe = (ROOT / "pyproject.toml").read_bytes() + f"{ROOT}{target}".encode()
    done, busy = VENV / f"ready-{hashlib.sha256(recipe).hexdigest()[:12]}", VENV / "installing"
    broken = busy.exists() or not PYTHON.exists()  # an interrupted install cannot be trusted
    if done.exists() and not broken:
        return
    print("Setting up .venv. This takes a few minutes, once.", flush=True)
    if broken or subprocess.run([PYTHON, "-m", "pip", "-V"], capture_output=True).returncode:
        venv.create(VENV, clear=True, symlinks=os.name != "nt", with_pip=True)
    busy.touch()
    pip = ["-m", "pip", "install", "--disable-pip-version-check", "-e", target]
    subprocess.run([PYTHON, *pip], cwd=ROOT, check=True)
    subprocess.run([PYTHON, "-c", WARM_UP], cwd=ROOT, check=True)
    busy.replace(done)


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("The course needs Python 3.11 or newer. Install one, and start run.py with it.")
    if words[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    target, command = ".", ["-m", "sa_mst_core", "lab", "notebooks"]
    if words and words[0] in COMMANDS:
        target, command = COMMANDS[words.pop(0)]
    try:
        set_up(target)
    except (subprocess.CalledProcessError, OSError, KeyboardInterrupt):
        sys.exit(
            "The set-up did not finish. Check the network (and on Debian or Ubuntu, that "
            "python3-venv is installed), then run the same command again."
        )
    if "site" not in command:  # its folder is meant from where the user stands
        os.chdir(ROOT)
    if os.name != "nt":
        os.execv(PYTHON, [str(PYTHON), *command, *words])
    return subprocess.call([str(PYTHON), *command, *words])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
