"""Chains, strips and lattices, whose alternating paths are too long for an auction or for Dinic's flow.

Both advance along a path one step at a time: the auction by a round for each step, and the flow by a pass
over all the links for each length of path.
"""

import numpy as np
from scipy import sparse

from .._model import Network, network_from_indices
from .._support import Ints
from ._flow import flow_assignment
from ._paths import loads, search_from_unserved


def diagonal_assignment(net: Network) -> Ints | None:
    """The first user in the first slot, the second in the second, and so on; or None if a link is missing.

    It uses up the users or the slots, so it is a maximum. It is also the one that ``flow_assignment`` finds.
    """
    users, towers = net.links.T
    if not net.n_links or towers[0] != (net.tower_degrees > 0).argmax():
        return None
    slots = np.arange(net.n_towers).repeat(np.minimum(net.z, net.tower_degrees))
    served = np.flatnonzero(net.user_degrees)[: len(slots)]
    assignment = np.full(net.n_users, -1)
    assignment[served] = slots[: len(served)]
    return assignment if np.count_nonzero(assignment[users] == towers) == len(served) else None


def is_flawless(net: Network) -> bool:
    """All nodes of a side have the same degree, but for as many as lie on the rim of a plane lattice."""
    sides = net.user_degrees, net.tower_degrees
    return all(np.count_nonzero(degrees < degrees.max()) <= 4 * len(degrees) ** 0.5 for degrees in sides)


def swept_assignment(net: Network) -> Ints:
    """The flow, with the nodes numbered from one end to the other, in reverse Cuthill–McKee order.

    On a flawless lattice its first pass then serves nearly all. On a diluted one the order only does harm.
    """
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    n, m = net.n_users, net.n_towers
    order = reverse_cuthill_mckee(_neighbours(net), symmetric_mode=True)
    users, towers = order[order < n], order[order >= n] - n
    place = np.empty(n + m, np.intp)
    place[users], place[n + towers] = np.arange(n), np.arange(m)
    ends = place[net.links[:, 0]], place[n + net.links[:, 1]]
    found = flow_assignment(network_from_indices(*ends, range(n), range(m), net.z[towers]))
    return np.append(towers, -1)[found[place[:n]]].astype(np.intp)


def augment_along_forest(net: Network, assignment: Ints) -> int:
    """Serve more users in place, and return how many: 0 only if the assignment is a maximum one.

    One search grows a tree from each unserved user. The trees share no user, so each can shift its users
    towards its nearest free slot, however far that is.
    """
    n, root = net.n_users, net.n_users + net.n_towers
    order, parents = search_from_unserved(net, assignment)
    has_room = np.concatenate([np.zeros(n, bool), loads(net, assignment) < net.z, [False]])
    parent, tried, n_served = parents.data, bytearray(n), 0  # a memoryview is quicker to index than an array
    for tower in order[has_room[order]].tolist():
        users, towers = [], []
        while tower != root and not tried[user := parent[tower]]:
            tried[user] = True
            users.append(user)
            towers.append(tower - n)
            tower = parent[user]
        if tower == root:
            assignment[users] = towers
            n_served += 1
    return n_served


def is_shuffled_lattice(net: Network) -> bool:
    """Where the flow is slow. The cheap tests come first, and most random networks fail the very first."""
    return _has_even_degrees(net) and _is_numbered_at_random(net) and _is_wide(net)


def _has_even_degrees(net: Network) -> bool:
    """Far more even than Poisson's, whose variance is their mean. Uneven degrees keep paths short."""
    return all(degrees.var() < degrees.mean() / 2 for degrees in (net.tower_degrees, net.user_degrees))


def _is_numbered_at_random(net: Network) -> bool:
    """One link's tower is far from the next link's. In any natural order, the flow's first pass does well."""
    return bool(np.abs(np.diff(net.links[:, 1])).mean() > net.n_towers / 8)


def _is_wide(net: Network) -> bool:
    """Some node is much farther from the best-linked user than the log N steps of a random network."""
    from scipy.sparse.csgraph import breadth_first_order

    order, parent = breadth_first_order(_neighbours(net), net.user_degrees.argmax())
    node, steps_left = order[-1], 3 * net.n_users.bit_length()
    while steps_left and node >= 0:
        node, steps_left = parent[node], steps_left - 1
    return bool(node >= 0)


def _neighbours(net: Network) -> sparse.csr_array:
    """The network as a symmetric matrix, in which tower α is node N + α."""
    n, m = net.n_users, net.n_towers
    first = np.concatenate([[0], net.user_degrees, net.tower_degrees]).cumsum(dtype=np.int32)
    towers = net.links[:, 1].astype(np.int32)
    users = sparse.csr_array((np.ones(net.n_links, bool), towers, first[: n + 1]), (n, m)).tocsc().indices
    weights = np.broadcast_to(1.0, 2 * net.n_links)  # SciPy asks for floats that it never reads
    return sparse.csr_array((weights, np.concatenate([towers + n, users]), first), (n + m, n + m))
