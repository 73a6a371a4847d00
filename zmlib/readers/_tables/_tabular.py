"""Read a table of any layout."""

from dataclasses import replace

import numpy as np

from ..._support import wording
from .._cells import NAME_WORDS, USER_WORDS, count_up, entry, is_choice
from .._links import Links
from .._options import Options
from ._edges import declared_kind, read_edges
from ._grids import read_choices, read_matrix
from ._header import split_header
from ._layout import headed, infer, is_row_index
from ._table import Table

_READERS = {"edges": read_edges, "matrix": read_matrix, "choices": read_choices}


def read_table(whole: Table, options: Options) -> Links:
    if not whole.rows:
        raise ValueError("the file is empty, or holds only comments. Give a file with links in it.")
    if options.layout != "choices":
        _refuse_one_column(whole, whole.width)
    table = split_header(whole, options)
    if not table.rows:  # a header alone, as saved from a network with no users
        nothing = np.zeros(0, np.intp)
        return Links((), (), nothing, nothing, np.zeros(0), f"{table.form}: a header and no rows")
    columns = _columns(table, options)
    indexed = columns[:1] == [0] and len(columns) > 2 and options.user_column is None and is_row_index(table)
    if indexed and _holds_users(table, columns[1], columns[2:]):
        columns, indexed = columns[1:], False
    if not columns or options.layout != "choices":
        _refuse_one_column(table, len(columns))
    listed = options.tower_column is not None or declared_kind(table)
    layout = options.layout or ("edges" if listed else infer(table, columns))
    if layout != "edges":
        options.refuse(["tower_column"], f'layout="{layout}"')
    elif indexed:
        columns = columns[1:]
    if layout == "choices" and options.user_column is None:
        users = headed(table, columns, USER_WORDS | NAME_WORDS)[:1] or columns[:1]
        columns = users + [at for at in columns if at not in users]
    links = _READERS[layout](table, columns, options)
    return replace(links, how=f"{table.form} with {_frame(whole, table)}: {links.how}")


def _frame(whole: Table, table: Table) -> str:
    """In words, what was read but not as data."""
    above = whole.lines.index(table.lines[0])
    header = f"a header on line {whole.lines[above - 1]}" if above else "no header row"
    return f"{header} and {wording.count(len(table.comments), 'comment')}" if table.comments else header


def _refuse_one_column(table: Table, n_columns: int) -> None:
    if n_columns < 2:
        raise ValueError(
            f"line {table.lines[0]}: a link needs two columns, and there is one at most. Separate users "
            "from towers with commas, semicolons, tabs or spaces."
        )


def _columns(table: Table, options: Options) -> list[int]:
    """The columns to read, with the one given for the users first."""
    ignored = {table.find(column) for column in options.ignore_columns or ()}
    given = [
        table.find(column) for column in (options.user_column, options.tower_column) if column is not None
    ]
    if both := ignored.intersection(given):
        raise ValueError(f"{table.called(min(both))} is both chosen and ignored: do one or the other.")
    # A header that spaces separate may have more words than there are columns.
    width = table.width if table.separator == " " else len(table.sample)
    unnamed = [at for at in range(width) if table.names and not table.name(at) and not table.sample[at]]
    ignored.update(at for at in unnamed[:100] if not any(table.column(at)))
    first = given[:1] if options.user_column is not None else []
    return first + [at for at in range(width) if at not in ignored and at not in first]


def _holds_users(table: Table, at: int, rest: list[int]) -> bool:
    """Row numbers are the users of a matrix or a table of choices, unless the next column holds those."""
    if headed(table, [at], USER_WORDS | NAME_WORDS):
        return True
    labels = table.sample[at]
    names = all(entry(cell) is None for cell in labels) and len(set(labels)) == len(labels)
    apart = set(labels).isdisjoint(cell for other in rest for cell in table.sample[other])
    return names and apart and not is_choice(table.name(at)) and not count_up(table.names[at:])
