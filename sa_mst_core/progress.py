"""How long computations say how far they are."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

Report = Callable[[float], None]  # is told the share done; it may raise, to cancel the work
Progress = bool | Report  # True: a text bar, once the work has taken a second


@contextmanager
def reporting(progress: Progress, title: str) -> Iterator[Report]:
    """The function to call with the share done."""
    if callable(progress):
        yield progress
    elif not progress:
        yield lambda share: None
    else:
        shape = "{desc} {percentage:3.0f}% |{bar:30}| {elapsed} gone, {remaining} to go"
        with tqdm(
            total=1000, desc=title, bar_format=shape, delay=1, leave=False, file=sys.stdout
        ) as bar:
            yield lambda share: bar.update(int(1000 * share) - bar.n)
