"""Figures in one palette. Each function takes ``ax`` and returns it. Needs the ``notebooks`` extra."""

from .._support import import_extra

import_extra("matplotlib", "zmlib.plots")

from ._curves import plot_capacity, plot_cover_density, plot_scalar_map  # noqa: E402
from ._networks import draw_fields, draw_map, draw_network  # noqa: E402
from ._style import (  # noqa: E402
    BP,
    EXACT,
    FAINT,  # noqa: E402
    THEORY,
    TOWERS,
    USERS,
    legend_below,  # noqa: E402
    new_axes,
    two_panels,  # noqa: E402
)

__all__ = [
    "BP",
    "EXACT",
    "FAINT",
    "THEORY",
    "TOWERS",
    "USERS",
    "draw_fields",
    "draw_map",
    "draw_network",
    "legend_below",
    "new_axes",
    "plot_capacity",
    "plot_cover_density",
    "plot_scalar_map",
    "two_panels",
]
