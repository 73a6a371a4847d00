"""What ``allocate`` accepts and refuses, and what its result can do."""

import itertools
import pickle
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import networks

import zmlib as zm
from zmlib import allocate, max_matching

RANKS = {
    ("Ada", "north"): 1,
    ("Ada", "south"): 2,
    ("Bo", "north"): 1,
    ("Bo", "south"): 4,
    ("Cy", "east"): 1,
    ("Cy", "west"): 2,
}
CLASS = zm.Network.from_edges(list(RANKS), 1, ["Ada", "Bo", "Cy", "Di"], costs=list(RANKS.values()))


def test_the_parts_of_a_plan():
    plan = allocate(CLASS)
    assert plan.pairs == (("Ada", "south"), ("Bo", "north"), ("Cy", "east"))
    assert (plan.capacity, plan.cost, plan.profile, plan.unserved) == (3, 4, {1: 2, 2: 1}, ("Di",))
    assert (plan.loads.tolist(), plan.shortfalls.tolist()) == ([1, 1, 1, 0], [0, 0, 0, 1])
    assert (plan.prices.tolist(), plan.bottlenecks) == ([1, 0, 0, 0], ())
    assert repr(plan) == "Allocation(capacity=3 of 4, cost=4)"
    assert "2 at 1, 1 at 2" in plan._repr_html_()
    assert zm.capacity(CLASS, plan.configuration) == 3


@settings(max_examples=50)
@given(networks())
def test_without_costs_it_is_a_maximum_matching(net):
    plan = allocate(net)
    assert (plan.capacity, plan.cost) == (max_matching(net).capacity, 0) and plan.verify()
    assert "cost" not in repr(plan) + plan._repr_html_()


def test_a_plan_is_frozen_and_survives_pickling():
    demand = np.array([1, 1, 2, 0])
    plan = pickle.loads(pickle.dumps(allocate(CLASS, demand)))
    assert plan.verify() and plan.unserved == () and demand.flags.writeable
    for array in (plan.configuration, plan.prices, plan.loads, plan.shortfalls, plan.demand, plan.minimum):
        assert not array.flags.writeable
    with pytest.raises(FrozenInstanceError):
        plan.prices = None


def test_demands_and_minimums_take_the_forms_of_z():
    by_label = allocate(
        CLASS, {"Di": 1, "Cy": 2, "Bo": 1, "Ada": 0}, {"west": 1, "east": 0, "north": 0, "south": 1}
    )
    assert by_label.pairs == (("Bo", "south"), ("Cy", "east"), ("Cy", "west"))
    assert allocate(CLASS, [0, 1, 2.0, 1], np.array([0, 1, 0, 1])).pairs == by_label.pairs
    assert allocate(CLASS.with_z(2**63 - 1), demand=2**63 - 1, balance=True).capacity == 6


@pytest.mark.parametrize(
    "arguments, error, words",
    [
        ({"demand": -1}, ValueError, "demand is -1, which is negative"),
        ({"demand": [1, 1]}, ValueError, "demand has 2 values for 4 users"),
        ({"demand": {"Ada": 1}}, ValueError, "demand is missing for the user 'Bo'"),
        ({"demand": [1, 1.5, 1, 1]}, ValueError, "demand of the user 'Bo' is 1.5"),
        ({"minimum": "1"}, TypeError, "minimum is '1'"),
        ({"minimum": dict.fromkeys([*CLASS.towers, "up"], 0)}, ValueError, "minimum names 'up'"),
        ({"minimum": 2}, ValueError, "'north' has the minimum 2 but z = 1"),
        ({"balance": "no"}, TypeError, "balance is 'no'"),
        ({"seed": -1}, ValueError, "seed is -1"),
    ],
)
def test_bad_arguments_are_named(arguments, error, words):
    with pytest.raises(error, match=words):
        allocate(CLASS, **arguments)


def test_unmeetable_minimums_name_the_towers_and_their_too_few_users():
    with pytest.raises(
        ValueError, match=r"towers 'east', 'west' need 2 slots.* only 1 user \('Cy'\)"
    ) as error:
        allocate(CLASS, minimum=1)
    assert "north" not in str(error.value) and "Ada" not in str(error.value)
    with pytest.raises(ValueError, match="tower 'far' needs 1 slot filled, but no user chose it"):
        allocate(zm.Network.from_edges([("Ada", "near")], {"near": 1, "far": 1}), minimum=1)


@settings(max_examples=60)
@given(networks(most_users=3, most_towers=3), st.sampled_from([1, 0.1, 1e300]), st.integers(0, 10**6))
def test_verify_accepts_the_best_plans_and_no_other(net, unit, seed):
    rng = np.random.default_rng(seed)
    ranks, demand = rng.integers(-1, 3, net.n_links), rng.integers(1, 4, net.n_users)
    minimum = np.bincount(net.links[max_matching(net).configuration, 1], minlength=net.n_towers) * (seed % 2)
    plan = allocate(net.with_costs(ranks * unit), demand, minimum)

    def score(used):
        served = np.bincount(net.links[used, 0], minlength=net.n_users)
        loads = np.bincount(net.links[used, 1], minlength=net.n_towers)
        is_allowed = (served <= demand).all() and (plan.minimum <= loads).all() and (loads <= net.z).all()
        return is_allowed, used.sum(), ((demand - served) ** 2).sum(), ranks[used].sum()

    best = score(plan.configuration)
    for choice in itertools.product([False, True], repeat=net.n_links):
        used = np.array(choice, bool)
        assert replace(plan, configuration=used).verify() == (score(used) == best)


def test_verify_fails_on_tampered_prices_limits_and_costs():
    plan = allocate(CLASS)
    proof = plan._proof
    tampered = [
        replace(plan, prices=plan.prices + 1),
        replace(plan, prices=plan.prices[:-1]),
        replace(plan, configuration=plan.configuration[:-1]),
        replace(plan, demand=plan.demand + 1),
        replace(plan, minimum=plan.minimum + 1),
        replace(plan, network=CLASS.with_z(2)),
        replace(plan, network=CLASS.with_costs(-CLASS.costs)),
        replace(plan, _proof=replace(proof, levels=0 * proof.levels)),
        replace(plan, _proof=replace(proof, duals=np.where(np.arange(8) == 0, np.nan, proof.duals))),
    ]
    assert plan.verify() and not any(other.verify() for other in tampered)


@pytest.mark.parametrize(
    "low, high, passes", [(1e15, 1e15 + 1, False), (0.5, 0.5 + 1e-11, False), (0.5, 0.5 + 1e-13, True)]
)
def test_the_tolerance_is_as_stated(low, high, passes):
    plan = allocate(zm.Network.from_edges([(0, "a"), (0, "b")], costs=[low, high]))
    assert plan.pairs == ((0, "a"),)
    assert replace(plan, configuration=~plan.configuration).verify() == passes


def test_a_total_beyond_the_floats_is_infinite_and_still_proved():
    plan = allocate(
        zm.Network.from_biadjacency(np.ones((2, 2)), 1).with_costs([1e308, 1.7e308, 1.1e308, 1.7e308])
    )
    assert (plan.pairs, plan.cost) == (((0, 0), (1, 1)), np.inf) and plan.verify()


def test_to_csv_writes_what_a_matching_writes(tmp_path):
    net = zm.Network.from_edges([("=Ada", "north"), ("Cy", "east")], 1, ["=Ada", "Bo", "Cy"])
    allocate(net).to_csv(tmp_path / "plan.csv")
    max_matching(net).to_csv(tmp_path / "matching.csv")
    assert (tmp_path / "plan.csv").read_bytes() == (tmp_path / "matching.csv").read_bytes()
    allocate(CLASS, [0, 0, 2, 1]).to_csv(tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text().split() == [
        "user,tower",
        "Ada,",
        "Bo,",
        "Cy,east",
        "Cy,west",
        "Di,",
    ]


def test_a_seed_gives_the_same_plan_in_every_release():
    net = zm.Network.from_biadjacency(np.ones((8, 3)), z=2)
    assert allocate(net, seed=7).pairs == ((1, 1), (2, 0), (3, 1), (4, 0), (6, 2), (7, 2))
    assert (
        allocate(net, seed=np.random.default_rng(7)).pairs
        == allocate(net, seed=7).pairs
        != allocate(net).pairs
    )
