import numpy as np
import pytest
from support import flow_capacity

import zmlib as zm

CUCKOO = {
    1: [0.5, 0.9179352767, 0.9767701649, 0.9924383913],
    2: [1.7940237365, 1.9764028279, 1.9964829679, 1.9994487201],
    3: [2.8774628058, 2.9918572178, 2.9993854302, 2.9999554360],
    4: [3.9214790971, 3.9970126256, 3.9998882644, 3.9999962949],
}


@pytest.mark.parametrize("z", CUCKOO)
def test_the_cuckoo_hashing_thresholds(z):
    assert [zm.load_threshold(k, z) for k in (2, 3, 4, 5)] == pytest.approx(CUCKOO[z], abs=1e-9)


def test_a_mixed_threshold_separates_samples():
    threshold, rng = zm.load_threshold({2: 0.5, 4: 0.5}, z=2), np.random.default_rng(0)
    users = np.arange(40_000).repeat(np.tile([2, 4], 20_000))
    for factor, everyone_served in (0.985, True), (1.015, False):
        towers = rng.integers(round(40_000 / (threshold * factor)), size=len(users))
        assert (
            flow_capacity(zm.Network.from_edges(np.column_stack([users, towers]))) == 40_000
        ) == everyone_served


def test_large_towers_fill_completely():
    assert zm.load_threshold(2, 1000) == pytest.approx(1000, rel=1e-10)
    assert zm.load_threshold(2, 10**12) == 10**12


def test_a_single_choice_or_no_slot_has_no_threshold():
    assert zm.load_threshold(1, 3) == zm.load_threshold({1: 0.01, 5: 0.99}, 2) == zm.load_threshold(3, 0) == 0
