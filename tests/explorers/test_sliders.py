import itertools

import numpy as np
import pytest

from zmlib import explorers

pytestmark = pytest.mark.usefixtures("shown")


EXPLORERS = [name for name in explorers.__all__ if isinstance(getattr(explorers, name), explorers.Explorer)]


@pytest.mark.parametrize("name", EXPLORERS)
def test_every_corner_gives_a_figure_or_a_reason(name, shown, capsys):
    explorer = getattr(explorers, name)
    for corner in itertools.product(*(control.ends() for control in explorer._controls.values())):
        shown.clear()
        explorer.show(**dict(zip(explorer._controls, corner)))
        said = capsys.readouterr().out
        assert (len(shown), said) == (1, "") or (not shown and said.startswith("No such ensemble: ")), corner


@pytest.mark.parametrize("name", EXPLORERS)
def test_moving_a_slider_changes_the_picture(name, shown):
    slider = getattr(explorers, name).widget().children[0].children[0]
    slider.value = slider.max
    assert len(shown) == 2 and not np.array_equal(*shown)


def test_an_impossible_ensemble_gets_a_sentence(capsys):
    explorers.fixed_points.show(mean_degree=0.5)
    assert "every tower has at least z = 2 links" in capsys.readouterr().out
