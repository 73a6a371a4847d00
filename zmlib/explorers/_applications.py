"""Widgets for counting, thresholds, maps and control."""

from functools import cache

import numpy as np

from .._analysis import driver_nodes, ground_state, leaf_removal_core
from .._model import Network
from .._support import Floats
from ..ensemble import Ensemble, cavity_map, poisson_degrees
from ..exact import max_matching
from ..examples import town
from ..plots import EXACT, FAINT, THEORY, USERS, draw_map, legend_below, new_axes, two_panels
from ._explorer import Slider, explorer


@explorer(
    mean_degree=Slider("⟨k⟩", 1, 6, 0.25), users_per_tower=Slider("N/M", 1, 5, 0.25), z=Slider("z", 1, 3)
)
def chances(mean_degree: float = 2.0, users_per_tower: float = 2.5, z: int = 2) -> None:
    """Each user's chance of being served, over all optima of a Poisson network of 1,000 users."""
    net = Ensemble.poisson(mean_degree, users_per_tower, z).sample(1000, seed=0)
    optima = ground_state(net, tol=1e-6)
    title = f"C/N = {optima.capacity / 1000:.3f}, entropy per user = {optima.entropy / 1000:.3f}"
    ax = new_axes("a user's chance of being served", "users", title=title, ylim=(0, 1000))
    ax.hist(optima.user_marginals, np.linspace(-0.025, 1.025, 22).tolist(), rwidth=0.9, color=USERS)


def _random_choices(k: int, users_per_tower: float, z: int) -> Ensemble:
    return Ensemble({k: 1}, poisson_degrees(k * users_per_tower), z)


@cache
def _core_and_unserved(k: int, z: int) -> Floats:
    rows = []
    for filling in np.linspace(0.3, 1.2, 46):
        ens = _random_choices(k, filling * z, z)
        x = np.array(ens.fixed_points())
        y = cavity_map(ens).refuses(x)
        rows.append([filling, (x[-1] - x[0]) * (y[-1] - y[0]), 1 - ens.cover_density(x).min()])
    return np.transpose(rows)


@explorer(filling=Slider("N/(zM)", 0.3, 1.2, 0.02), k=Slider("choices k", 2, 5), z=Slider("z", 1, 4))
def load(filling: float = 0.8, k: int = 3, z: int = 1) -> None:
    """The core and the unserved users of a network of 3,000 users, on the curves of the theory."""
    net = _random_choices(k, filling * z, z).sample(3000, seed=0)
    fillings, core, unserved = _core_and_unserved(k, z)
    measured = leaf_removal_core(net).mean(), 1 - max_matching(net).capacity / net.n_users
    names = "share of links in the core", "share of users unserved"
    for ax, name, theory, value, top in zip(two_panels(), names, (core, unserved), measured, (1, 0.3)):
        new_axes("users per slot, N/(zM)", name, ax, ylim=(-0.04 * top, 1.04 * top), title=f"{value:.1%}")
        ax.plot(fillings, theory, color=THEORY, label=f"theory, k = {k}, z = {z}")
        ax.plot(filling, value, "o", color=EXACT, ms=9, label="one network")
        legend_below(ax)


@explorer(radius=Slider("radius", 0.02, 0.3, 0.01), z=Slider("z", 1, 15))
def coverage(radius: float = 0.1, z: int = 7) -> None:
    """The town's served and unserved users, and its bottleneck towers."""
    users, towers = town()
    ax = draw_map(Network.from_positions(users, towers, radius, z), users, towers)
    ax.set(xlim=(-0.02, 1.02), ylim=(-0.02, 1.02))


@cache
def _driver_curve() -> Floats:
    return np.transpose(
        [(c, 1 - Ensemble.erdos_renyi(c, 1, 1).solve().capacity_density) for c in np.linspace(0, 4, 21)]
    )


@explorer(arcs=Slider("arcs", 0, 80, 2))
def drivers(arcs: int = 20) -> None:
    """The driver nodes of a digraph of 20 nodes, as random arcs are added."""
    n = 20
    pairs = np.random.default_rng(3).permutation(np.argwhere(~np.eye(n, dtype=bool)))[:arcs]
    net = Network.from_edges(pairs, 1, range(n), range(n))
    is_driver = np.isin(range(n), np.array(driver_nodes(net)))
    xy = np.column_stack([np.cos(2 * np.pi * np.arange(n) / n), np.sin(2 * np.pi * np.arange(n) / n)])
    left, right = two_panels()
    left.set(aspect="equal", xlim=(-1.1, 1.1), ylim=(-1.1, 1.1))
    left.set_axis_off()
    used = max_matching(net).configuration
    for links, colour, width in (net.links[~used], FAINT, 0.004), (net.links[used], EXACT, 0.009):
        heads, tails = xy[links.T]
        arrows = (heads - tails) * (1 - 0.06 / np.linalg.norm(heads - tails, axis=1, keepdims=True))
        left.quiver(*tails.T, *arrows.T, color=colour, width=width, angles="xy", scale_units="xy", scale=1)
    left.plot(*xy[is_driver].T, "D", color=THEORY, ms=8, label="driver")
    left.plot(*xy[~is_driver].T, "o", color=USERS, ms=7, label="follower")
    left.plot([], [], color=EXACT, lw=2, label="matched arc")
    new_axes("arcs per node, c", "share of drivers", right, ylim=(0, 1.04))
    right.plot(*_driver_curve(), color=THEORY, label="theory, N → ∞")
    right.plot(arcs / n, is_driver.mean(), "o", color=EXACT, ms=9, label="this digraph")
    legend_below(left)
    legend_below(right)
