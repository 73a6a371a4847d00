"""Questions that the solvers answer together: explanations, counts, thresholds, control, sweeps, plans."""

from ._answer import Answer, find_answer
from ._answer_files import assignment_rows, save_answer
from ._answer_words import advice_on, answer_in_words, levels_in_words
from ._control import driver_nodes
from ._counting import GroundState, ground_state, ground_state_entropy
from ._explain import Explanation, OverloadedGroup, explain, explanation_in_words
from ._leaves import leaf_removal_core
from ._sweep import sweep
from ._table import Sweep
from ._thresholds import load_threshold

__all__ = [
    "Answer",
    "find_answer",
    "assignment_rows",
    "save_answer",
    "advice_on",
    "answer_in_words",
    "levels_in_words",
    "Explanation",
    "GroundState",
    "OverloadedGroup",
    "Sweep",
    "driver_nodes",
    "explain",
    "explanation_in_words",
    "ground_state",
    "ground_state_entropy",
    "leaf_removal_core",
    "load_threshold",
    "sweep",
]
