"""Pajek files: one-mode or two-mode, with arcs, edges, lists of neighbours or a matrix."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from .. import _source
from .._cells import number
from .._links import Links
from ._sides import from_graph

_WORD = re.compile(r'"[^"]*"|\S+')
_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_AFTER_THE_NETWORK = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_TRUNCATED = "The file is truncated or miscounted: fetch it again, or correct it."


@dataclass
class _Section:
    line: int
    keyword: str
    arguments: list[str]
    rows: list[tuple[int, list[str]]] = field(default_factory=list)

    @property
    def last_line(self) -> int:
        return self.rows[-1][0] if self.rows else self.line


def read_pajek(text: str, directed: bool | None) -> Links:
    vertices, *sections = _sections(text)
    sizes = [int(size) for size in vertices.arguments[:2] if size.isdecimal()]
    if not sizes or sizes[-1] > sizes[0]:
        raise ValueError(
            f"line {vertices.line}: write the number of vertices, then of users if there are two modes."
        )
    n, n_users = sizes[0], sizes[1] if len(sizes) == 2 else 0
    _source.check_size(n, _source.MOST_NODES, f"line {vertices.line}: it declares {n:,} nodes")
    start = 0 if any(row[0] == "0" for _, row in vertices.rows) else 1
    ids = range(start, start + n)
    links = [link for section in sections for link in _links(section, ids, n_users)]
    if not links and not any(section.rows for section in sections):
        raise ValueError(
            f"line {[vertices, *sections][-1].last_line}: no links follow the vertices. {_TRUNCATED}"
        )
    if text[-1] != "\n":
        _refuse_cut_line(sections[-1], n)
    labels, sides = _vertices(vertices, ids) if vertices.rows else (ids, [])
    is_user = np.arange(n) < n_users if n_users else np.array(sides) if len(sides) == n else None
    columns = np.array(links, [("tail", np.intp), ("head", np.intp), ("value", float), ("is_edge", bool)])
    tails, heads, values, is_edge = (columns[name] for name in ("tail", "head", "value", "is_edge"))
    graph = Links(labels, labels, tails, heads, values, f"{'two' if n_users else 'one'}-mode Pajek")
    return from_graph(graph, is_edge, is_user, directed)


def _sections(text: str) -> list[_Section]:
    """The section of vertices, then those of links."""
    sections: list[_Section] = []
    in_network = True
    for line, content in enumerate(text.split("\n"), 1):
        row = _WORD.findall(content) if '"' in content else content.split()
        if not row or row[0][0] in "%#":
            continue
        keyword = row[0].lower()
        if keyword == "*network" and sections:
            raise ValueError(f"line {line}: a second network begins. Keep one network in each file.")
        in_network &= keyword not in _AFTER_THE_NETWORK
        if keyword == "*network" or not in_network:
            continue
        if keyword in (_LINK_SECTIONS if sections else ("*vertices",)):
            sections.append(_Section(line, keyword, row[1:]))
        elif sections and keyword[0] != "*":
            sections[-1].rows.append((line, row))
        else:
            expected = "*Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix" if sections else "*Vertices"
            raise ValueError(f"line {line}: {row[0][:60]!r} is out of place. Write {expected} here.")
    if not sections:
        raise ValueError(f"there is no line *Vertices. {_TRUNCATED}")
    return sections


def _index(word: str, ids: range, line: int) -> int:
    if not word.isdecimal() or len(word) > 18 or int(word) not in ids:
        raise ValueError(
            f"line {line}: {word[:60]!r} is not a vertex. Give a number from {ids.start} to {ids.stop - 1}."
        )
    return int(word) - ids.start


def _value(word: str, line: int) -> float:
    if (value := number(word)) is None:
        raise ValueError(f"line {line}: {word[:60]!r} is not a number. Write 0 for no link.")
    return value


def _vertices(section: _Section, ids: range) -> tuple[list[str], list[bool]]:
    """The labels, and for vertices with NetworkX's attribute ``bipartite``, whether each is a user."""
    labels, sides = list(map(str, ids)), {}
    seen = set()
    for line, (word, *rest) in section.rows:
        if (at := _index(word, ids, line)) in seen:
            raise ValueError(
                f"line {line}: the vertex {word} is listed twice. Is a line *Arcs or *Edges missing?"
            )
        seen.add(at)
        if rest and rest[0].count('"') == 1 and rest[0][0] == '"':
            raise ValueError(f"line {line}: a quotation mark is not closed. Close it.")
        if rest:
            labels[at] = rest[0].strip('"').strip() or labels[at]
        if "bipartite" in rest[1:-1]:
            sides[at] = rest[rest.index("bipartite", 1) + 1].strip('"') == "0"
    return labels, [sides[at] for at in sorted(sides)]


def _links(section: _Section, ids: range, n_users: int) -> Iterator[tuple[int, int, float, bool]]:
    """Each link as (tail, head, value, whether it has no direction)."""
    if section.keyword == "*matrix":
        yield from _matrix(section, len(ids), n_users)
        return
    is_edge, is_list = section.keyword.startswith("*edges"), section.keyword.endswith("list")
    declared = "".join(section.arguments[:1])
    if not is_list and declared.isdecimal() and len(section.rows) < int(declared):
        raise ValueError(
            f"line {section.last_line}: only {len(section.rows):,} of {int(declared):,} links are here. "
            + _TRUNCATED
        )
    for line, (first, *rest) in section.rows:
        if not rest and not is_list:
            raise ValueError(f"line {line}: the link has only one end. {_TRUNCATED}")
        tail = _index(first, ids, line)
        valued = not is_list and len(rest) > 1 and (not rest[1].isalpha() or rest[1].lower() == "nan")
        for word in rest if is_list else rest[:1]:
            yield tail, _index(word, ids, line), _value(rest[1], line) if valued else 1.0, is_edge


def _matrix(section: _Section, n: int, n_users: int) -> Iterator[tuple[int, int, float, bool]]:
    cells = [(line, word) for line, row in section.rows for word in row]
    height, width = (n_users, n - n_users) if n_users and len(cells) != n * n else (n, n)
    if len(cells) != height * width:
        raise ValueError(
            f"line {section.last_line}: a {height} × {width} matrix cannot have {len(cells):,} entries. "
            + _TRUNCATED
        )
    for at, (line, word) in enumerate(cells):
        if word != "0":
            yield at // width, n - width + at % width, _value(word, line), False


def _refuse_cut_line(section: _Section, n: int) -> None:
    """With no final line break, the last line must show by its form that it is whole."""
    if section.keyword == "*matrix" or not section.rows:
        return
    line, last = section.rows[-1]
    is_list = section.keyword.endswith("list")
    if not is_list and len(section.rows) > 1 and all(len(last) < len(row) for _, row in section.rows[:-1]):
        raise ValueError(f"line {line}: the last line is shorter than the others. {_TRUNCATED}")
    if is_list or len(last) == 2:
        _source.refuse_cut_number(int(last[-1]), n, line)
