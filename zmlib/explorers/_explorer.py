"""A figure with sliders. The drawing is a plain function, so that it can be called and tested alone."""

import gc
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import ipywidgets as widgets
import matplotlib.pyplot as plt

from .._support import NoSuchEnsemble


class Slider(NamedTuple):
    label: str
    least: float
    most: float
    step: float = 1

    def ends(self) -> tuple[Any, ...]:
        return self.least, self.most

    def build(self, value: float) -> Any:
        kind = widgets.IntSlider if isinstance(self.step, int) else widgets.FloatSlider
        limits = {"min": self.least, "max": self.most, "step": self.step}
        return kind(value=value, description=self.label, continuous_update=False, **limits)


class Choice(NamedTuple):
    label: str
    options: tuple[Any, ...]

    def ends(self) -> tuple[Any, ...]:
        return self.options

    def build(self, value: Any) -> Any:
        return widgets.Dropdown(value=value, options=self.options, description=self.label)


class Panel(widgets.VBox):
    def __repr__(self) -> str:  # all that a reader without a kernel sees
        return "Run this cell to use the controls."


@dataclass(frozen=True, repr=False)
class Explorer:
    """A figure that depends on a few values."""

    _draw: Callable[..., None]
    _controls: dict[str, Slider | Choice]

    def show(self, **values: Any) -> None:
        """Draw the figure, or say why these values describe no ensemble."""
        try:
            with _collector_paused():
                self._draw(**values)
                plt.show()
        except NoSuchEnsemble as reason:
            print(reason)

    def widget(self) -> Any:
        """New controls, above a figure that follows them."""
        parameters = inspect.signature(self._draw).parameters
        controls = {name: kind.build(parameters[name].default) for name, kind in self._controls.items()}
        for control in controls.values():
            control.style.description_width = "initial"
        row = widgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"})
        figure = widgets.interactive_output(self.show, controls)
        return Panel([row, figure])

    def __repr__(self) -> str:
        return f"Explorer({', '.join(self._controls)}): {self._draw.__doc__}"


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A figure that survives a garbage collection needs a full one later, which stalls a slider."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def explorer(**controls: Slider | Choice) -> Callable[[Callable[..., None]], Explorer]:
    return lambda draw: Explorer(draw, controls)
