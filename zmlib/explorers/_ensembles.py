"""Widgets on ensembles."""

import numpy as np

from .._analysis import sweep
from .._support import Ints, NoSuchEnsemble
from ..bp import zero_temperature_sweep
from ..ensemble import Ensemble
from ..plots import (
    BP,
    FAINT,
    THEORY,
    legend_below,
    new_axes,
    plot_capacity,
    plot_cover_density,
    plot_scalar_map,
    two_panels,
)
from ._explorer import Slider, explorer

_RATIO = Slider("N/M", 0.5, 5, 0.25)


@explorer(z=Slider("z", 1, 4), users_per_tower=_RATIO)
def capacity(z: int = 2, users_per_tower: float = 2.0) -> None:
    """One curve of the paper's Figure 1, from two networks of 200 users at each point."""
    least = z / users_per_tower
    curve = [Ensemble.poisson(k, users_per_tower, z) for k in least + 4 * np.linspace(0, 1, 13) ** 2]
    table = sweep([curve[i] for i in (0, 5, 8, 10, 12)], 200, 2, message_passing=True, progress=False)
    ax = plot_capacity(table, curve)
    ax.set(xlim=(least - 0.2, least + 4.2), ylim=(0, 1.05), title=f"z = {z}")


@explorer(
    mean_degree=Slider("⟨k⟩", 0.5, 8, 0.1), users_per_tower=Slider("N/M", 0.5, 5, 0.05), z=Slider("z", 1, 4)
)
def fixed_points(mean_degree: float = 3.0, users_per_tower: float = 2.0, z: int = 2) -> None:
    """The scalar map and F(x) of the paper's Poisson ensemble."""
    ens = Ensemble.poisson(mean_degree, users_per_tower, z)
    true, printed = (ens.solve(rule).capacity_density for rule in ("true", "paper"))
    left, right = two_panels()
    plot_scalar_map(ens, left).set_title(f"⟨k⟩ = {mean_degree:g}, N/M = {users_per_tower:g}, z = {z}")
    plot_cover_density(ens, right).set_title(f"true C/N = {true:.4f}; the paper's rule: {printed:.4f}")


def _balanced(low_users: float, low_towers: float, z: int) -> Ensemble:
    """Users of degree 2 or 5, and towers of degree z + 1 or of whatever degree keeps N = zM."""
    mean_q = z * (2 * low_users + 5 * (1 - low_users))
    q, excess = divmod(round((mean_q - (z + 1) * low_towers) / (1 - low_towers), 9), 1)
    if q < z + 2:
        raise NoSuchEnsemble(
            f"No such ensemble: to keep N = zM, towers need {mean_q:.3g} links on average, so more of them "
            f"must have degree {z + 1}. Raise that share, or lower the share of users of degree 2."
        )
    towers = {
        z + 1: low_towers,
        int(q): (1 - low_towers) * (1 - excess),
        int(q) + 1: (1 - low_towers) * excess,
    }
    return Ensemble({2: low_users, 5: 1 - low_users}, towers, z)


@explorer(
    low_users=Slider("users of degree 2", 0, 1, 0.05),
    low_towers=Slider("towers of degree z+1", 0, 0.8, 0.05),
    z=Slider("z", 1, 3),
)
def stability(low_users: float = 0.5, low_towers: float = 0.6, z: int = 2) -> None:
    """The trivial solution's eigenvalues, and a nudge of 2% of the fields on a network of 4,800 users."""
    ens = _balanced(low_users, low_towers, z)
    trivial = max(ens.solutions(), key=lambda solution: solution.w[2])
    net, rng = ens.sample(4800, seed=0), np.random.default_rng(0)
    left, right = two_panels()
    title = "gains: {:.2f} for +1, {:.2f} for −1".format(*trivial.gains)
    new_axes("Re λ", "Im λ", left, title=title, xlim=(-2.2, 2.2), ylim=(-1.5, 1.5), aspect="equal")
    circle, eigenvalues = np.exp(2j * np.pi * np.linspace(0, 1, 100)), np.linalg.eigvals(trivial.jacobian)
    left.plot(circle.real, circle.imag, color=FAINT, label="|λ| = 1")
    left.plot(eigenvalues.real, eigenvalues.imag, "o", color=THEORY, label="eigenvalues")
    new_axes("sweep", "log₁₀ of the share of fields h", right, ylim=(-4, 0.2), xlim=(-0.3, 8.3))
    for field, marker, line in (1, "^", "-"), (-1, "v", "--"):
        h: Ints = field * (rng.random(net.n_links) < 0.02)
        x, shares = 0.02 if field > 0 else 0.98, []
        for _ in range(9):
            shares.append([np.mean(h == field), x if field > 0 else 1 - x])
            h, x = zero_temperature_sweep(net, h)[0], ens.scalar_map(x)
        simulated, predicted = np.log10(np.maximum(shares, 1e-9)).T
        name = "+1" if field > 0 else "−1"
        right.plot(simulated, marker, color=BP, label=f"{name}, network")
        right.plot(predicted, line, color=THEORY, lw=1, label="theory")
    legend_below(left)
    legend_below(right)
