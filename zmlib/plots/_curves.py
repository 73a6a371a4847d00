"""Charts of ensembles."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._analysis import Sweep, means, standard_errors
from ..ensemble import Ensemble, cavity_map, true_fixed_points
from ._style import BP, EXACT, FAINT, THEORY, legend_below, new_axes

_X = np.linspace(0, 1, 201)
_X_LABEL = "x, the chance that a user insists"


def plot_capacity(table: Sweep, curve: list[Ensemble] | None = None, ax: Axes | None = None) -> Axes:
    """C/N against ⟨k⟩, with one curve for each N/M and z, and bars of one standard error.

    The theory is drawn through the ensembles of ``curve``, or else through those of the table.
    """
    ax = new_axes("mean degree of a user, ⟨k⟩", "capacity density, C/N", ax)
    lines: dict[tuple[float, float], list[tuple[float, float]]] = {}
    for ens in curve or table.ensembles:
        point = ens.mean_degree, ens.solve().capacity_density
        lines.setdefault((round(ens.users_per_tower, 6), ens.z), []).append(point)
    names: dict[tuple[float, float], list[str]] = {}
    one_z = len({z for _, z in lines}) == 1
    for (ratio, z), points in lines.items():
        name = f"{ratio:g}" if one_z else f"{ratio:g} (z = {z:g})"
        ax.plot(*np.transpose(sorted(points)), color=THEORY, lw=1, label=None if names else "theory, N → ∞")
        last_k, last_density = max(points)  # curves that end together share a label
        names.setdefault((round(last_k, 6), round(last_density * 50) / 50), []).append(name)
    for end, ratios in names.items():
        ax.annotate(f"N/M = {', '.join(ratios)}", end, (10, 0), textcoords="offset points", va="center")
    k = [ens.mean_degree for ens in table.ensembles]
    ax.plot(k, table.mean, "o", color=EXACT, mfc="none", ms=9, mew=1.4, label="exact optimum")
    if len(table) and "bp_capacity" in table[0]:
        runs = [capacities / table[0]["n_users"] for capacities in table.column("bp_capacity")]
        errors = standard_errors(runs)
        ax.errorbar(k, means(runs), errors, fmt=".", color=BP, ms=5, capsize=3, label="message passing")
    else:
        ax.errorbar(k, table.mean, table.standard_error, fmt="none", color=EXACT, capsize=3)
    legend_below(ax)
    return ax


def plot_scalar_map(ens: Ensemble, ax: Axes | None = None) -> Axes:
    """The map x → G₁(T(x)), and its fixed points."""
    ax = new_axes(_X_LABEL, "x after one sweep", ax, xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))
    ax.plot([0, 1], [0, 1], color=FAINT, lw=1)
    return _mark_fixed_points(ens, ens.scalar_map, ax)


def plot_cover_density(ens: Ensemble, ax: Axes | None = None) -> Axes:
    """The upper bound F(x) on C/N, and its value at each fixed point."""
    return _mark_fixed_points(ens, ens.cover_density, new_axes(_X_LABEL, "cover per user, F(x)", ax))


def _mark_fixed_points(ens: Ensemble, function: Callable[[Any], Any], ax: Axes) -> Axes:
    x = np.array(ens.fixed_points())
    slope, true = cavity_map(ens).slope(x), true_fixed_points(ens)
    ax.plot(_X, function(_X), color=THEORY)
    ax.plot(x[slope < 1], function(x[slope < 1]), "o", color=THEORY, label="stable")
    ax.plot(x[slope >= 1], function(x[slope >= 1]), "o", color=THEORY, mfc="white", label="unstable")
    ax.plot(true, function(true), "o", color=EXACT, mfc="none", ms=13, mew=2, label="least F: the true one")
    legend_below(ax)
    return ax
