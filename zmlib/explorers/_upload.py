"""Everything that zmlib has to say about one network, and a widget to bring one in."""

import tempfile
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import matplotlib.pyplot as plt
from IPython.display import display

from .._analysis import explain
from .._model import Network
from ..bp import belief_propagation
from ..ensemble import Ensemble
from ..plots import draw_network
from ..readers import read_and_describe
from ._explorer import Panel

_BETA = 5
_MOST_WORK = 2_000_000  # links times slots: beyond this, BP would keep the reader waiting


def report(net: Network) -> None:
    """Show the optimum, its explanation, BP's marginals, and the ensemble's prediction."""
    why = explain(net)
    display(why)
    if not net.n_links:
        return
    predicted = Ensemble.from_network(net).solve().capacity_density * net.n_users
    print(f"Random networks with the same degrees serve {predicted:,.1f}.")
    draw_network(why.matching).set_title("one optimum")
    if net.tower_degrees @ (net.z * (net.z < net.tower_degrees)) > _MOST_WORK:
        print("This network is large: for its marginals, call belief_propagation yourself.")
    else:
        warm = belief_propagation(net, _BETA, tol=1e-6)
        print(f"Belief propagation at β = {_BETA} serves {warm.capacity:,.1f} on average.")
        draw_network(warm).set_title(f"BP's marginals at β = {_BETA}")
    plt.show()


def report_on_upload(
    network: Any, capacities: Any, z: int, ignore: str, min_value: str, **options: Any
) -> None:
    if not network:
        print("Choose a network file. It is read by this notebook's kernel, and no copy is kept.")
        return
    with tempfile.TemporaryDirectory() as folder:
        try:
            net, how = read_and_describe(
                _saved(network[0], Path(folder, "network")),
                _saved(capacities[0], Path(folder, "capacities")) if capacities else z,
                ignore_columns=[name.strip() for name in ignore.split(",") if name.strip()] or None,
                min_value=_number(min_value),
                **{name: value for name, value in options.items() if value != ""},
            )
        except (ValueError, TypeError, OSError) as error:
            print(error)
            return
    print(how)
    report(net)


def _number(text: str) -> float | None:
    try:
        return float(text.replace(",", ".")) if text.strip() else None
    except ValueError:
        raise ValueError(f"min_value is {text!r}: type a number, or leave it empty.") from None


def _saved(file: Any, folder: Path) -> Path:
    folder.mkdir()
    path = folder / Path(file["name"]).name
    path.write_bytes(file["content"])
    return path


def upload() -> Any:
    """A widget that reads an uploaded file, with the options of ``read``, and shows its ``report``."""
    style = {"description_width": "8em"}

    def menu(name: str, *options: Any) -> Any:
        return widgets.Dropdown(
            options=[("automatic", None), *((str(o), o) for o in options)], description=name, style=style
        )

    def text(name: str) -> Any:
        return widgets.Text(description=name, continuous_update=False, style=style)

    controls = {
        "network": widgets.FileUpload(description="network"),
        "capacities": widgets.FileUpload(description="capacities"),
        "z": widgets.BoundedIntText(2, min=0, max=10**9, description="or one z", style=style),
        "layout": menu("layout", "edges", "matrix", "choices"),
        "header": menu("header", True, False),
        "directed": menu("directed", True, False),
        "user_column": text("user_column"),
        "tower_column": text("tower_column"),
        "ignore": text("ignore_columns"),
        "min_value": text("min_value"),
        "sheet": text("sheet"),
        "encoding": text("encoding"),
        "transpose": widgets.Checkbox(description="transpose"),
    }
    rows = widgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"})
    return Panel([rows, widgets.interactive_output(report_on_upload, controls)])
