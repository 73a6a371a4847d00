"""The Gibbs measure of a small network, by listing every z-matching."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from .._support import Floats, Ints, Mask, frozen, inverse_temperature, sum_by_node
from ._averages import Equilibrium
from ._network import Network, require_network

_MOST_MATCHINGS = 2_000_000
_MOST_CELLS = 100_000_000  # z-matchings times links: one byte each


@dataclass(frozen=True, eq=False, repr=False)
class GibbsMeasure(Equilibrium):
    """The exact Gibbs measure.

    Attributes
    ----------
    capacity, energy, entropy, log_partition, free_energy : float
    marginals, user_marginals, tower_marginals : array
        The chance that a link is used, the chance that a user is served, a tower's mean load.
    configurations : boolean array of shape (number of z-matchings, n_links)
    probabilities : array
        The chance of each configuration.
    counts : array
        The number of z-matchings of size 0, 1, 2, ...
    """

    configurations: Mask
    probabilities: Floats
    counts: Ints

    def load_distribution(self, tower: Hashable) -> Floats:
        """The chance that the tower with this label serves 0, 1, ..., min(z, degree) users."""
        links, most = self._links_of(tower)
        return sum_by_node(self.configurations[:, links].sum(axis=1), self.probabilities, most + 1)


def gibbs(net: Network, beta: float) -> GibbsMeasure:
    """Give every z-matching the weight exp(−βE), and average exactly.

    Raises
    ------
    ValueError
        If there are over 2 million z-matchings (fewer, beyond 50 links), or β is not finite and ≥ 0.

    Examples
    --------
    >>> gibbs(Network.from_biadjacency([[1], [1], [1]], z=2), beta=0).counts.tolist()
    [1, 3, 3]
    """
    require_network(net)
    beta = inverse_temperature(beta)
    used = _all_matchings(net)
    sizes = used.sum(axis=0)
    shortfall = sizes.max() - sizes
    weights = np.exp(-2 * beta * shortfall)  # relative to a ground state, so that nothing overflows
    probabilities = weights / weights.sum()
    least_energy = net.n_users + net.n_slots - 2 * int(sizes.max())
    return GibbsMeasure(
        network=net,
        marginals=frozen(np.array([probabilities[link].sum() for link in used])),
        beta=beta,
        entropy=float(np.log(weights.sum()) + 2 * beta * (probabilities @ shortfall)),
        log_partition=float(np.log(weights.sum()) - beta * least_energy),
        configurations=frozen(used.T),
        probabilities=frozen(probabilities),
        counts=frozen(np.bincount(sizes)),
    )


def _all_matchings(net: Network) -> Mask:
    """One column for each z-matching. Each link in turn joins every earlier matching that has room for it."""
    users, towers = net.links.T
    usable = np.flatnonzero(net.z[towers] > 0)
    limit = min(_MOST_MATCHINGS, _MOST_CELLS // max(net.n_links, 1))
    too_large = ValueError(
        f"{net!r} is too large to enumerate: it has over {limit:,} z-matchings. "
        "Use belief_propagation, which is exact on trees and close on sparse networks."
    )
    if len(usable) >= limit:
        raise too_large
    used, last_user = np.zeros((net.n_links, limit), bool), np.full(limit, -1)
    linked, row_of = np.unique(towers, return_inverse=True)
    loads = np.zeros((len(linked), limit), np.int8)  # a load of m brings 2^m matchings, so it stays small
    found = 1
    for link in usable:  # in the order of their users
        has_room = loads[row_of[link], :found] < net.z[towers[link]]
        parents = np.flatnonzero(has_room & (last_user[:found] != users[link]))
        new = slice(found, found + len(parents))
        if new.stop > limit:
            raise too_large
        used[:link, new], used[link, new] = used[:link, parents], True
        loads[:, new], last_user[new] = loads[:, parents], users[link]
        loads[row_of[link], new] += 1
        found = new.stop
    return used[:, :found].copy()
