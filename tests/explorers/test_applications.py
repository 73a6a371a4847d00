import numpy as np
import pytest
from scipy import stats

import zmlib as zm
from zmlib.explorers._applications import _core_and_unserved


@pytest.mark.parametrize(("k", "z"), [(2, 1), (3, 1), (2, 4), (5, 4)])
def test_the_curves_of_load_are_the_ensembles_and_the_jump_is_upright(k, z):
    def theory(filling):
        ens = zm.Ensemble({k: 1}, stats.poisson(k * filling * z), z)
        return max(s.w[2] * s.w_hat[2] for s in ens.solutions()), 1 - ens.solve().capacity_density

    curves = _core_and_unserved(k, z)
    fillings = curves[0]
    assert fillings[1] == fillings[2] and fillings[-1] > 1.2
    for filling, *values in curves.T[50::400]:
        assert np.allclose(values, theory(filling), atol=1e-8)
    assert theory(fillings[1] - 1e-3)[0] == 0 < theory(fillings[1] + 1e-3)[0]
