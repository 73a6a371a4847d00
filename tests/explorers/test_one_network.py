from itertools import islice

import numpy as np
import pytest
from scipy.special import expit

import zmlib as zm
from zmlib.examples import village
from zmlib.explorers._one_network import _plain_sweeps


@pytest.mark.parametrize("beta", [0.5, 2.0, 5.0])
@pytest.mark.parametrize(("z", "needed"), [(1, 4), (2, 3), (3, 2)])
def test_the_tree_needs_as_many_sweeps_as_chapter_2_says(z, needed, beta):
    exact = zm.gibbs(village(z), beta).marginals
    steps = islice(_plain_sweeps(village(z), beta), needed)
    errors = [abs(expit(beta * (h + h_hat)) - exact).max() for h, h_hat in steps]
    assert errors[-2] > 1e-3 and errors[-1] < 1e-14


def test_the_second_sweep_gives_the_messages_that_chapter_2_works_by_hand():
    _, (h, h_hat) = islice(_plain_sweeps(village(), np.log(2)), 2)
    assert (2 ** h[3], 2 ** h_hat[3]) == pytest.approx((90 / 161, 26 / 61))
