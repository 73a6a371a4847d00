import math

import numpy as np
import pytest
from hypothesis import given
from support import best_assignments, forests, networks

import zmlib as zm


@given(forests())
def test_the_ground_state_equals_enumeration_on_forests(net):
    optima = best_assignments(net)
    assert zm.ground_state_entropy(net) == pytest.approx(math.log(len(optima)), abs=1e-9)
    used = [np.mean([best[user] == tower for best in optima]) for user, tower in net.links.tolist()]
    assert zm.ground_state(net).marginals == pytest.approx(used, abs=1e-9)


@given(networks())
def test_the_ground_state_is_the_cold_limit_on_loops_too(net):
    assert zm.ground_state_entropy(net) == pytest.approx(zm.belief_propagation(net, 60).entropy, abs=1e-6)


def test_the_entropy_of_a_regular_network():
    net = zm.Ensemble.regular(3, 6, z=2).sample(10_000, seed=0)
    assert zm.ground_state_entropy(net) / 10_000 == pytest.approx(0.54309488, abs=1e-8)


def test_an_unfinished_count_warns():
    with pytest.warns(zm.ConvergenceWarning):
        assert not zm.ground_state(zm.Ensemble.poisson(3, 2, 2).sample(200, seed=0), max_sweeps=2).converged
