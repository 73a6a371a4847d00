import io

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgb

import zmlib as zm
from zmlib import plots
from zmlib.examples import town, village

pytestmark = pytest.mark.usefixtures("shown")

ENSEMBLE, XY = zm.Ensemble.poisson(3, 2, 2), town(60, 9)
CURVES = [zm.Ensemble.poisson(k, ratio, 2) for ratio in (1, 3) for k in (2, 3, 4)]
TABLE = zm.sweep(CURVES, 60, 2, message_passing=True, progress=False)
COLD = zm.zero_temperature_bp(village())
FIGURES = {
    "capacity": lambda **kw: plots.plot_capacity(TABLE, **kw),
    "scalar map": lambda **kw: plots.plot_scalar_map(ENSEMBLE, **kw),
    "cover": lambda **kw: plots.plot_cover_density(ENSEMBLE, **kw),
    "network": lambda **kw: plots.draw_network(zm.gibbs(village(), 1), **kw),
    "summary": lambda **kw: plots.draw_network(zm.max_matching(ENSEMBLE.sample(2000, seed=0)), **kw),
    "fields": lambda **kw: plots.draw_fields(village(), COLD.h, COLD.h_hat, **kw),
    "map": lambda **kw: plots.draw_map(zm.Network.from_positions(*XY, 0.25, 5), *XY, **kw),
}
COLUMN = (3.4, 2.8)


def by_style(draw):
    with plt.rc_context({"figure.figsize": COLUMN, "font.size": 8, "lines.markersize": 4}):
        return draw()


def on_plain_axes(draw):
    return draw(ax=plt.subplots(figsize=COLUMN)[1])


def resized(draw):
    ax = draw()
    ax.figure.set_size_inches(COLUMN)
    return ax


def pixels(ax):
    ax.figure.canvas.draw()
    return np.array(ax.figure.canvas.buffer_rgba())[..., :3]


def shows(picture, colour):
    return (abs(picture - 255 * np.array(to_rgb(colour))).max(axis=2) < 8).any()


@pytest.mark.parametrize("narrow", [by_style, on_plain_axes, resized])
@pytest.mark.parametrize("name", FIGURES)
def test_one_column_clips_nothing_and_the_legend_covers_nothing(name, narrow):
    ax = narrow(FIGURES[name])
    picture, legend = pixels(ax), ax.get_legend().get_window_extent()
    assert tuple(ax.figure.get_size_inches()) == COLUMN
    assert all((edge == 255).all() for edge in (picture[0], picture[-1], picture[:, 0], picture[:, -1]))
    for box in legend, ax.yaxis.label.get_window_extent(), *(text.get_window_extent() for text in ax.texts):
        assert not ax.axison or ax.figure.bbox.contains(*box.min) and ax.figure.bbox.contains(*box.max)
    assert ax.figure.bbox.contains(*legend.min) and ax.figure.bbox.contains(*legend.max)
    assert not legend.overlaps(ax.bbox)
    assert not (ax.axison and legend.overlaps(ax.xaxis.label.get_window_extent()))


@pytest.mark.parametrize("narrow", [by_style, on_plain_axes])
def test_long_names_stay_on_the_page(narrow):
    net = zm.Network.from_edges(
        [(f"{i} is a user with a long name", "a tower with a long name") for i in (1, 2)]
    )
    ax = narrow(lambda **kw: plots.draw_network(net, **kw))
    pixels(ax)
    for box in (text.get_window_extent() for text in ax.texts):
        assert ax.figure.bbox.contains(*box.min) and ax.figure.bbox.contains(*box.max)


@pytest.mark.parametrize("name", FIGURES)
def test_a_colour_reaches_the_page_and_no_setting_changes(name):
    plt.figure()  # choosing a backend is a setting too
    before = dict(mpl.rcParams)
    ax = FIGURES[name](color="lime", linewidth=3, legend=False)
    assert shows(pixels(ax), "lime") and ax.get_legend() is None
    assert dict(mpl.rcParams) == before


@pytest.mark.parametrize(
    ("name", "part", "usual"),
    [
        ("capacity", "exact_kw", plots.EXACT),
        ("capacity", "bp_kw", plots.BP),
        ("cover", "true_kw", plots.EXACT),
        ("network", "tower_kw", plots.TOWERS),
        ("fields", "user_kw", plots.USERS),
        ("map", "tower_kw", plots.TOWERS),
    ],
)
def test_one_part_can_be_recoloured_with_its_key(name, part, usual):
    picture = pixels(FIGURES[name](**{part: {"c": "lime", "ms": 8}}))
    assert shows(picture, "lime") and not shows(picture, usual)


def test_a_style_sets_sizes_and_a_keyword_wins_over_it():
    with plt.style.context(
        ["dark_background", {"lines.linewidth": 3, "legend.fontsize": 5, "xtick.top": True}]
    ):
        ax = plots.plot_capacity(TABLE, exact_kw={"ms": 2})
    theory, _, exact = ax.lines[:3]
    assert (theory.get_linewidth(), theory.get_color(), exact.get_markersize()) == (2, "white", 2)
    assert ax.get_legend().get_texts()[0].get_fontsize() == 5
    assert ax.spines["top"].get_visible() and not ax.spines["right"].get_visible()


def test_the_legend_can_be_placed_saved_and_removed():
    inside = plots.plot_scalar_map(ENSEMBLE, legend={"loc": "upper left"})
    assert inside.bbox.contains(*inside.get_legend().get_window_extent().min)
    ax = plots.plot_scalar_map(ENSEMBLE, legend={"title": "fixed points"})
    ax.figure.savefig(io.BytesIO(), format="svg", bbox_inches="tight")
    ax.get_legend().remove()
    assert ax.get_legend() is None


def test_a_misspelt_keyword_is_not_ignored():
    with pytest.raises(AttributeError, match="colour"):
        plots.plot_scalar_map(ENSEMBLE, colour="red")
