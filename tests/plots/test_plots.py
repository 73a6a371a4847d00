import warnings

import matplotlib.pyplot as plt
import pytest

import zmlib as zm
from zmlib import plots
from zmlib.examples import town, village

pytestmark = pytest.mark.usefixtures("shown")


@pytest.mark.parametrize(
    ("n_users", "texts", "bars"), [(0, 0, False), (20, 30, False), (100, 0, False), (2000, 0, True)]
)
def test_a_drawing_sheds_labels_and_then_summarises(n_users, texts, bars):
    best = zm.max_matching(zm.Ensemble.poisson(2, 2, z=2).sample(n_users, seed=0))
    ax = plots.draw_network(best)
    plt.show()
    assert (len(ax.texts), bool(ax.patches)) == (texts, bars)
    if bars:
        assert sum(bar.get_height() for bar in ax.patches) == n_users + best.capacity


def test_labels_are_not_read_as_mathematics(shown):
    with warnings.catch_warnings(action="error"):
        plots.draw_network(zm.Network.from_edges([(r"$\oops{$", "x" * 500)]))
        plt.show()
    assert len(shown) == 1


def test_plots_return_the_axes_they_are_given():
    ax, net, ens, xy = plots.new_axes(), village(), zm.Ensemble.poisson(3, 2, 2), town(30, 5)
    cold = zm.zero_temperature_bp(net)
    assert plots.draw_network(net, ax) is plots.draw_fields(net, cold.h, cold.h_hat, ax) is ax
    assert plots.draw_map(zm.Network.from_positions(*xy, 0.3), *xy, ax) is ax
    assert plots.plot_scalar_map(ens, ax) is plots.plot_cover_density(ens, ax) is ax
    assert plots.plot_capacity(zm.sweep([ens], 50, 2, progress=False), ax=ax) is ax


@pytest.mark.parametrize("n_users", [10, 2000])
def test_a_plan_is_drawn_with_its_links_in_use(n_users):
    plan = zm.allocate(zm.Ensemble.poisson(3, 1, z=3).sample(n_users, seed=0), demand=2)
    ax = plots.draw_network(plan)
    if ax.patches:
        assert sum(bar.get_height() for bar in ax.patches) == 2 * n_users - len(plan.unserved)
    else:
        assert [width > 0 for width in ax.collections[-1].get_linewidths()] == plan.configuration.tolist()
