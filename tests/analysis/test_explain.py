import numpy as np
from hypothesis import given
from support import best_assignments, brute_capacity, networks

import zmlib as zm


@given(networks())
def test_users_are_classed_as_by_listing_every_optimum(net):
    served = np.reshape(best_assignments(net), (len(best_assignments(net)), net.n_users)) >= 0
    why = zm.explain(net)
    assert why.always_served == tuple(np.flatnonzero(served.all(axis=0)))
    assert why.sometimes_served == tuple(np.flatnonzero(served.any(axis=0) & ~served.all(axis=0)))
    assert why.never_served == tuple(np.flatnonzero(~served.any(axis=0)))


@given(networks())
def test_a_bottleneck_is_where_one_more_slot_serves_one_more_user(net):
    one_more = [net.with_z(net.z + extra) for extra in np.eye(net.n_towers, dtype=int)]
    helps = [brute_capacity(larger) > brute_capacity(net) for larger in one_more]
    assert zm.explain(net).bottlenecks == tuple(np.flatnonzero(helps))


@given(networks())
def test_groups_say_what_is_true_and_account_for_every_unserved_user(net):
    groups = zm.explain(net).groups
    assert sum(group.shortfall for group in groups) == net.n_users - brute_capacity(net)
    for group in groups:
        assert {tower for user, tower in net.links.tolist() if user in group.users} == set(group.towers)
        assert group.slots == sum(net.z[tower] for tower in group.towers) < len(group.users)


def test_groups_in_words():
    pairs = [(user, tower) for user in range(14) for tower in "abc"] + [(14, "<shut>")]
    why = zm.explain(zm.Network.from_edges(pairs, {"a": 3, "b": 3, "c": 3, "<shut>": 0}, users=range(17)))
    assert list(map(str, why.groups)) == [
        "these 14 users reach only these 3 towers, which have 9 slots",
        "these 2 users reach no tower",
        "this user reaches only this tower, which has 0 slots",
    ]
    assert str(why).startswith("9 of 17 users can be served at once")
    assert "<shut>" not in why._repr_html_() and "&lt;shut&gt;" in why._repr_html_()
