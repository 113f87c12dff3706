"""Read a cue: the target of a link such as `[a = 3](#set:a=3)`, which names a setting of a panel.

A cue is data. Each of its values is looked up among a control's choices, or read as a number.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple
from urllib.parse import unquote

import ipywidgets as widgets

from ...instance import Instance
from ...support.errors import InputError
from ..style import number
from .controls import SeedButton, Slider

PLAYER_KEYS = ("at", "edge", "play", "show")
PLAYER_PARTS = ("rows", "strip", "all")  # what `show` may list, besides the controls
TRUTH = {"true": True, "false": False}


class Cue(NamedTuple):
    """A cue that has been checked against a panel."""

    values: dict[str, Any]  # a value for every control
    view: dict[str, Any]  # what the cue says about the player or the puzzle


def parse(text: str) -> dict[str, str]:
    """Split a cue into its names and their values, which are still text.

    >>> parse("#set:ell=1e6,graph=connected%20triangles")
    {'ell': '1e6', 'graph': 'connected triangles'}
    """
    words: dict[str, str] = {}
    for part in filter(None, text.removeprefix("#set:").split(",")):
        name, equals, value = (unquote(piece).strip() for piece in part.partition("="))
        if not equals or name in words:
            raise InputError(
                f"Cannot read {unquote(part)!r}. Write a cue as in #set:ell=10000,a=7, "
                "with each name once and no commas inside a number."
            )
        words[name] = value
    return words


def _choose(name: str, text: str, choices: Mapping[str, Any]) -> Any:
    if text not in choices:
        raise InputError(f"{name} cannot be {text!r}. Choose from {', '.join(choices)}.")
    return choices[text]


def _as_number(text: str) -> float:
    """Return the number in the text, or NaN, which lies in no range."""
    try:
        return float(text)
    except ValueError:
        return math.nan


def read_value(name: str, text: str, control: Any, stops: Sequence[float] | None = None) -> Any:
    """Return the value that the text gives to a control. `stops` replaces a slider's own stops."""
    value = _as_number(text)
    if isinstance(control, SeedButton):
        if not (0 <= value < 2**53 and value.is_integer()):
            raise InputError(f"{name} cannot be {text!r}. Give a whole number of at least 0.")
        return int(value)
    if isinstance(control, Slider):
        return _read_slider(name, text, control.names, stops or control.stops)
    if isinstance(control, widgets.Checkbox):
        return _choose(name, text, TRUTH)
    options = [
        option[1] if isinstance(option, tuple) else option
        for option in getattr(control, "options", ())
    ]
    if value in options:
        return options[options.index(value)]
    return _choose(name, text, {str(option): option for option in options})


def _read_slider(name: str, text: str, names: Mapping[float, str], stops: Sequence[float]) -> float:
    """Return the value that a cue gives to a slider: a named stop, or a number in its range."""
    named, value = {label: stop for stop, label in names.items()}, _as_number(text)
    if text in named:
        return named[text]
    low, high = min(stops), max(stops)
    counts = all(isinstance(stop, int) for stop in stops)
    if low <= value <= high and (value.is_integer() or not counts):
        return int(value) if counts else value
    kind = "a whole number" if counts else "a number"
    others = f", or one of {', '.join(named)}" if named else ""
    raise InputError(
        f"{name} cannot be {text!r}. Give {kind} from {number(low)} to {number(high)}{others}."
    )


def read_edges(name: str, text: str, g: Instance) -> list[int]:
    """Return the numbers of the edges in a list such as `a-b+c-d`."""
    edges = {g.edge_name(i).replace("–", "-"): i for i in range(g.m)}
    return [_choose(name, edge.replace("–", "-"), edges) for edge in text.split("+")]


def shown_moment(view: Mapping[str, Any]) -> float:
    """Return the fraction of the run at which a cue's still is taken: where the cue ends up."""
    return 1.0 if view.get("play") else float(view.get("at", 1))


def player_view(words: Mapping[str, str], g: Instance, controls: Collection[str]) -> dict[str, Any]:
    """Read the keys of a cue that concern the player: `at`, `edge`, `play` and `show`."""
    view: dict[str, Any] = {}
    if "at" in words:
        view["at"] = {"start": 0.0, "end": 1.0}.get(words["at"], _as_number(words["at"]))
        if not 0 <= view["at"] <= 1:
            raise InputError(
                f"at cannot be {words['at']!r}. Give start, end, or a fraction from 0 to 1."
            )
    if "edge" in words:
        view["edge"], *others = read_edges("edge", words["edge"], g)
        if others:
            raise InputError("The player follows one edge at a time. Name only one.")
    if "play" in words:
        view["play"] = _choose("play", words["play"], TRUTH)
    if "show" in words:
        parts = {part: part for part in (*controls, *PLAYER_PARTS)}
        view["show"] = [_choose("show", part, parts) for part in words["show"].split("+") if part]
    return view
