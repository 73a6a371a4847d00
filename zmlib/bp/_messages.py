"""Both sides of a network passing messages, and the Bethe estimates at their fixed point."""

from typing import Self

import numpy as np

from .._model import Network, SweepCounter
from .._support import Floats, digraph, whole_number
from ._iteration import iterate
from ._side import Side, choice_entropy

_WAYPOINTS = (4.0, 8.0, 16.0, 32.0)
_SWEEPS_AT_A_WAYPOINT = 100


class Messages:
    """The log-odds βh that the users send, and ln ε, the log-weight of an idle slot, at each node.

    A link's cost is taken off a message on its way, in either direction.
    """

    def __init__(
        self, net: Network, costs: Floats | None = None, counter: SweepCounter | None = None
    ) -> None:
        self.users = Side(net.links[:, 0], np.ones(net.n_users, int))
        self.towers = Side(net.links[:, 1], net.z)
        self.user_idle, self.tower_idle = np.zeros(net.n_users), np.zeros(net.n_towers)
        self.beta, self.from_users = 0.0, np.zeros(net.n_links)
        self.residuals: list[float] = []
        self.stages: list[tuple[float, int]] = []
        self._costs, self._counter = costs, counter
        self._accelerate = not _is_forest(net)  # on a forest, plain sweeps end on the exact answer
        self._visited: list[tuple[float, Floats]] = []

    def heard(self, sent: Floats) -> Floats:
        return sent if self._costs is None else sent - self.beta * self._costs

    def from_towers(self) -> Floats:
        return self.towers.reply(self.heard(self.from_users), self.tower_idle)

    def settle(self, max_sweeps: int, tol: float, scale: float = 1.0) -> Self:
        """Sweep until no log-odds changes by more than ``tol * scale``."""

        def sweep(from_users: Floats) -> Floats:
            from_towers = self.towers.reply(self.heard(from_users), self.tower_idle)
            return self.users.reply(self.heard(from_towers), self.user_idle)

        def report(change: float) -> None:
            if self._counter:
                self._counter.count(f"beta = {self.beta:g}, residual = {change / scale:.0e}")

        self.from_users, changes = iterate(
            sweep, self.from_users, max_sweeps, tol * scale, self._accelerate, report
        )
        self.residuals += [change / scale for change in changes]
        return self

    def step_to(self, beta: float, max_sweeps: int, tol: float) -> Self:
        """Settle at β. Log-odds become linear in a large β, so the last two stops predict the next."""
        if len(self._visited) == 2:
            (beta_0, odds_0), (beta_1, odds_1) = self._visited
            self.from_users = odds_1 + (odds_1 - odds_0) * ((beta - beta_1) / (beta_1 - beta_0))
        elif self._visited:
            self.from_users = self.from_users * (beta / self._visited[0][0])
        self.beta = beta
        self.stages.append((beta, len(self.residuals)))
        self.user_idle[:] = self.tower_idle[:] = -beta
        self.settle(max_sweeps, tol, scale=max(beta, 1))
        self._visited = [*self._visited[-1:], (beta, self.from_users)]
        return self

    def cool_to(self, beta: float, max_sweeps: int, tol: float) -> Self:
        """Reach β by way of warmer stops: from a cold start, the sweeps needed would grow with β."""
        budget = min(_SWEEPS_AT_A_WAYPOINT, max_sweeps // 10)
        for waypoint in _WAYPOINTS:
            if self._accelerate and budget >= 10 and 1.5 * waypoint < beta:
                self.step_to(waypoint, budget, max(tol, 1e-6))
        return self.step_to(beta, max_sweeps - len(self.residuals), tol)

    def marginals(self) -> Floats:
        """The chance that each link is in use. A fresh reply keeps each user's total within 1."""
        from_towers = self.heard(self.from_towers())
        return np.exp(-np.logaddexp(0, -from_towers - self.users.reply(from_towers, self.user_idle)))

    def log_partition(self) -> float:
        """Bethe's ln Z, without the slots that outnumber their node's links."""
        from_towers = self.heard(self.from_towers())
        return float(
            self.users.log_weights(from_towers, self.user_idle).sum()
            + self.towers.log_weights(self.heard(self.from_users), self.tower_idle).sum()
            - np.logaddexp(0, self.from_users + from_towers).sum()
        )

    def entropy(self) -> float:
        """Bethe's entropy, node by node. It keeps its digits at a large β, where ln Z + βE does not."""
        from_towers = self.heard(self.from_towers())
        return float(
            self.users.entropy(from_towers, self.user_idle)
            + self.towers.entropy(self.heard(self.from_users), self.tower_idle)
            - choice_entropy(self.from_users + from_towers).sum()
        )


def sweep_limit(net: Network, max_sweeps: int | None) -> int:
    """By default a small network gets more sweeps, since they cost little."""
    if max_sweeps is None:
        return int(np.clip(5 * 10**7 // (net.n_links + 1), 1000, 10_000))
    return whole_number(max_sweeps, "max_sweeps", least=1)


def _is_forest(net: Network) -> bool:
    from scipy.sparse.csgraph import connected_components

    n_nodes = net.n_users + net.n_towers
    if net.n_links >= n_nodes:
        return net.n_links == 0
    users, towers = net.links.T
    graph = digraph(users, net.n_users + towers, n_nodes)
    return bool(net.n_links + connected_components(graph, directed=False)[0] == n_nodes)
