"""The cheapest plan for whole-number costs, by the primal-dual method.

Each node has a *price*, and a link's *reduced cost* is its cost plus the prices at its two ends. A plan is a
cheapest one if it uses every link of negative reduced cost and none of positive, and if each node with a
positive price has its highest load and each with a negative price its lowest. The rule for the links holds
throughout. Each round moves the prices by shortest paths, and then mends loads along links of reduced cost 0.
"""

import numpy as np

from ..._support import Floats, Ints, Mask
from ._graphs import greatest_flow, reached, shortest_paths
from ._options import Options


def clear_market(options: Options, costs: Floats) -> tuple[Mask, Floats]:
    """The links in use in a cheapest plan, and the prices that prove it."""
    market = _Market(options, costs.copy(), np.zeros(options.n_nodes))
    market.open()
    if not options.n_nodes:
        return market.used, market.prices
    for side in (1, -1):
        sign = np.where(options.is_user, side, -side)
        market.push(sign)
        while (market.surplus(sign) > 0).any():
            market.move_prices(sign)
            market.push(sign)
    return market.used, market.prices


class _Market:
    def __init__(self, options: Options, reduced: Floats, prices: Floats) -> None:
        self.options, self.reduced, self.prices = options, reduced, prices

    def open(self) -> None:
        options = self.options
        for ends in (options.users, options.towers):
            least = np.full(options.n_nodes, np.inf)
            np.minimum.at(least, ends, self.reduced)
            least[(options.low < options.high) | np.isinf(least)] = 0
            self.prices -= least
            self.reduced -= least[ends]
        self.used = self.reduced < 0
        self.loads = options.loads(self.used.nonzero()[0])

    def surplus(self, sign: Ints) -> Ints:
        options = self.options
        target = np.where((self.prices > 0) | ((self.prices == 0) & (sign < 0)), options.high, options.low)
        return np.multiply(sign, target - self.loads, dtype=np.int64)

    def move_prices(self, sign: Ints) -> None:
        options = self.options
        tails, heads = options.steps(self.used ^ (sign[0] < 0))
        surplus = self.surplus(sign)
        has_room = np.where(sign > 0, self.loads > options.low, self.loads < options.high)
        head_start = np.where(surplus < 0, 0, np.where(has_room, sign * self.prices, np.inf))
        distance, _ = shortest_paths(heads, tails, np.abs(self.reduced), head_start)
        change = sign * np.minimum(distance, distance[surplus > 0].max())
        self.prices -= change
        self.reduced -= change[options.users] + change[options.towers]

    def push(self, sign: Ints) -> None:
        options = self.options
        tight = (self.reduced == 0).nonzero()[0]
        users, towers, forward = (
            options.users[tight],
            options.towers[tight],
            self.used[tight] == (sign[0] < 0),
        )
        tails, heads = np.where(forward, users, towers), np.where(forward, towers, users)
        surplus = self.surplus(sign)
        useful = reached(tails, heads, surplus > 0)
        arcs, number = useful[tails].nonzero()[0], useful.cumsum() - 1
        moved = tight[arcs[greatest_flow(number[tails[arcs]], number[heads[arcs]], surplus[useful])]]
        self.used[moved] ^= True
        self.loads = options.loads(self.used.nonzero()[0])
