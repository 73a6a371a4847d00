"""A cheapest packing for whole-number costs, by the primal-dual method.

Items sit where cost plus price is least, and the bins' loads are wrong. Each round changes the prices by
shortest paths, which opens routes from the overfull bins to the underfull, and then moves as many items
along those routes as a maximum flow can. Two things keep the rounds few:

- The paths are measured from the two ends in turn. From one end alone, a single tree soon holds them all.
- Costs without ties would let each route carry one item. So at first, costs within a *margin* count as
  tied, and the margin then shrinks to 0.

The constants change how long this takes, never the cost. They were tuned with ``benchmarks/allocation.py``.
"""

import numpy as np
from scipy import sparse

from ..._support import Floats, Ints, links_by_node
from ._graphs import greatest_flow, reached
from ._packing import Packing

_OPENING_MARGIN = 2  # times the usual gap between an item's best two placements
_SHRINKAGE = 4
_LEAST_MARGIN = 8  # costs that lie closer together than this have ties enough of their own
_SURPLUS_PER_MISFIT = 0.03  # the margin shrinks once the loads are this nearly right
_FEW_MISFITS = 50


def pack_by_prices(packing: Packing) -> tuple[Ints, Floats]:
    """The placements chosen, and the bins' prices."""
    market = _Market(packing)
    margin = _OPENING_MARGIN * market.usual_gap()
    margin = margin if margin >= _LEAST_MARGIN else 0
    from_underfull = True
    while True:
        market.move_items(margin)
        surplus, misfits = market.surplus.clip(0).sum(), market.count_misfits()
        if not surplus and not misfits:
            return market.order[market.chosen], market.prices
        if surplus <= _SURPLUS_PER_MISFIT * misfits:
            margin = margin // _SHRINKAGE if misfits > _FEW_MISFITS else 0
            market.tighten(margin)
        if market.surplus.any():
            market.move_prices(from_underfull)
            from_underfull = not from_underfull


class _Market:
    """Each bin has a ``quota`` between its low and its high. A *hub*, after the last bin, trades quotas.

    A placement's ``regret`` is how much dearer it is, with its price, than the item's best. A *misfit* is an
    item chosen with some regret, or a bin whose quota is not the one that its price calls for.
    """

    def __init__(self, packing: Packing) -> None:
        self.n_items, self.hub, self.low, self.high = (
            packing.n_items,
            len(packing.low),
            packing.low,
            packing.high,
        )
        self.order, self.first = links_by_node(packing.bins, self.hub)
        self.items, self.costs = packing.items[self.order], packing.costs[self.order]
        self.bins = packing.bins[self.order].astype(np.int32)
        self.prices = packing.opening_prices.copy()
        self._find_regrets()
        self.chosen = np.empty(self.n_items, np.intp)
        self._choose((self.regrets == 0).nonzero()[0])
        self.quota = np.bincount(self.bins[self.chosen], minlength=self.hub).clip(self.low, self.high)
        self.tighten(0)

    def usual_gap(self) -> float:
        others = self.regrets.copy()
        others[self.chosen] = np.inf
        gaps = self._least_by_item(others)
        gaps = gaps[(gaps > 0) & (gaps < np.inf)]
        return float(np.median(gaps)) if len(gaps) else 0

    def count_misfits(self) -> int:
        return int(
            np.count_nonzero(self.regrets[self.chosen]) + np.count_nonzero(self._quota_for(0) != self.quota)
        )

    def tighten(self, margin: float) -> None:
        """Mend the misfits that are out by more than the margin, whatever that does to the loads."""
        best = (self.regrets == 0).nonzero()[0]
        self._choose(best[self.regrets[self.chosen[self.items[best]]] > margin])
        self.quota = self._quota_for(margin)
        self._find_surplus()

    def move_prices(self, from_underfull: bool) -> None:
        from scipy.sparse.csgraph import dijkstra

        # A row lists the moves into a bin: each from an item's home, and one from the hub, whose row is last.
        may_rise, may_fall = (self.quota < self.high).nonzero()[0], (self.quota > self.low).nonzero()[0]
        lengths = self.regrets - self.regrets[self.chosen][self.items]
        lengths = np.concatenate(
            [np.insert(lengths, self.first[may_fall], self.prices[may_fall]), -self.prices[may_rise]]
        )
        tails = np.insert(self.bins[self.chosen][self.items], self.first[may_fall], self.hub)
        tails = np.concatenate([tails, may_rise], dtype=np.int32)
        first = np.append(self.first + may_fall.searchsorted(np.arange(self.hub + 1)), len(tails))
        graph = sparse.csr_array((lengths.clip(0), tails, first.astype(np.int32)), (self.hub + 1,) * 2)

        sign = 1 if from_underfull else -1
        starts, ends = (sign * self.surplus < 0).nonzero()[0], sign * self.surplus > 0
        distance = dijkstra(graph if from_underfull else graph.T.tocsr(), indices=starts, min_only=True)
        distance = np.minimum(distance, distance[ends].max())
        self.prices += sign * (distance[:-1] - distance[-1])
        self._find_regrets()

    def move_items(self, margin: float) -> None:
        """Send the surplus through a graph of the bins, the hub, and the items that are willing to move."""
        is_willing = self.regrets <= margin
        is_willing[self.chosen] = False
        moves = is_willing.nonzero()[0]
        homes = self.bins[self.chosen[self.items[moves]]]
        is_free = np.abs(self.prices) <= margin
        rising, falling = ((is_free & (self.quota != limit)).nonzero()[0] for limit in (self.high, self.low))
        hub_tails = np.append(rising, np.full(len(falling), self.hub))
        hub_heads = np.append(np.full(len(rising), self.hub), falling)
        hub_room = np.append((self.high - self.quota)[rising], (self.quota - self.low)[falling])

        useful = reached(
            np.append(homes, hub_tails), np.append(self.bins[moves], hub_heads), self.surplus > 0
        )
        useful &= reached(
            np.append(self.bins[moves], hub_heads), np.append(homes, hub_tails), self.surplus < 0
        )
        moves = moves[useful[homes] & useful[self.bins[moves]]]
        trades = (useful[hub_tails] & useful[hub_heads]).nonzero()[0]
        hub_tails, hub_heads, hub_room = hub_tails[trades], hub_heads[trades], hub_room[trades]
        movers, mover_of_move = np.unique(self.items[moves], return_inverse=True)
        number, n_bins = useful.cumsum() - 1, np.count_nonzero(useful)
        flow = greatest_flow(
            np.concatenate(
                [n_bins + mover_of_move, number[self.bins[self.chosen[movers]]], number[hub_tails]]
            ),
            np.concatenate([number[self.bins[moves]], n_bins + np.arange(len(movers)), number[hub_heads]]),
            np.append(np.ones(len(moves) + len(movers), int), hub_room),
            np.append(self.surplus[useful], np.zeros(len(movers), int)),
        )
        self._choose(moves[flow[: len(moves)] > 0])
        traded = flow[len(moves) + len(movers) :]
        np.add.at(
            self.quota, np.minimum(hub_tails, hub_heads), np.where(hub_heads == self.hub, traded, -traded)
        )
        self._find_surplus()

    def _choose(self, placements: Ints) -> None:
        self.chosen[self.items[placements]] = placements

    def _quota_for(self, margin: float) -> Ints:
        return np.where(
            self.prices > margin, self.high, np.where(self.prices < -margin, self.low, self.quota)
        )

    def _find_regrets(self) -> None:
        self.regrets = self.costs + self.prices.repeat(np.diff(self.first))
        self.regrets -= self._least_by_item(self.regrets)[self.items]

    def _find_surplus(self) -> None:
        surplus = np.bincount(self.bins[self.chosen], minlength=self.hub) - self.quota
        self.surplus = np.append(surplus, -surplus.sum())

    def _least_by_item(self, values: Floats) -> Floats:
        least = np.full(self.n_items, np.inf)
        np.minimum.at(least, self.items, values)
        return least
