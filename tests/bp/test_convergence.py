"""Networks on which sweeps stall, because perfectly matched loops hardly feel the rest."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import networks, real_data

import zmlib as zm
from zmlib.bp import Side, _newton
from zmlib.bp._slopes import HalfSweep


def near_critical(seed):
    return zm.Ensemble.erdos_renyi(np.e, 1, z=1).sample(500, seed)


def assert_solves_the_equations_at_z_1(warm):
    """Each reply is 1 / (ε + the sum of the other odds), summed here afresh."""
    beta, links = warm.beta, warm.network.links
    for nodes, heard, sent in (links[:, 0], warm.h_hat, warm.h), (links[:, 1], warm.h, warm.h_hat):
        others = (nodes[:, None] == nodes) & ~np.eye(len(nodes), dtype=bool)
        assert sent == pytest.approx(-np.log(np.exp(-beta) + others @ np.exp(beta * heard)) / beta, abs=3e-11)


@pytest.mark.parametrize(("seed", "beta"), [(13, 23), (21, 31), (110, 20), (132, 17)])
def test_near_critical_networks_converge(seed, beta):
    warm = zm.belief_propagation(near_critical(seed), beta)
    assert warm.converged and warm.sweeps < 800
    assert_solves_the_equations_at_z_1(warm)


@pytest.mark.parametrize(
    ("name", "beta"), [("p2p-Gnutella04.txt", 20), ("p2p-Gnutella04.txt", 26), ("zenios.mtx", 10)]
)
def test_real_networks_converge(name, beta):
    net = zm.read(real_data(name), z=1)
    warm = zm.belief_propagation(net, beta)
    assert warm.converged and warm.sweeps < 500
    assert warm.capacity == pytest.approx(zm.max_matching(net).capacity, abs=0.01)


@pytest.mark.parametrize("beta", [300, 1e6])
def test_a_start_that_is_far_away_at_a_large_beta(beta):
    net = zm.Ensemble.poisson(3, 2, z=2).sample(200, seed=0)
    cold = zm.belief_propagation(net, beta, start=np.random.default_rng(0).uniform(-1, 1, net.n_links))
    assert cold.converged and cold.sweeps < 1500
    assert cold.entropy == pytest.approx(zm.ground_state_entropy(net), abs=1e-4)


def test_sweeps_go_on_where_newtons_method_would_cost_too_much(monkeypatch):
    net = near_critical(13)
    expected = zm.belief_propagation(net, 4)
    monkeypatch.setattr(_newton, "_PATIENCE", 1)  # so the sweeps seem to stall at once
    monkeypatch.setattr(_newton, "_MOST_WORK", 0)
    monkeypatch.delattr(_newton, "_solve")
    warm = zm.belief_propagation(net, 4)
    assert warm.converged and warm.sweeps > expected.sweeps
    assert warm.marginals == pytest.approx(expected.marginals, abs=1e-8)


@settings(max_examples=40)
@given(networks(), st.integers(0, 99))
def test_slopes_equal_finite_differences(net, seed):
    sent, tolls = np.random.default_rng(seed).normal(0, 2, (2, net.n_links))
    towers = HalfSweep(Side(net.links[:, 1], net.z), np.full(net.n_towers, -1.0), tolls)
    links = np.flatnonzero(net.z[net.links[:, 1]] > 0)
    slopes = towers.slopes(sent, links).toarray()
    for column, nudge in zip(slopes.T, 1e-5 * np.eye(net.n_links)):
        rise = towers.reply(sent + nudge)[links] - towers.reply(sent - nudge)[links]
        assert column == pytest.approx(rise / 2e-5, abs=1e-8)
