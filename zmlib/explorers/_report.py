"""What the physics has to say about one network."""

import matplotlib.pyplot as plt
from IPython.display import display

from .._analysis import explain
from .._model import Network
from ..bp import belief_propagation
from ..ensemble import Ensemble
from ..plots import draw_network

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
