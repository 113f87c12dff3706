"""The course's still figures, from the chapters' modules in `labs/`. Each returns a Picture."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from .labs import collect
from .labs.series import EXACT as EXACT
from .labs.series import OBSERVED as OBSERVED
from .labs.series import PROVED as PROVED

globals().update(collect("FIGURES"))
if TYPE_CHECKING:

    def __getattr__(name: str) -> Callable[..., Any]: ...
