import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from zmlib import Network


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3), st.floats(-1e300, 1e300))))
def test_costs_follow_their_links_and_a_repeat_keeps_the_least(rows):
    net = Network.from_edges([row[:2] for row in rows], costs=[row[2] for row in rows])
    for (user, tower), cost in zip(net.links.tolist(), net.costs, strict=True):
        assert cost == min(row[2] for row in rows if row[:2] == (net.users[user], net.towers[tower]))


@pytest.mark.parametrize("side", [300, 2**23])
def test_costs_follow_their_links_in_a_large_network(side):
    pairs = np.random.default_rng(0).integers(side, size=(200_000, 2))
    net = Network.from_edges(pairs, 1, range(side), range(side), costs=pairs @ [1, 0.5])
    assert np.array_equal(net.links, np.unique(pairs, axis=0))
    assert np.array_equal(net.costs, net.links @ [1, 0.5])


def test_costs_are_copied_kept_by_with_z_and_ignored_by_equality():
    costs, plain = np.array([2.0, 1.0]), Network.from_edges([("a", "x"), ("b", "x")])
    net = plain.with_costs(costs)
    costs[0] = 9
    assert net.with_z(1).costs.tolist() == [2, 1] and not net.costs.flags.writeable
    assert net == plain and hash(net) == hash(plain)
    assert plain.costs is None and net.with_costs(None).costs is None


@pytest.mark.parametrize("costs", [[1], 1, [1, np.nan], [1, np.inf], ["a", "b"], {0: 1, 1: 2}, [1j, 1]])
def test_bad_costs_are_refused(costs):
    with pytest.raises((TypeError, ValueError), match="a finite number for each of the 2 links"):
        Network.from_edges([("a", "x"), ("b", "x")], costs=costs)


def test_positions_give_distances():
    assert Network.from_positions([(3, 4), (0, 1)], [(0, 0)], 5).costs.tolist() == [5, 1]
    to_the_pole = Network.from_positions([(0, 17)], [(90, 0)], 2e7, geographic=True).costs
    assert to_the_pole == pytest.approx([6_371_000 * np.pi / 2], rel=1e-12)
