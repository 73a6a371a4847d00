"""Tell a graph format from its content, and hand it to its reader."""

import re

from .._links import Links
from .._options import TABLE_OPTIONS, Options
from . import _graphs, _matrix_market, _pajek

_SIGNATURES = {
    "Matrix Market": re.compile(r"\s*%+\s*matrixmarket", re.IGNORECASE),
    "Pajek": re.compile(r"(\s*+[%#].*+)*+\s*\*(vertices|network)\b", re.IGNORECASE),
    "GraphML": re.compile(r"\s*<(\?xml|graphml|!--|!DOCTYPE graphml)"),
    "GML": re.compile(r"(\s*+(#|Creator\b|Version\b).*+)*+\s*graph\s*\["),
}
_SUFFIXES = {".mtx": "Matrix Market", ".paj": "Pajek", ".graphml": "GraphML", ".gml": "GML"}
_FOREIGN = re.compile(
    r'\s*(\{\s*"|\[\s*[\[{"]|<!doctype html|<html|(strict )?(di)?graph\b.*\{)', re.IGNORECASE
)


def read_graph_format(text: str, suffix: str, options: Options) -> Links | None:
    """The links, or None if the text is in no graph format and so may be a table."""
    form = next((form for form, start in _SIGNATURES.items() if start.match(text)), _SUFFIXES.get(suffix))
    if form is None:
        if _FOREIGN.match(text):
            raise ValueError("line 1: this looks like JSON, HTML or DOT. Save the network as CSV or GraphML.")
        return None
    options.refuse(TABLE_OPTIONS, form)
    if form == "Matrix Market":
        return _matrix_market.read_matrix_market(text)
    readers = {"Pajek": _pajek.read_pajek, "GML": _graphs.read_gml, "GraphML": _graphs.read_graphml}
    return readers[form](text, options.directed)
