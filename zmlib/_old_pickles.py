"""A pickle names the module of each class, so the modules that have moved keep their old names too."""

import importlib
import sys

_MOVED = {
    "zmlib._checks": "zmlib._support._checks",
    "zmlib._network": "zmlib._model._network",
    "zmlib._gibbs": "zmlib._model._gibbs",
    "zmlib._energy": "zmlib._model._energy",
    "zmlib._control": "zmlib._analysis._control",
    "zmlib._counting": "zmlib._analysis._counting",
    "zmlib._explain": "zmlib._analysis._explain",
    "zmlib._leaves": "zmlib._analysis._leaves",
    "zmlib._sweep": "zmlib._analysis._sweep",
    "zmlib._thresholds": "zmlib._analysis._thresholds",
}

sys.modules.update({old: importlib.import_module(new) for old, new in _MOVED.items()})
