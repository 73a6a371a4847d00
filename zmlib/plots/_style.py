"""The palette (Okabe and Ito's, safe for colour-blind readers) and the frame that all figures share."""

from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

USERS = "#0072B2"
TOWERS = "#D55E00"
THEORY = "#222222"
BP = "#009E73"
EXACT = "#CC79A7"
FAINT = "#BBBBBB"


def new_axes(xlabel: str = "", ylabel: str = "", ax: Axes | None = None, **settings: Any) -> Axes:
    """Labelled axes, in a new figure unless ``ax`` is given. ``settings`` go to ``Axes.set``."""
    if ax is None:
        _, ax = plt.subplots(figsize=(6.4, 3.6), dpi=90, layout="constrained")
    ax.spines[["top", "right"]].set_visible(False)
    ax.set(xlabel=xlabel, ylabel=ylabel, **settings)
    return ax


def two_panels() -> Any:
    """Two axes side by side, in a new figure."""
    # Fixed margins, since automatic layout draws everything twice and a slider should answer at once.
    margins = {"left": 0.075, "right": 0.98, "bottom": 0.2, "top": 0.91, "wspace": 0.3}
    _, panels = plt.subplots(1, 2, figsize=(10, 3.9), dpi=90, gridspec_kw=margins)
    for ax in panels:
        ax.locator_params(nbins=5)  # ticks are most of the cost of drawing
    return panels


def legend_below(ax: Axes, handles: Any = None, columns: int = 4) -> None:
    """A legend that can cover no data."""
    drop = -0.17 if ax.axison else 0.0
    place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, drop), "ncols": columns}
    ax.legend(handles=handles, frameon=False, fontsize=9, columnspacing=1.2, handletextpad=0.5, **place)
