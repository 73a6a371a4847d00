"""SciPy's graph routines, for lists of arcs. No arc may be listed twice."""

import numpy as np
from scipy import sparse

from ..._support import Floats, Ints, Mask, digraph


def strong_components(tails: Ints, heads: Ints, n_nodes: int) -> Ints:
    from scipy.sparse.csgraph import connected_components

    return connected_components(digraph(tails, heads, n_nodes), connection="strong")[1]


def reached(tails: Ints, heads: Ints, is_start: Mask) -> Mask:
    """The starts, and the nodes to which a path leads from one."""
    from scipy.sparse.csgraph import breadth_first_order

    root, starts = len(is_start), is_start.nonzero()[0]
    found = np.zeros(root + 1, bool)
    if len(starts):
        graph = digraph(np.append(tails, np.full(len(starts), root)), np.append(heads, starts), root + 1)
        found[breadth_first_order(graph, root, return_predecessors=False)] = True
    return found[:root]


def shortest_paths(tails: Ints, heads: Ints, lengths: Floats, head_start: Floats) -> tuple[Floats, Ints]:
    """Each node's distance and predecessor, from a root whose arc to node v has length ``head_start[v]``."""
    from scipy.sparse.csgraph import dijkstra

    root, starts = len(head_start), np.isfinite(head_start).nonzero()[0]
    ends = (
        np.concatenate([tails, np.full(len(starts), root)], dtype=np.int32),
        np.concatenate([heads, starts], dtype=np.int32),
    )
    graph = sparse.csr_array((np.append(lengths, head_start[starts]), ends), (root + 1, root + 1))
    distance, predecessor = dijkstra(graph, indices=root, return_predecessors=True)
    return distance[:root], predecessor[:root]


def greatest_flow(tails: Ints, heads: Ints, room: Ints, supply: Ints) -> Ints:
    """What each arc carries, when as much as possible goes from positive supplies to negative ones."""
    from scipy.sparse.csgraph import maximum_flow

    givers, takers = (supply > 0).nonzero()[0], (supply < 0).nonzero()[0]
    if not (len(tails) and len(givers) and len(takers)):
        return np.zeros(len(tails), int)
    source, sink = len(supply), len(supply) + 1
    ends = (
        np.concatenate([tails, np.full(len(givers), source), takers], dtype=np.int32),
        np.concatenate([heads, givers, np.full(len(takers), sink)], dtype=np.int32),
    )
    room = np.concatenate([room, supply[givers], -supply[takers]])
    graph = sparse.csr_array((np.minimum(room, 2**30).astype(np.int32), ends), (sink + 1, sink + 1))
    flow = maximum_flow(graph, source, sink).flow
    return np.asarray(flow[ends[0][: len(tails)], ends[1][: len(tails)]]).ravel().clip(0)
