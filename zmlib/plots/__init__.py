"""Figures in one palette. Each function takes ``ax`` and returns it. Needs the ``notebooks`` extra."""

from .._support import import_extra

import_extra("matplotlib", "zmlib.plots")

from ._curves import plot_capacity, plot_cover_density, plot_scalar_map  # noqa: E402
from ._networks import draw_fields, draw_map, draw_network  # noqa: E402
from ._style import BP, EXACT, THEORY, TOWERS, USERS, new_axes  # noqa: E402
from ._style import FAINT as FAINT  # noqa: E402
from ._style import legend_below as legend_below  # noqa: E402
from ._style import two_panels as two_panels  # noqa: E402

__all__ = [
    "BP",
    "EXACT",
    "THEORY",
    "TOWERS",
    "USERS",
    "draw_fields",
    "draw_map",
    "draw_network",
    "new_axes",
    "plot_capacity",
    "plot_cover_density",
    "plot_scalar_map",
]
