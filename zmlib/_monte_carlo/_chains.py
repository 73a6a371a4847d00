"""Markov chains whose stationary law is the Gibbs measure, with every node of every chain moved at once.

Number each tower's slots, and a z-matching becomes a plain matching of users to slots. A tower with n idle
slots is then counted z!/n! times, which a weight n! = ∫ xⁿ exp(−x) dx undoes. So each tower draws an x from
Gamma(n + 1), and given x each of its idle slots simply weighs x.

Every unserved user knocks at one of its slots, at random, and every slot chooses between its own user,
those who knocked and staying idle. Given who is at which door, the slots are independent, so all can choose
at once, each by its exact conditional law. Then the idle slots knock, and the users choose. Vacancies move
without any cost in energy, so they keep moving at a large β.
"""

import numpy as np
from numpy.typing import NDArray

from .._model import Network
from .._support import Floats, Ints, links_by_node

_NONE = -1


class Chains:
    """Independent chains, held as one state of as many disjoint copies of the network. They start empty.

    Every node of ``net`` needs a link, and every tower from 1 slot to as many as it has links.
    """

    def __init__(self, net: Network, log_weights: Floats, copies: int, rng: np.random.Generator) -> None:
        shift = np.arange(copies)[:, None]
        self._rng = rng
        self._user = (net.links[:, 0] + net.n_users * shift).ravel()
        self._tower = (net.links[:, 1] + net.n_towers * shift).ravel()
        log_weights = np.tile(log_weights, copies)

        self._z = np.tile(net.z, copies).astype(np.intp)
        self._first_slot = self._z.cumsum() - self._z
        self._tower_of_slot = np.arange(len(self._z)).repeat(self._z)
        self._k, self._q = np.tile(net.user_degrees, copies), np.tile(net.tower_degrees, copies)
        self._user_first = self._k.cumsum() - self._k
        self._by_tower, self._tower_first = links_by_node(self._tower, len(self._z))

        # Whoever is at a door counts for more, the less likely it was to knock just there.
        self._user_appeal = log_weights + np.log(self._k[self._user] * self._z[self._tower].astype(float))
        self._slot_appeal = log_weights + np.log(self._q[self._tower])
        self._link_of_slot = np.full(len(self._tower_of_slot), _NONE)

    def sweep(self) -> Ints:
        """Let the slots choose, and then the users. Return the links in use, numbered copy after copy."""
        idle = np.bincount(self._tower_of_slot.compress(self._link_of_slot == _NONE), minlength=len(self._z))
        log_x = np.log(self._rng.standard_gamma(idle + 1.0))
        self._slots_choose(log_x)
        return self._users_choose(log_x)

    def _slots_choose(self, log_x: Floats) -> None:
        held = np.flatnonzero(self._link_of_slot != _NONE)
        is_unserved = np.ones(len(self._k), bool)
        is_unserved[self._user[self._link_of_slot[held]]] = False
        knocking = np.flatnonzero(is_unserved)
        tried = self._user_first[knocking] + self._below(self._k[knocking])
        towers = self._tower[tried]
        slots = np.concatenate([held, self._first_slot[towers] + self._below(self._z[towers])])
        links = np.concatenate([self._link_of_slot[held], tried])
        log_odds = self._user_appeal[links] - log_x[self._tower_of_slot[slots]]
        self._seat(slots, links, self._choose(slots, len(self._link_of_slot), log_odds))

    def _users_choose(self, log_x: Floats) -> Ints:
        links = self._link_of_slot.copy()
        knocking = np.flatnonzero(links == _NONE)
        towers = self._tower_of_slot[knocking]
        links[knocking] = self._by_tower[self._tower_first[towers] + self._below(self._q[towers])]
        log_odds = self._slot_appeal[links] - log_x[self._tower_of_slot]
        chosen = self._choose(self._user[links], len(self._k), log_odds)
        self._seat(np.arange(len(links)), links, chosen)
        return links[chosen]

    def _choose(self, door: Ints, n_doors: int, log_odds: Floats) -> Ints:
        """Let each door admit one caller, or none, at these odds against none. Return the callers admitted.

        It is a race, in which each caller arrives after an exponential time whose rate is its odds.
        """
        arrival = self._log_times(len(door)) - log_odds
        earliest = self._log_times(n_doors).astype(float)
        np.minimum.at(earliest, door, arrival)
        first = np.flatnonzero(arrival == earliest[door])
        admitted = np.full(n_doors, _NONE)
        admitted[door[first]] = first  # only one, even after a dead heat
        return admitted.compress(admitted != _NONE)

    def _seat(self, slots: Ints, links: Ints, chosen: Ints) -> None:
        self._link_of_slot.fill(_NONE)
        self._link_of_slot[slots[chosen]] = links[chosen]

    def _log_times(self, size: int) -> NDArray[np.float32]:
        """Logarithms of exponential times. Seven digits are plenty, and several times quicker to take."""
        with np.errstate(divide="ignore"):
            return np.log(self._rng.standard_exponential(size).astype(np.float32))

    def _below(self, limits: Ints) -> Ints:
        return (self._rng.random(len(limits)) * limits).astype(np.intp)
