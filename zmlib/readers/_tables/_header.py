"""Find a table's header, below any title. Where the first row could be either, ask."""

from dataclasses import replace
from itertools import compress

from ..._support import wording
from .._cells import (
    NAME_WORDS,
    count_up,
    entry,
    hints_at_heading,
    is_choice,
    is_heading,
    number,
    shape,
    words,
)
from .._options import Options
from ._table import Row, Table, extent

_MOST_TITLE_ROWS = 10
_NEVER_A_LABEL = NAME_WORDS | {"user", "student", "source", "from"}


def split_header(table: Table, options: Options) -> Table:
    """The rows of data alone, with the header, if there is one, as their ``names``."""
    if options.header is False:
        return table
    columns = [options.user_column, options.tower_column, *(options.ignore_columns or ())]
    by_name = any(isinstance(column, str) and not column.isdecimal() for column in columns)
    start = title_rows(table)
    first = table.rows[start]
    body = table.below(start + 1, first)
    verdict = options.header or _is_header(body.names, body)
    if not verdict and (names := _names_in_comment(table, by_name)):
        return table.below(0, names)
    if verdict or by_name:
        return _aligned(_without_repeats(body, first))
    if verdict is None:
        raise ValueError(
            f"line {table.lines[start]}: {wording.some(body.names)!r} could be a header or data. "
            "Give header=True if it names the columns, or header=False if it is data."
        )
    if start and options.layout != "choices":
        raise ValueError(
            f"line {table.lines[0]}: {table.rows[0][0][:60]!r} stands alone, with no header below it. "
            "If it is a title, put # before it; if it is a user with no links, give header=False."
        )
    return table


def title_rows(table: Table) -> int:
    """How many rows stand above the first one that could be the header."""
    top = table.rows[:_MOST_TITLE_ROWS]
    for at, (row, following) in enumerate(zip(top, [*top[1:], ("", "")])):
        # The words of a title may look like headings, but then the real ones come next.
        if following != row and _is_named(following) and _opens_header(following[0]):
            continue
        widest = extent(row) > max([2, *map(extent, top[:at])]) and all(row[1 : extent(row)])
        if _is_named(row) or (widest and (not row[0] or _opens_header(row[0]))):
            return at
    one_column = table.width == 2 and not top[0][0]
    return next((at for at, row in enumerate(top) if one_column or sum(map(bool, row)) > 1), 0)


def _is_named(row: Row) -> bool:
    return (not row[0] or is_heading(row[0])) and sum(map(is_heading, row)) > 1


def _opens_header(cell: str) -> bool:
    return is_heading(cell) and bool(words(cell) & _NEVER_A_LABEL)


def _is_header(first: Row, body: Table) -> bool | None:
    """Weigh the evidence, the strongest first. None means that it does not decide."""
    if not first[0]:  # the corner of a matrix, unless the row is one of ticks and blanks
        return len(first) == 2 or any(entry(cell) != 1 for cell in first if cell)
    plain_start = _opens_header(first[0])
    if _is_named(first) and plain_start:
        return True
    if _comes_back(first, body):
        return False
    if plain_start or _is_named(first) or sum(map(is_choice, first)) > 1:
        return True
    if not body.rows:
        return False
    columns = body.sample[: len(first)]
    shapes = [set(map(shape, column[:100])) for column in columns]
    entries = [{entry(cell) for cell in set(column)} for column in columns]
    unlike = [shape(cell) not in seen for cell, seen in zip(first, shapes)]
    if len(first) > 2 and len(set(first[1:])) == len(first) - 1 and all(None not in e for e in entries[1:]):
        binary = set().union(*entries[1:]) <= {0, 1}
        if all(entry(cell) is None for cell in first[1:]) or all(unlike[1:]) and not number(first[1]):
            return True
        if number(first[0]) is None and binary and sum(entry(cell) not in (0, 1) for cell in first[1:]) > 1:
            return True
        if count_up(first) and (binary or len(first) > 3):
            return True if binary and len(first) > 3 else None
        if count_up(first[1:]) and unlike[0]:
            return True
        if all(map(str.isdecimal, first)) and not all(map(str.isdecimal, columns[0])):
            return None  # numbered towers above decimals, or a first row that happens to be whole
    if (count_up(first) or count_up(first[1:])) and all(unlike[1:]):
        return True
    for_header = any(_stands_out(cell, seen) for cell, seen in zip(first, shapes))
    for_data = any(not odd and _is_code(cell) for cell, odd in zip(first, unlike))
    if for_header or for_data:
        return None if for_header and for_data else for_header
    if all(number(cell) is not None for cell in first):
        return False
    # Headings share one style, so "Ada,north" above "Bo,south" is data. "Ada,North" might be either.
    styled_as_data = not any(compress(unlike, first)) and len(set(map(shape, filter(None, first)))) > 1
    return False if styled_as_data and not any(map(hints_at_heading, first)) else None


def _comes_back(first: Row, body: Table) -> bool:
    """Whether a name in the first row is used again on its own side, as labels are and headings are not."""
    user, *others = (cell if cell and number(cell) is None else None for cell in first)
    towers = set(others) - {None}
    if user is None and not towers:
        return False
    rows = (row for row in body.rows if row[: len(first)] != first)
    return any(row[0] == user or not towers.isdisjoint(row[1:]) for row in rows)


def _stands_out(cell: str, shapes: set[str]) -> bool:
    """A word above numbers, or above codes that all have a digit."""
    if not cell or not shapes or number(cell) is not None:
        return False
    numbers = all(number(each) is not None for each in shapes)
    return numbers or ("9" not in shape(cell) and all("9" in each for each in shapes))


def _is_code(cell: str) -> bool:
    return len(cell) == 1 or "9" in shape(cell)


def _names_in_comment(table: Table, by_name: bool) -> Row:
    """SNAP and NumPy write the header as a comment."""
    for comment in table.comments[:_MOST_TITLE_ROWS][::-1]:
        cells = comment.lstrip("#% ").split(None if table.separator == " " else table.separator)
        names = tuple(map(str.strip, cells))
        if len(names) == table.width and (by_name or _is_named(names)):
            return names
    return ()


def _without_repeats(body: Table, header: Row) -> Table:
    """Files joined end to end repeat their header."""
    if header not in body.rows or number(header[0]) is not None:
        return body
    keep = [row != header for row in body.rows]
    return replace(body, rows=list(compress(body.rows, keep)), lines=list(compress(body.lines, keep)))


def _aligned(body: Table) -> Table:
    """R, and any matrix set out with spaces, gives the column of row names no heading at all."""
    short = body.width == len(body.names) + 1 and all(len(row) == body.width for row in body.rows)
    if short and body.names[0] and len(set(body.column(0))) == len(body.rows):
        counted = count_up(tuple(body.column(0)))
        if (counted and body.separator == " ") or not is_heading(body.names[0]):
            return replace(body, names=("", *body.names))
    return body
