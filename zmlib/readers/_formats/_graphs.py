"""GML and GraphML, parsed by NetworkX."""

import re
import warnings
from typing import Any

import numpy as np

from ..._support import Mask
from .._cells import number
from .._links import Links
from .._source import tidy
from ._sides import from_graph

_IS_USER = {"0": True, "0.0": True, "false": True, "1": False, "1.0": False, "true": False}


def read_gml(text: str, directed: bool | None) -> Links:
    import networkx as nx

    # NetworkX refuses a repeated link unless the graph says that it may have some.
    text = re.sub(r"^[^#\n\"]*?\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1, flags=re.MULTILINE)
    graph = _parsed("GML", lambda: nx.parse_gml(text.split("\n"), label=None))
    return _links(graph, True, "GML", directed)


def read_graphml(text: str, directed: bool | None) -> Links:
    import networkx as nx

    if "<!ENTITY" in text:
        raise ValueError("the file defines XML entities, which can unpack without end. Remove its DOCTYPE.")
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        raise ValueError("the file holds several graphs, or nested ones. Keep one flat graph in each file.")
    graph = _parsed("GraphML", lambda: nx.parse_graphml(text.strip(), force_multigraph=True))
    # igraph, Gephi and yEd number the nodes, and keep the names in an attribute.
    return _links(graph, all(re.fullmatch(r"n?\d+", node) for node in graph), "GraphML", directed)


def _parsed(form: str, parse: Any) -> Any:
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            return parse()
    except Exception as error:  # on broken input NetworkX raises errors of many kinds
        place = re.search(r"(?:at \(|line )(\d+)", str(error))
        raise ValueError(
            f"{f'line {place[1]}: ' if place else ''}the {form} is truncated or broken ({str(error)[:200]}). "
            "Correct it, or export it again."
        ) from None


def _links(graph: Any, numbered: bool, form: str, directed: bool | None) -> Links:
    nodes = {node: graph.graph.get("node_default", {}) | data for node, data in graph.nodes(data=True)}
    names = (data.get("label", data.get("name", node)) if numbered else node for node, data in nodes.items())
    labels = [tidy(str(name)).strip() for name in names]
    index = dict(zip(nodes, range(len(nodes))))
    ends, values = [], []
    for tail, head, data in graph.edges(data=True):
        data = graph.graph.get("edge_default", {}) | data
        value = data.get("weight", data.get("value", 1))
        if number(str(value)) is None:
            link = f"{labels[index[tail]]!r}–{labels[index[head]]!r}"
            raise ValueError(f"the link {link} has the weight {value!r}. Give a number, or no weight.")
        ends.append((index[tail], index[head]))
        values.append(number(str(value)))
    tails, heads = np.array(ends, np.intp).reshape(-1, 2).T
    links = Links(labels, labels, tails, heads, np.array(values, float), form, graph.is_directed())
    is_user = None if directed else _sides(list(nodes.values()), labels)
    return from_graph(links, np.full(len(ends), not graph.is_directed()), is_user, directed)


def _sides(nodes: list[dict[str, Any]], labels: list[str]) -> Mask | None:
    """NetworkX marks the users with ``bipartite`` 0, and igraph with ``type`` false."""
    for key in "bipartite", "type":
        sides = [_IS_USER.get(str(data.get(key)).lower()) for data in nodes]
        if None not in sides and (key == "bipartite" or len(set(sides)) == 2):
            return np.array(sides, bool)
        if key == "bipartite" and any(key in data for data in nodes):
            raise ValueError(
                f"the side of the node {labels[sides.index(None)]!r} cannot be known. "
                "Set its attribute 'bipartite' to 0 (user) or 1 (tower)."
            )
    return None
