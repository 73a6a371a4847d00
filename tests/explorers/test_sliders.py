import itertools

import matplotlib.pyplot as plt
import pytest

from zmlib import explorers
from zmlib.explorers import _explorer

pytestmark = pytest.mark.usefixtures("shown")


EXPLORERS = [name for name in explorers.__all__ if isinstance(getattr(explorers, name), explorers.Explorer)]


@pytest.mark.parametrize("name", EXPLORERS)
def test_every_corner_gives_a_figure_or_a_reason(name, shown, capsys):
    explorer = getattr(explorers, name)
    for corner in itertools.product(
        *(
            getattr(control, "options", None) or (control.least, control.most)
            for control in explorer._controls.values()
        )
    ):
        shown.clear()
        explorer.show(**dict(zip(explorer._controls, corner)))
        said = capsys.readouterr().out
        assert (len(shown), said) == (1, "") or (not shown and said.startswith("No such ensemble: ")), corner


@pytest.mark.parametrize("name", EXPLORERS)
def test_a_slider_changes_the_picture_and_an_old_setting_is_not_drawn_again(name, monkeypatch):
    pictures = []
    monkeypatch.setattr(_explorer, "display", lambda image: pictures.append(image.data))
    slider = getattr(explorers, name).widget().children[0].children[0]
    start = slider.value
    slider.value = slider.max
    slider.value = start
    first, second, third = pictures
    assert first != second and third is first and not plt.get_fignums()


def test_an_impossible_ensemble_gets_a_sentence(capsys):
    explorers.fixed_points.show(mean_degree=0.5)
    assert "every tower has at least z = 2 links" in capsys.readouterr().out
