import numpy as np
from hypothesis import given
from support import networks

import zmlib as zm


@given(networks(9, 5))
def test_the_core_is_where_the_start_zero_leaves_both_fields_at_zero(net):
    cold = zm.zero_temperature_bp(net, start=0)
    assert np.array_equal(zm.leaf_removal_core(net), (cold.h == 0) & (cold.h_hat == 0))
