"""Tables with one user in each row: a matrix, or the user's choices."""

import re
from collections.abc import Sequence

import numpy as np

from ..._model import Labels, numbered
from ..._support import Floats, wording
from .._cells import THOUSAND_OR_ONE, count_up, entry, is_choice, is_heading, number, shape
from .._links import Links
from .._options import Options
from ._layout import is_numeric
from ._table import Table, extent

TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.IGNORECASE)


def read_matrix(table: Table, columns: list[int], options: Options) -> Links:
    labelled = options.user_column is not None or _has_row_labels(table, columns[0], options)
    rest = columns[1:] if labelled else columns
    width = len(table.names) or extent(table.rows[0])
    for row, line in zip(table.rows, table.lines):
        if len(row) < max(width, rest[-1] + 1 if table.names else 0) or (
            any(row[width:]) and (table.names or len(row) > len(table.rows[0]))
        ):
            raise ValueError(
                f"line {line}: the row has {wording.count(len(row), 'cell')}, and the matrix {width} "
                "columns. Give every row one cell for each column."
            )
    users = _row_labels(table, columns[0]) if labelled else range(1, len(table.rows) + 1)
    towers = _column_labels(table, rest) if table.names else range(1, len(rest) + 1)
    cells = [row[at] if at < len(row) else "" for row in table.rows for at in rest]
    values = entries(table, cells, len(rest), options)
    filled = np.flatnonzero(values)
    how = (
        f"a matrix with {f'row labels in {table.called(columns[0])}' if labelled else 'rows numbered from 1'}"
    )
    return Links(users, towers, filled // len(rest), filled % len(rest), values[filled], how)


def read_choices(table: Table, columns: list[int], options: Options) -> Links:
    user, *rest = columns
    _refuse_other_columns(table, rest)
    *others, last = table.rows
    padded = not all(map(all, others)) and len(set(map(len, others))) == 1
    if padded and len(last) == 1:
        raise ValueError(
            f"line {table.lines[-1]}: {last[0][:60]!r} stands alone. If it is a note, put # before "
            "it; if it is a user with no choices, add a separator after it."
        )
    users, wanted = _row_labels(table, user), set(rest)
    # pandas writes 3 as 3.0 in a column that has blanks, and as 3 in the one beside it.
    floats = {at for at in rest if all(re.fullmatch(r"\d+\.0", cell) for cell in table.sample[at])}
    if not any(map(str.isdecimal, (cell for at in wanted - floats for cell in table.sample[at]))):
        floats = set()
    rows, chosen = [], []
    for place, row in enumerate(table.rows):
        for at, cell in enumerate(row):
            if cell and at in wanted:
                if table.names and at >= len(table.names) and len(table.names) > 2:
                    raise ValueError(
                        f"line {table.lines[place]}: {cell[:60]!r} has no heading above it. Add one, or put "
                        "quotes round a label that holds the separator."
                    )
                rows.append(place)
                chosen.append(cell.removesuffix(".0") if at in floats else cell)
    places, towers = numbered(chosen, None, "tower")
    how = f"a table of choices, from {table.called(user)} to columns "
    how += wording.some([repr(table.name(at) or at) for at in rest], 3)
    return Links(users, towers, np.array(rows, np.intp), places, None, how)


def entries(table: Table, cells: list[str], per_row: int, options: Options) -> Floats:
    """The values of cells that were taken from the table row by row."""
    known = {cell: entry(cell) for cell in dict.fromkeys(cells)}
    for cell, value in known.items():
        if value is None:
            problem = "is not a number. Write 0 for no link, or leave a column out with ignore_columns=..."
        elif options.min_value is not None and THOUSAND_OR_ONE.fullmatch(cell) and _grouped(cell, table):
            problem = "may be in thousands or have decimals. Write it with no thousands separator."
        else:
            continue
        raise ValueError(f"line {table.lines[cells.index(cell) // per_row]}: {cell[:60]!r} {problem}")
    return np.fromiter(map(known.__getitem__, cells), float, len(cells))


def _grouped(cell: str, table: Table) -> bool:
    """Semicolons go with decimal commas, and other separators with decimal points."""
    return ("." if table.separator == ";" else ",") in cell


def refuse_blank_users(table: Table, users: list[str]) -> None:
    if "" in users:
        raise ValueError(
            f"line {table.lines[users.index('')]}: the user is blank. Name it, or delete the row."
        )
    if TOTAL.fullmatch(users[-1]) and len(users) > 1:
        raise ValueError(f"line {table.lines[-1]}: {users[-1]!r} looks like a row of totals. Delete it.")


def _has_row_labels(table: Table, first: int, options: Options) -> bool:
    cells, corner = table.column(first), table.name(first)
    if table.names and (not corner or is_heading(corner)):
        return True
    if sum(entry(cell) is None for cell in cells) > (len(set(cells)) < len(cells)):
        return True
    if len(set(cells)) < len(cells) or count_up(table.names) or set(map(entry, cells)) <= {0, 1}:
        return False
    if not table.names:
        if options.layout or len(cells) < 3 or not all(map(str.isdecimal, cells)):
            return False
        raise ValueError(
            f"column {first} could hold the users' labels or be a tower. "
            f'Give user_column={first} if it holds labels, or layout="matrix" if it is a tower.'
        )
    if shape(corner) != shape(table.name(first + 1)) or (len(cells) > 2 and count_up(tuple(cells))):
        return True
    raise ValueError(
        f"{table.called(first)} could hold the users' labels or be a tower. "
        f"Give user_column={first} if it holds labels; if not, add a column of labels before it."
    )


def _row_labels(table: Table, at: int) -> Labels:
    users = table.column(at)
    refuse_blank_users(table, users)
    if repeat := _first_repeat(users):
        raise ValueError(
            f"line {table.lines[repeat[1]]}: {users[repeat[0]][:60]!r} already has a row, on line "
            f"{table.lines[repeat[0]]}. Give each user one row and a label of its own."
        )
    return tuple(users)


def _column_labels(table: Table, columns: list[int]) -> Labels:
    towers = [table.name(at) for at in columns]
    if "" in towers:
        at = columns[towers.index("")]
        raise ValueError(f"column {at} has no heading. Name its tower, or give ignore_columns=[{at}].")
    if repeat := _first_repeat(towers):
        raise ValueError(f"two columns are headed {towers[repeat[0]]!r}. Give each tower its own label.")
    if TOTAL.fullmatch(towers[-1]):
        raise ValueError(f'the last column looks like totals. Give ignore_columns=["{towers[-1]}"].')
    return tuple(towers)


def _first_repeat(labels: Sequence[str]) -> tuple[int, int] | None:
    seen: dict[str, int] = {}
    return next(
        ((seen[label], at) for at, label in enumerate(labels) if seen.setdefault(label, at) != at), None
    )


def _refuse_other_columns(table: Table, rest: list[int]) -> None:
    """A rank or an address beside the choices would be taken for a tower."""
    filled = [at for at in rest if table.sample[at]]
    sure = {at for at in rest if is_choice(table.name(at)) or table.name(at)[-1:].isdigit()}
    if len(sure) > 1:
        names = {cell for at in sure for cell in table.sample[at] if number(cell) is None}
        odd = [
            at for at in filled if at not in sure and table.name(at) and names.isdisjoint(table.sample[at])
        ]
    else:
        odd = [
            at
            for at in filled
            if len(table.sample[at]) == len(table.rows) > 2 and is_numeric(table.sample[at])
        ]
        odd = [] if all(any(number(c) is not None for c in table.sample[at]) for at in filled) else odd
    if odd:
        listed = ", ".join(f'"{table.name(at)}"' if table.name(at) else str(at) for at in odd[:20])
        raise ValueError(
            f"{wording.some([table.called(at) for at in odd])} may not hold choices. "
            f'Give ignore_columns=[{listed}], or else a heading such as "choice 3".'
        )
