"""Write each script bundle into the folder given on the command line, for ESLint."""

import sys
from pathlib import Path

from sa_mst_core.views.web.bundles import BUNDLES, bundle

if __name__ == "__main__":
    (folder := Path(sys.argv[1])).mkdir(exist_ok=True)
    for old in folder.glob("*js"):
        old.unlink()
    for name in BUNDLES:
        if not name.endswith(".css"):
            (folder / name).write_text(bundle(name), encoding="utf-8")
