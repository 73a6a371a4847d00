"""A table with one link in each row."""

import re
from dataclasses import replace
from itertools import compress

import numpy as np

from ..._model import Labels, numbered
from ..._support import Floats
from .. import _source
from .._cells import NAME_WORDS, TOWER_WORDS, USER_WORDS, VALUE_WORDS, is_choice, number, words
from .._links import Links
from .._options import Options
from ._grids import entries, refuse_blank_users
from ._layout import headed, is_numeric
from ._table import Table


def read_edges(table: Table, columns: list[int], options: Options) -> Links:
    user, tower = _ends(table, columns, options)
    if min(map(len, table.rows)) <= max(user, tower):
        at = next(at for at, row in enumerate(table.rows) if len(row) <= max(user, tower))
        raise ValueError(
            f"line {table.lines[at]}: {' '.join(table.rows[at])[:60]!r} has too few cells for a link in "
            f"{table.form}. Complete the line, or put # before it."
        )
    _refuse_spilt_cells(table, options)
    users, towers = table.column(user), table.column(tower)
    refuse_blank_users(table, users)
    valued = _value_column(table, [at for at in columns if at not in (user, tower)], options)
    values = None if valued is None else _values(table, valued, towers, options)
    rows, user_labels = numbered(users, None, "user")
    if "" in towers:  # a user with no tower, as ``Matching.to_csv`` writes it
        linked = np.array(list(map(bool, towers)))
        towers, rows = list(compress(towers, towers)), rows[linked]
        values = None if values is None else values[linked]
    places, tower_labels = numbered(towers, None, "tower")
    if table.names == ("user", "tower"):
        user_labels, tower_labels = _unescaped(user_labels), _unescaped(tower_labels)
    if options.layout is None and options.tower_column is None:
        _refuse_lists(table, tower, tower_labels)
    links = _as_declared(Links(user_labels, tower_labels, rows, places, values, ""), table, options)
    named = options.user_column is not None or options.tower_column is not None
    if named and (links.directed or options.directed):  # the users are the heads of the arcs
        links, user, tower = links.transposed(), tower, user
    how = f"an edge list, from {table.called(user)} to {table.called(tower)}"
    return replace(links, how=how if valued is None else f"{how}, with values in {table.called(valued)}")


def declared_kind(table: Table) -> str | None:
    """What the comments of KONECT or SNAP call the network: "bip", "sym" or "asym"."""
    for comment in table.comments[:10]:
        if konect := re.match(r"%\s*(bip|sym|asym)\b", comment):
            return konect[1]
        if snap := re.match(r"#\s*(un)?directed graph", comment, re.IGNORECASE):
            return "sym" if snap[1] else "asym"
    return "asym" if any(re.match(r"#\s*FromNodeId", line) for line in table.comments[:10]) else None


def _ends(table: Table, columns: list[int], options: Options) -> tuple[int, int]:
    """The columns of the users and of the towers: as given, else as headed, else the first two."""
    given = [None if at is None else table.find(at) for at in (options.user_column, options.tower_column)]
    free = [at for at in columns if at not in given]
    users = [given[0]] if given[0] is not None else headed(table, free, USER_WORDS)
    towers = [given[1]] if given[1] is not None else headed(table, free, TOWER_WORDS)
    towers = towers or [at for at in free if is_choice(table.name(at))]
    if not users and towers and len(free) > 2:
        users = headed(table, [at for at in free if at not in towers], NAME_WORDS)
    users = users or [at for at in free if at not in towers][:1]
    rest = [at for at in free if at not in users]
    # Among several headed columns of text, the place alone does not say which holds the towers.
    in_doubt = [at for at in rest[1:] if table.name(at) and any(map(str.isalpha, "".join(table.sample[at])))]
    towers = towers or rest[:1] + ([] if options.layout or not table.names else in_doubt)
    if len(users) == len(towers) == 1 and users != towers:
        plain = words(table.name(towers[0])) & {"tower", "target", "to"}
        if users < towers or plain or given != [None, None] or len(columns) > 2:
            return users[0], towers[0]
    raise ValueError(
        "it is not clear which column holds the users and which the towers. "
        "Name two different columns with user_column=... and tower_column=..."
    )


def _refuse_spilt_cells(table: Table, options: Options) -> None:
    """An unquoted separator inside a label shifts the rest of its row."""
    usual = len(table.names) or sorted(map(len, table.rows[:101]))[len(table.rows[:101]) // 2]
    if table.width <= usual or (options.layout and not table.names):
        return
    for row, line in zip(table.rows, table.lines):
        if any(row[usual:]) and not (
            is_numeric([cell for cell in row[2:] if cell]) and table.separator == " "
        ):
            raise ValueError(
                f"line {line}: there are {len(row)} cells where {usual} are expected. Put quotes round a "
                'label that holds the separator, or give layout="choices" if these are more towers.'
            )


def _refuse_lists(table: Table, column: int, towers: Labels) -> None:
    """Forms put several answers in one cell, as "north; south"."""
    known = set(towers)
    for tower in map(str, towers[:1000]):
        parts = {part.strip() for part in re.split("[;,|]", tower)}
        if len(parts) > 1 and parts <= known:
            raise ValueError(
                f"line {table.lines[table.column(column).index(tower)]}: {tower[:60]!r} looks like several "
                'towers. Put each in its own cell, or give layout="edges" if it is one name.'
            )


def _value_column(table: Table, extra: list[int], options: Options) -> int | None:
    if not table.names:
        has_numbers = extra and any(number(cell) is not None for cell in table.sample[extra[0]])
        return extra[0] if has_numbers else None
    named = [at for at in extra if words(table.name(at)) & VALUE_WORDS]
    numeric = [at for at in extra if table.name(at) and table.sample[at] and is_numeric(table.sample[at])]
    if options.min_value is None:
        named = [at for at in named if any(number(cell) is not None for cell in table.sample[at])]
    candidates = named or numeric
    if len(named) == 1 or (options.min_value is not None and len(candidates) == 1):
        return candidates[0]
    if options.min_value is not None and candidates:
        raise ValueError(
            f"min_value=... could apply to {' or to '.join(map(table.called, candidates))}. "
            "Leave out all but one with ignore_columns=..."
        )
    for at in candidates if named or len(extra) == 1 else ():
        if zeros := [line for line, cell in zip(table.lines, table.column(at)) if number(cell) == 0]:
            raise ValueError(
                f"line {zeros[0]}: the 0 in {table.called(at)} may mean that there is no link. If so, give "
                f'min_value=...; if not, give ignore_columns=["{table.name(at)}"].'
            )
    return None


def _values(table: Table, at: int, towers: list[str], options: Options) -> Floats:
    cells = table.column(at)
    if options.min_value is None:  # only a 0 matters, so a missing value does no harm
        zeros = {cell for cell in set(cells) if number(cell) == 0}
        return np.array([cell not in zeros for cell in cells], float)
    for cell, tower, line in zip(cells, towers, table.lines):
        if tower and not cell:
            raise ValueError(f"line {line}: the link has no value to compare with min_value=...: add one.")
    return entries(table, cells, 1, options)


def _unescaped(labels: Labels) -> Labels:
    """Undo the apostrophe with which ``Matching.to_csv`` keeps a label from being a formula."""
    plain = tuple(label[1:] if label[:2] in ("'=", "'+", "'-", "'@") else label for label in map(str, labels))
    return plain if len(set(plain)) == len(plain) else labels


def _as_declared(links: Links, table: Table, options: Options) -> Links:
    """Hold the links to what the comments of KONECT or SNAP say about them."""
    kind = declared_kind(table)
    sizes = kind and re.fullmatch(r"%\s*(\d+)\s+(\d+)\s+(\d+)", "".join(table.comments[1:2]))
    if sizes:
        n_links, *sides = map(int, sizes.groups())
        _source.check_size(max(sides), _source.MOST_NODES, f"line 2: it declares {max(sides):,} nodes")
        if len(table.rows) < n_links:
            raise ValueError(
                f"line {table.lines[-1]}: the file ends after {len(table.rows):,} of the {n_links:,} links "
                "that it declares. It is truncated: fetch it again."
            )
        users, towers = map(_with_isolated, (links.row_labels, links.column_labels), sides)
        links = replace(links, row_labels=users, column_labels=towers)
    if kind == "bip" and options.directed:
        raise ValueError(
            "line 1: the file declares two sides, so directed=True does not apply: leave it out."
        )
    if kind == "sym" and options.directed is None:
        raise ValueError(
            "the file declares an undirected network with no sides. Give directed=True to read each edge "
            "as two arcs, or directed=False to take the first column as the users."
        )
    if kind == "sym" and options.directed:
        return links.as_arcs().mirrored(links.rows >= 0)
    return replace(links, directed=kind == "asym" and options.directed is None)


def _with_isolated(labels: Labels, declared: int) -> Labels:
    """KONECT numbers each side from 1, so a number that no link uses is an isolated node."""
    if len(labels) >= declared:
        return labels
    everyone = tuple(dict.fromkeys([*labels, *map(str, range(1, declared + 1))]))
    return everyone if len(everyone) == declared else labels
