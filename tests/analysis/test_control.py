import networkx as nx
import pytest
from support import real_data

import zmlib as zm


@pytest.mark.parametrize(
    ("digraph", "drivers"),
    [
        (nx.path_graph(5, nx.DiGraph), 1),
        (nx.cycle_graph(5, nx.DiGraph), 1),
        (nx.DiGraph((0, leaf) for leaf in range(1, 5)), 4),
        (nx.empty_graph(3, nx.DiGraph), 3),
    ],
)
def test_driver_counts_of_simple_digraphs(digraph, drivers):
    assert len(zm.driver_nodes(zm.Network.from_digraph(digraph))) == drivers


@pytest.mark.parametrize(
    ("name", "drivers"),
    [("p2p-Gnutella04.txt", 6004), ("celegansneural.gml", 49), ("Ythan.net", 69), ("s838st.net", 119)],
)
def test_published_driver_counts(name, drivers):
    assert len(zm.driver_nodes(zm.read(real_data(name), directed=True))) == drivers


def test_drivers_need_a_digraph_with_z_1():
    with pytest.raises(ValueError, match="not a directed network"):
        zm.driver_nodes(zm.Network.from_edges([("a", "x")], z=1))
    with pytest.raises(ValueError, match="no known meaning"):
        zm.driver_nodes(zm.Network.from_digraph(nx.DiGraph([(0, 1)]), z=2))
