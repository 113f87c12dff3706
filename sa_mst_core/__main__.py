"""`python -m sa_mst_core` is the command `sa-mst`."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
