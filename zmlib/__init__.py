"""The statistical mechanics of bipartite z-matchings, after Kreačić and Bianconi, EPL 126, 28001 (2019)."""

from . import _old_pickles as _old_pickles
from ._analysis import (
    Explanation,
    GroundState,
    OverloadedGroup,
    Sweep,
    driver_nodes,
    explain,
    ground_state,
    ground_state_entropy,
    leaf_removal_core,
    load_threshold,
    sweep,
)
from ._model import GibbsMeasure, Network, capacity, energy, gibbs
from ._monte_carlo import MonteCarloRun, monte_carlo
from ._support import ConvergenceWarning
from .bp import Beliefs, GroundFields, belief_propagation, zero_temperature_bp, zero_temperature_sweep
from .ensemble import Ensemble, Solution, WarmSolution
from .exact import Allocation, Cover, Matching, allocate, max_matching
from .readers import ReadWarning, read

__all__ = [
    "Allocation",
    "Beliefs",
    "ConvergenceWarning",
    "Cover",
    "Ensemble",
    "Explanation",
    "GibbsMeasure",
    "GroundFields",
    "GroundState",
    "Matching",
    "MonteCarloRun",
    "Network",
    "OverloadedGroup",
    "ReadWarning",
    "Solution",
    "Sweep",
    "WarmSolution",
    "allocate",
    "belief_propagation",
    "capacity",
    "driver_nodes",
    "energy",
    "explain",
    "gibbs",
    "ground_state",
    "ground_state_entropy",
    "leaf_removal_core",
    "load_threshold",
    "max_matching",
    "monte_carlo",
    "read",
    "sweep",
    "zero_temperature_bp",
    "zero_temperature_sweep",
]
