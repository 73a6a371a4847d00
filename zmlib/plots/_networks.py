"""Drawings of one network."""

from collections.abc import Hashable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from .._analysis import explain
from .._model import GibbsMeasure, LinkMarginals, Network, require_network
from .._support import Floats, sum_by_node, wording
from ..exact import Matching
from ._style import BP, EXACT, FAINT, THEORY, TOWERS, USERS, legend_below, new_axes

_MOST_LABELS, _MOST_NODES, _MOST_LINKS = 40, 150, 600
_FIELD_COLOURS = LinearSegmentedColormap.from_list("fields", ["#8C510A", FAINT, BP])


def draw_network(subject: Network | Matching | LinkMarginals, ax: Axes | None = None) -> Axes:
    """Draw a network, a matching, or any result with ``marginals`` (a likelier link is wider).

    Past 40 nodes on a side the labels go. Past 150 nodes or 600 links, a chart of users by degree stands in.
    """
    net = getattr(subject, "network", subject)
    require_network(net)
    assert isinstance(net, Network)
    use = None
    if isinstance(subject, Matching | LinkMarginals):
        use = subject.configuration.astype(float) if isinstance(subject, Matching) else subject.marginals
    colour = EXACT if isinstance(subject, Matching | GibbsMeasure) else BP
    if max(net.n_users, net.n_towers) > _MOST_NODES or net.n_links > _MOST_LINKS:
        return _summary(net, use, colour, ax)
    ax, segments = _draw_nodes(net, ax, use)
    ax.add_collection(LineCollection(list(segments), colors=FAINT, linewidths=0.8, zorder=1))
    keys = [_key("user", USERS, "o"), _key("tower", TOWERS, "s")]
    if use is not None:
        widest = 5 if net.n_users <= 12 else 3 if net.n_users <= _MOST_LABELS else 1.2
        ax.add_collection(LineCollection(list(segments), colors=colour, linewidths=widest * use, zorder=2))
        meaning = "in use" if isinstance(subject, Matching) else "chance of use"
        keys += [Line2D([], [], color=colour, lw=3, label=meaning), _key("unserved", USERS, "o", "white")]
    legend_below(ax, keys)
    return ax


def draw_fields(net: Network, h: Any, h_hat: Any, ax: Axes | None = None) -> Axes:
    """Draw a small network with each field as an arrow that leaves its sender."""
    require_network(net)
    if np.shape(h) != (net.n_links,) or np.shape(h_hat) != (net.n_links,):
        raise ValueError(f"h and h_hat must each have one field for each of the {net.n_links} links.")
    if max(net.n_users, net.n_towers) > _MOST_LABELS:
        raise ValueError(f"{net!r} is too large for arrows to be legible: use draw_network.")
    ax, segments = _draw_nodes(net, ax, None)
    for fields, start, end in (h, segments[:, 0], segments[:, 1]), (h_hat, segments[:, 1], segments[:, 0]):
        colours = _FIELD_COLOURS((np.clip(fields, -1, 1) + 1) / 2)
        arrows = *start.T, *(0.495 * (end - start)).T
        ax.quiver(*arrows, color=colours, angles="xy", scale_units="xy", scale=1, width=0.007)
    names = {1.0: "+1: use this link", 0.5: "0", 0.0: "−1: leave it"}
    legend_below(ax, [Line2D([], [], color=_FIELD_COLOURS(at), lw=3, label=n) for at, n in names.items()])
    return ax


def draw_map(net: Network, user_xy: Any, tower_xy: Any, ax: Axes | None = None) -> Axes:
    """Draw a maximum z-matching on the map, with the unserved users and the bottleneck towers."""
    why = explain(net)
    users, towers = (np.asarray(xy if len(xy) else np.empty((0, 2)), float) for xy in (user_xy, tower_xy))
    if users.shape != (net.n_users, 2) or towers.shape != (net.n_towers, 2):
        raise ValueError(f"Give one position (x, y) for each user and each tower of {net!r}.")
    ax = new_axes("x", "y", ax or plt.subplots(figsize=(7.4, 5), dpi=90)[1], aspect="equal")
    assignment, bottlenecks = why.matching.assignment, set(why.bottlenecks)
    served, linked = assignment >= 0, net.user_degrees > 0
    tight = np.array([tower in bottlenecks for tower in net.towers], bool)
    links = np.stack([users[served], towers[assignment[served]]], axis=1)
    ax.add_collection(LineCollection(list(links), colors=EXACT, linewidths=0.6, zorder=1))
    ax.plot(*users[served].T, ".", color=USERS, ms=4, label="served user")
    ax.plot(*users[~served & linked].T, "o", color=USERS, mfc="white", ms=4, label="turned away")
    ax.plot(*users[~linked].T, "x", color=THEORY, ms=4, label="out of reach")
    ax.plot(*towers[~tight].T, "s", color=TOWERS, mfc="white", ms=5, label="tower")
    ax.plot(*towers[tight].T, "s", color=TOWERS, ms=7, label="bottleneck")
    ax.set_title(f"{served.sum():,} of {wording.count(net.n_users, 'user')} served")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return ax


def _key(label: str, colour: str, marker: str, face: str | None = None) -> Line2D:
    return Line2D([], [], color=colour, marker=marker, mfc=face or colour, ls="", label=label)


def _heights(net: Network) -> tuple[Floats, Floats]:
    """Untangle the links: sort each side by the mean height of its neighbours, a few times over."""
    ends, degrees = net.links.T, (net.user_degrees, net.tower_degrees)
    heights = [(np.arange(len(degree)) + 0.5) / max(len(degree), 1) for degree in degrees]
    for side in (0, 1) * 4 if net.n_users > 8 else ():
        n = len(degrees[side])
        pull = sum_by_node(ends[side], heights[1 - side][ends[1 - side]], n) / np.maximum(degrees[side], 1)
        heights[side] = (pull.argsort(kind="stable").argsort() + 0.5) / max(n, 1)
    return heights[0], heights[1]


def _draw_nodes(net: Network, ax: Axes | None, use: Floats | None) -> tuple[Axes, Floats]:
    """Users on the left and towers on the right. Return the two end points of each link."""
    rows = max(net.n_users, net.n_towers, 1)
    if ax is None:
        _, ax = plt.subplots(figsize=(6, min(2 + 0.17 * rows, 8)), dpi=90, layout="constrained")
    ax.set(xlim=(-0.3, 1.3), ylim=(1, 0))
    ax.set_axis_off()
    (users, towers), (user_y, tower_y) = net.links.T, _heights(net)
    served = np.ones(net.n_users) if use is None else sum_by_node(users, use, net.n_users).clip(0, 1)
    faces = LinearSegmentedColormap.from_list("served", ["white", USERS])(served)
    size = float(np.clip(900 / rows, 6, 110))
    ax.scatter(np.zeros(net.n_users), user_y, size, faces, edgecolors=USERS, zorder=3)
    ax.scatter(np.ones(net.n_towers), tower_y, 1.3 * size, TOWERS, marker="s", zorder=3)
    if rows <= _MOST_LABELS:
        text: dict[str, Any] = {"va": "center", "fontsize": 10 if rows < 12 else 8, "parse_math": False}
        for user, y in zip(net.users, user_y):
            ax.text(-0.05, y, _short(user), ha="right", **text)
        for tower, z, y in zip(net.towers, net.z, tower_y):
            ax.text(1.05, y, f"{_short(tower)} (z={z:g})", **text)
    x = np.broadcast_to([0, 1], (net.n_links, 2))
    return ax, np.dstack([x, np.column_stack([user_y[users], tower_y[towers]])])


def _short(label: Hashable) -> str:
    text = " ".join(str(label).split())
    return text if len(text) <= 22 else text[:21] + "…"


def _summary(net: Network, use: Floats | None, colour: str, ax: Axes | None) -> Axes:
    degrees = net.user_degrees
    last = int(np.quantile(degrees, 0.99)) + 1 if net.n_users else 0
    title = f"{wording.count(net.n_users, 'user')} and {wording.count(net.n_towers, 'tower')}, by degree"
    ax = new_axes(f"links of a user (the last bar: {last} or more)", "users", ax, title=title)
    bins = np.arange(-0.5, last + 1 + last // 40, 1 + last // 40).tolist()
    ax.hist(degrees.clip(max=last), bins, rwidth=0.85, fc="white", ec=USERS, label="all users")
    if use is not None:
        served = sum_by_node(net.links[:, 0], use, net.n_users)
        ax.hist(degrees.clip(max=last), bins, weights=served, rwidth=0.85, fc=colour, label="served")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend_below(ax)
    return ax
