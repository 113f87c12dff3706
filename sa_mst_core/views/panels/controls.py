"""The sliders and buttons that several widgets share. Each has a `value`."""

from collections.abc import Iterable
from typing import Any

import ipywidgets as widgets
import traitlets

from ...instance import Instance
from ...support.errors import between, whole
from ..style import ladder, number


class Slider(widgets.SelectionSlider):
    """A slider over round numbers, so that a lecturer can hit 10⁵ or w_max exactly."""

    def __init__(
        self,
        label: str,
        values: Iterable[float],
        value: float,
        tip: str,
        names: dict[float, str] | None = None,
    ) -> None:
        self.names = names or {}
        super().__init__(
            options=self._labelled([*values, value]), value=value, description=label, tooltip=tip
        )

    def _labelled(self, values: Iterable[float]) -> list[tuple[str, float]]:
        return [(self.names.get(v) or number(v), v) for v in sorted(set(values))]

    @property
    def stops(self) -> list[float]:
        return [value for _, value in self.options]

    def neighbours(self, value: float) -> list[float]:
        """Return the stops directly above and below a value."""
        stops = self.stops
        return [v for v in stops if v > value][:1] + [v for v in stops if v < value][-1:]

    def offer(self, values: Iterable[float], value: float) -> None:
        """Change the stops and the value together."""
        with self.hold_sync():
            self.options = self._labelled([*values, value])
            self.value = value


def log_stops(low: float, high: float) -> list[float]:
    """Return at most 64 round numbers from `low` to `high`, as stops for a logarithmic slider."""
    return ladder(low, high, 64, ((1, 1.5, 2, 3, 4, 5, 7), (1, 2, 5), (1, 3)))


def ell_slider(ell: float, low: float = 3, high: float = 1e7) -> Slider:
    tip = "The cooling time: T falls by a factor of e every ℓ steps"
    return Slider("ℓ", log_stops(low, high), between("ℓ (ell)", ell, 1), tip)


def t0_stops(g: Instance) -> list[float]:
    return [*log_stops(max(g.w_min / 10, 1e-300), min(g.w_max * 1000, 1e300)), g.w_max]


def t0_slider(g: Instance, t0: float | None) -> Slider:
    t0 = g.w_max if t0 is None else between("The starting temperature T₀ (t0)", t0, 0)
    return Slider("T₀", t0_stops(g), t0, "The starting temperature")


def epsilon_slider(epsilon: float, values: Iterable[float]) -> Slider:
    return Slider("ε", values, between("ε (epsilon)", epsilon, 0), "The allowed relative error")


class Menu(widgets.Dropdown):
    """A drop-down menu whose neighbouring options can be computed ahead, like a slider's stops."""

    def neighbours(self, value: Any) -> list[Any]:
        k = self.options.index(value) if value in self.options else len(self.options)
        return [*self.options[k + 1 : k + 2], *self.options[:k][-1:]]


def delta_menu(delta: float) -> Menu:
    values = sorted({0.001, 0.01, 0.05, 0.1, 0.25, 0.5, between("δ (delta)", delta, 0, 1)})
    return Menu(
        options=values,
        value=delta,
        description="δ",
        tooltip="The failure probability that we accept",
    )


class SeedButton(widgets.Button):
    """A button whose value is a seed. Each click adds one to it."""

    value = traitlets.Int(0)

    def __init__(self, seed: int) -> None:
        super().__init__(tooltip="Run again with new random numbers")
        self.value = whole("The seed", seed)
        self._relabel()
        self.on_click(lambda button: setattr(button, "value", button.value + 1))

    def neighbours(self, value: int) -> list[int]:
        return [value + 1]

    @traitlets.observe("value")
    def _relabel(self, _: Any = None) -> None:
        self.description = f"↻ seed {self.value}"
