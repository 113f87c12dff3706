"""The notebooks of the released editions, from git's history, for tests of compatibility."""

import subprocess
import tarfile
from io import BytesIO
from pathlib import Path

RELEASES = {1: "72affd7", 2: "7fab9f0"}


def edition(number: int, folder: Path) -> Path:
    """Fill a new folder as `sa-mst lab` did in that release."""
    command = ["git", "archive", f"{RELEASES[number]}:notebooks"]
    archive = subprocess.check_output(command, cwd=Path(__file__).parents[1])
    with tarfile.open(fileobj=BytesIO(archive)) as notebooks:
        notebooks.extractall(folder, filter="data")
    return folder
