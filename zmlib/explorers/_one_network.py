"""Widgets on the village."""

import warnings

import numpy as np

from .._model import gibbs
from .._support import ConvergenceWarning
from ..bp import Side, belief_propagation, zero_temperature_bp
from ..exact import max_matching
from ..examples import village
from ..plots import BP, EXACT, THEORY, draw_fields, draw_network, legend_below, new_axes, two_panels
from ._explorer import Choice, Slider, explorer

_Z = Slider("z", 1, 3)
_LOOPS = Slider("loops", 0, 5)
_MOST_SWEEPS = 8


@explorer(beta=Slider("β", 0, 4, 0.25), z=_Z)
def gibbs_measure(beta: float = 0.0, z: int = 2) -> None:
    """The chance of each link, and of each capacity."""
    exact = gibbs(village(z), beta)
    left, right = two_panels()
    draw_network(exact, left).set_title(f"β = {beta:g}")
    title = f"⟨C⟩ = {exact.capacity:.2f}"
    new_axes("users served, C", "probability", right, title=title, xlim=(-0.6, 7.6), ylim=(0, 1))
    chances = np.bincount(exact.configurations.sum(axis=1), exact.probabilities)
    right.bar(range(len(chances)), chances, color=EXACT)


@explorer(sweep=Slider("sweep", 1, _MOST_SWEEPS), beta=Slider("β", 0.5, 5, 0.5), z=_Z, loops=_LOOPS)
def sweeps(sweep: int = 1, beta: float = 2.0, z: int = 2, loops: int = 0) -> None:
    """The fields after each sweep, and how far their marginals are from the exact ones."""
    net = village(z, loops)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        steps = [belief_propagation(net, beta, max_sweeps=n) for n in range(1, sweep + 1)]
    exact = gibbs(net, beta).marginals
    errors = [abs(step.marginals - exact).max() for step in steps]
    left, right = two_panels()
    draw_fields(net, steps[-1].h, steps[-1].h_hat, left).set_title(f"fields after sweep {sweep}")
    limits = {"xlim": (0.5, _MOST_SWEEPS + 0.5), "ylim": (-17, 0.5)}
    new_axes("sweep", "log₁₀ of the largest error in a marginal", right, **limits)
    right.plot(range(1, sweep + 1), np.log10(np.maximum(errors, 1e-16)), "o-", color=BP)


@explorer(beta=Slider("β", 1, 40), z=Slider("z", 1, 4))
def sharpening(beta: float = 2, z: int = 2) -> None:
    """A tower's reply as one incoming field varies, while three others stay at 0.6, −0.1 and −0.6."""
    h = np.linspace(-1, 1, 201)
    heard = np.column_stack(np.broadcast_arrays(0, h, 0.6, -0.1, -0.6))  # the reply goes along the first link
    towers = Side(np.arange(len(h)).repeat(5), np.full(len(h), z))
    reply = towers.reply(beta * heard.ravel(), np.full(len(h), -float(beta)))[::5] / beta
    ax = new_axes("one incoming field, h", "the tower's reply, ĥ", ylim=(-1.7, 1.1))
    ax.plot(h, -np.sort(heard[:, 1:])[:, -z], color=THEORY, label="minus the z-th largest field")
    ax.plot(h, reply, color=BP, lw=2.5, label=f"β = {beta:g}")
    legend_below(ax)


@explorer(z=_Z, loops=_LOOPS, start=Choice("start", ("anneal", -1, 0, 1)))
def ground_fields(z: int = 2, loops: int = 0, start: str | int = "anneal") -> None:
    """The fields at zero temperature, beside one maximum z-matching."""
    net = village(z, loops)
    cold, best = zero_temperature_bp(net, start), max_matching(net)
    left, right = two_panels()
    draw_fields(net, cold.h, cold.h_hat, left).set_title(f"the fields say C = {cold.capacity:g}")
    draw_network(best, right).set_title(f"an exact optimum: C = {best.capacity}")
