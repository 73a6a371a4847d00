"""Belief propagation at finite β."""

import warnings
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from .._model import Equilibrium, Network, require_network
from .._support import ConvergenceWarning, Floats, frozen, inverse_temperature, real_number
from ._messages import Messages, sweep_limit
from ._side import filling_weights

_FROZEN = 1000.0  # past this β no average changes in double precision, but rounding errors grow as β²
_INFINITE = 1e15


@dataclass(frozen=True, eq=False, repr=False)
class Beliefs(Equilibrium):
    """The fixed point of belief propagation, and the averages that it gives in the Bethe approximation.

    Attributes
    ----------
    capacity, energy, entropy, log_partition, free_energy : float
    marginals, user_marginals, tower_marginals : array
        The chance that a link is used, the chance that a user is served, a tower's mean load.
    h, h_hat : array
        The cavity field from the user and from the tower of each link: the log-odds of its message, over β.
        A tower with z = 0 sends −inf. At β = 0 a field is its limit, 1 or −inf.
    converged : bool
    sweeps : int
    residuals : array
        The largest change of a field h in each sweep (of βh, if β < 1).
    """

    h: Floats
    h_hat: Floats
    converged: bool
    residuals: Floats
    _odds_over_idle: Floats  # ln(r/ε) for each user's message

    @property
    def sweeps(self) -> int:
        return len(self.residuals)

    def load_distribution(self, tower: Hashable) -> Floats:
        """The chance that the tower with this label serves 0, 1, ..., min(z, degree) users."""
        links, most = self._links_of(tower)
        log_weights = filling_weights(self._odds_over_idle[links, None], -np.inf, most)[:, -1, 0]
        weights = np.exp(log_weights - log_weights.max())
        return weights / weights.sum()

    def _figures(self) -> dict[str, str]:
        return super()._figures() | {"converged": str(self.converged)}


def _fields(log_odds: Floats, beta: float) -> Floats:
    if beta == 0:
        return np.where(log_odds == 0, 1, -np.inf)
    with np.errstate(over="ignore"):
        return log_odds / beta


def belief_propagation(
    net: Network, beta: float, *, max_sweeps: int | None = None, tol: float = 1e-11
) -> Beliefs:
    """Solve the cavity equations at inverse temperature β. The result is exact on a forest.

    Parameters
    ----------
    beta : float
        Finite, and at least 0.
    max_sweeps : int, optional
        A sweep updates every message once, at a cost of O(z) for each link. The default is 1,000, and up
        to 10,000 on a small network.
    tol : float
        Stop when no field changes by more than this in a sweep. Past β ≈ 20, the equations may no longer
        pin down the fields of a perfectly matched loop, or how its links share its users. The capacity
        and the entropy do not depend on that, and ``ground_state`` shares evenly.

    Warns
    -----
    ConvergenceWarning
        If the fields still move after ``max_sweeps``.

    Examples
    --------
    >>> belief_propagation(Network.from_biadjacency([[1], [1], [1]], z=2), beta=1)
    Beliefs(beta=1, capacity=1.87074, energy=1.25853, entropy=1.48943, converged=True)

    References
    ----------
    E. Kreačić and G. Bianconi, EPL 126, 28001 (2019).
    """
    require_network(net)
    beta, tol = inverse_temperature(beta), real_number(tol, "tol")
    max_sweeps, averaged_at = sweep_limit(net, max_sweeps), min(beta, _FROZEN)
    messages = Messages(net).cool_to(averaged_at, max_sweeps, tol)
    marginals, odds_over_idle = messages.marginals(), messages.from_users + averaged_at
    usable_slots = int(messages.users.slots.sum() + messages.towers.slots.sum())
    usable_energy = usable_slots - 2 * float(marginals.sum())
    log_partition = messages.log_partition()
    converged = messages.residuals[-1] <= tol
    if beta > _FROZEN and converged:  # the fields still move, as 1/β
        converged = messages.step_to(min(beta, _INFINITE), max_sweeps, tol).residuals[-1] <= tol
    if not converged:
        warnings.warn(
            f"Belief propagation has not converged at beta = {beta:g}: after {len(messages.residuals)} "
            f"sweeps a field still moves by {messages.residuals[-1]:.1e}. Raise max_sweeps or tol.",
            ConvergenceWarning,
            stacklevel=2,
        )
    always_idle = net.n_users + net.n_slots - usable_slots
    return Beliefs(
        network=net,
        marginals=frozen(marginals),
        beta=beta,
        entropy=log_partition + averaged_at * usable_energy,
        log_partition=log_partition - (beta - averaged_at) * usable_energy - beta * always_idle,
        h=frozen(_fields(messages.from_users, messages.beta)),
        h_hat=frozen(_fields(messages.from_towers(), messages.beta)),
        converged=converged,
        residuals=frozen(np.array(messages.residuals)),
        _odds_over_idle=frozen(odds_over_idle),
    )
