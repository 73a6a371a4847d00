"""Tell an edge list, a matrix and a table of choices apart. Where two fit, ask.

Each rule returns the layouts that fit. ``first`` is the column that would hold the users, and ``rest``
the columns after it.
"""

from itertools import groupby

from .._cells import (
    TOWER_WORDS,
    USER_WORDS,
    VALUE_WORDS,
    count_up,
    entry,
    is_choice,
    is_heading,
    number,
    words,
)
from ._table import SAMPLE_ROWS, Table

_MEANINGS = {
    "edges": "each row is one link",
    "matrix": "each column is a tower",
    "choices": "each row is a user and the towers it chose",
}


def infer(table: Table, columns: list[int]) -> str:
    first, *rest = columns
    fits = _of_two_columns(table, first, rest[0]) if len(rest) == 1 else _of_more_columns(table, first, rest)
    if len(fits) > 1:
        advice = ", or ".join(f'layout="{layout}" if {_MEANINGS[layout]}' for layout in fits)
        if "choices" in fits and not table.names and not is_numeric(table.sample[rest[0]]):
            advice += ". If a label holds the separator, put quotes round it instead"
        raise ValueError(f"line {table.lines[0]}: the table can be read in more than one way. Give {advice}.")
    return fits[0]


def headed(table: Table, columns: list[int], vocabulary: frozenset[str]) -> list[int]:
    """The columns whose heading is a common one with a word from the vocabulary."""
    names = ((at, table.name(at)) for at in columns)
    return [at for at, name in names if words(name) & vocabulary and is_heading(name)]


def is_numeric(cells: list[str]) -> bool:
    return all(number(cell) is not None for cell in set(cells))


def is_row_index(table: Table) -> bool:
    """Whether column 0 is the row numbers that pandas and R put before a table."""
    unnamed = bool(table.names) and table.name(0) in ("", "#", "Unnamed: 0", "index")
    return unnamed and len(table.sample) > 2 and all(map(str.isdecimal, table.sample[0]))


def _of_two_columns(table: Table, first: int, second: int) -> list[str]:
    users, towers = table.sample[first], table.sample[second]
    if not _numbers(towers) <= {0, 1} or is_heading(table.name(second)):
        return ["edges"]
    if table.names and not table.name(first):
        return ["matrix"]
    one_tower = bool(table.names) and not _repeats(users) and not is_numeric(users)
    return ["edges", "matrix"] if one_tower or (_numbers(users) <= {0, 1} and len(users) > 1) else ["edges"]


def _of_more_columns(table: Table, first: int, rest: list[int]) -> list[str]:
    entries = _entries({cell for at in rest for cell in table.sample[at]})
    chosen = [at for at in rest if is_choice(table.name(at))]
    if len(chosen) > 1:  # "Option A" above 0s and 1s is more likely a tower
        return ["matrix", "choices"] if entries <= {0, 1} else ["choices"]
    if len(table.names) == 2:
        return ["edges"]  # with cells to spare, which will be reported
    users, towers = (headed(table, [first, *rest], side) for side in (USER_WORDS, TOWER_WORDS))
    has_values = bool(headed(table, rest[1:], VALUE_WORDS))
    flags = entries <= {0, 1} and not has_values and bool(table.name(first))
    if not chosen and users and towers and users != towers:
        later = [at for at in rest if at >= towers[0]]
        return ["edges", "matrix"] if flags else ["edges", "choices"] if _shared(table, later) else ["edges"]
    if None in entries:
        return _of_names(table, first, rest)
    if has_values or all(is_heading(table.name(at)) for at in rest[:2]):
        return ["edges", "matrix"] if flags or (len(rest) > 4 and 0 in entries) else ["edges"]
    if not table.names and is_numeric(table.sample[first]):
        return _of_bare_numbers([table.sample[at] for at in (first, *rest)])
    return _of_labelled_numbers(table, first, rest, entries)


def _of_names(table: Table, first: int, rest: list[int]) -> list[str]:
    """Some cells beyond the first column are not numbers."""
    users, cells = table.sample[first], [cell for at in rest for cell in table.sample[at]]
    if table.names and 3 * sum(number(cell) in (0, 1) for cell in cells) > 2 * len(cells):
        return ["matrix"]  # with a bad entry, which will be reported
    if table.names == ("", "0", "1") and is_row_index(table):  # a list of pairs, through pandas
        return ["edges", "choices"] if _shared(table, rest) else ["edges"]
    if count_up(table.names[-2:]) or count_up(table.names[2:]) or count_up(table.names[1:]):
        return ["edges", "choices"] if _repeats(users) else ["choices"]
    # If the second cell always follows from the first, the two may be one label cut at a separator.
    pairs = set(zip(users, table.sample[rest[0]]))
    glued = not table.names and len(users) > len(pairs) == len(set(users))
    if not any(character.isalpha() for at in rest[1:] for cell in table.sample[at] for character in cell):
        # Numbers after a name are notes on a link, unless the name is a note on a row of entries.
        stray = 2 * sum(number(cell) is None for cell in table.sample[rest[0]]) <= len(table.sample[rest[0]])
        doubtful = glued or (not _repeats(users) and (len(rest) > 2 or stray))
        return ["edges", "matrix", "choices"] if doubtful else ["edges"]
    if any(_shared(table, rest[at:]) for at in range(3)):
        # Names on both sides suggest a list of neighbours. Names that are only ever in second place
        # suggest labels cut in two, as in "Smith, J.,north".
        both_sides = not _names(users).isdisjoint(cells)
        long, short = (
            [row for row in table.rows[:SAMPLE_ROWS] if any(row[rest[1] :]) == more] for more in (True, False)
        )
        elsewhere = {cell for row in long for cell in row[rest[1] :]}.union(*short)
        cut = all(row[rest[0]] not in elsewhere for row in long)
        return ["edges", "choices"] if _repeats(users) or both_sides or cut else ["choices"]
    # With spaces between the cells, "Ada Lovelace north" is more likely a name in two words than a note.
    whole = table.separator != " " or bool(table.names)
    listed = (_repeats(users) and not glued) or headed(table, rest, TOWER_WORDS)
    return ["edges"] if whole and listed else ["edges", "choices"]


def _of_labelled_numbers(table: Table, first: int, rest: list[int], entries: set[float | None]) -> list[str]:
    """Numbers, with names above them or beside them."""
    users, second = table.sample[first], _numbers(table.sample[rest[0]])
    fractions = is_numeric(users) and not _whole(_numbers(users))  # no user is called 0.5
    if fractions or (entries <= {0, 1} and (table.names or not _repeats(users))):
        return ["matrix"]
    if table.names and not table.name(first):
        listed = is_row_index(table) and len(rest) <= 3 and len(second) > 2
        sparse = all(0 in _numbers(table.sample[at]) for at in rest) and len(users) < 10
        return ["edges", "matrix"] if listed and not sparse else ["matrix"]
    if _repeats(users):
        if not table.names and len(rest) <= 3:
            return ["edges"]
        return ["matrix"] if len(rest) > 3 and 0 in entries else ["edges", "matrix"]
    towers_named = bool(table.names) and not count_up(tuple(map(table.name, rest)))
    full_of_zeros = 0 in entries and all(len(table.sample[at]) == len(users) for at in rest)
    choices = ["choices"] if _could_be_choices(table, rest) and not (towers_named and full_of_zeros) else []
    narrow = len(rest) == 2 or (not table.names and 0 not in entries)
    alike = not _whole(second) or (table.names and all(0 in _numbers(table.sample[at]) for at in rest))
    return ["edges", "matrix", *choices] if narrow and not alike else ["matrix", *choices]


def _of_bare_numbers(columns: list[list[str]]) -> list[str]:
    """Nothing but the numbers to go by. A matrix is full of 0s, and an edge list is grouped by user."""
    users, towers, third = columns[:3]
    values = [number(cell) for column in columns for cell in column]
    if set(values) <= {0, 1} or (0 in values and not _whole(_numbers(users + towers))):
        return ["matrix"]
    if len(columns) > 4 and 4 * values.count(0) >= len(values) and _repeats(users):
        return ["matrix"]
    pairs = set(zip(users, towers))
    if len(columns) <= 4 and len(users) == len(third) and len(pairs) > 0.9 * len(users):
        grouped = _repeats(users) and len(set(users)) == len(list(groupby(users)))
        weighted = not _whole(_numbers(third)) and _whole(ends := _numbers(users + towers)) and len(ends) > 2
        square_with_zeros = len(users) == len(columns) and 0 in values
        plain = (
            (grouped or (len(columns) == 3 and len(set(third)) == 1))
            and 0 not in _numbers(third)
            and not square_with_zeros
        )
        if plain or (weighted and len(columns) == 3) or (_repeats(users) and (weighted or len(users) >= 30)):
            return ["edges"]
    return ["edges", "matrix"] + ([] if _repeats(users) else ["choices"])


def _entries(cells: set[str]) -> set[float | None]:
    """The values of the cells, with None for a name. Beside numbers or each other, x and y are names."""
    letters = {cell.lower() for cell in cells if len(cell) == 1 and cell.isalpha()}
    mixed = letters and (letters > {"x"} or any(number(cell) is not None for cell in cells))
    return {None} if mixed else set(map(entry, cells))


def _numbers(cells: list[str]) -> set[float | None]:
    return set(map(number, set(cells)))


def _whole(numbers: set[float | None]) -> bool:
    return all(value is not None and value >= 0 and value.is_integer() for value in numbers)


def _names(cells: list[str]) -> set[str]:
    return {cell for cell in set(cells) if number(cell) is None}


def _repeats(cells: list[str]) -> bool:
    return len(set(cells)) < len(cells)


def _shared(table: Table, columns: list[int]) -> bool:
    """Whether names in the first of these columns turn up in the others, as choices do."""
    names = _names(table.sample[columns[0]]) if columns else set()
    return any(not names.isdisjoint(table.sample[at]) for at in columns[1:])


def _could_be_choices(table: Table, rest: list[int]) -> bool:
    """Numbered choices are whole numbers, and a user has no reason to repeat one."""
    wanted = set(rest)
    rows = [[c for at, c in enumerate(row) if c and at in wanted] for row in table.rows[:SAMPLE_ROWS]]
    return _whole(_numbers([cell for row in rows for cell in row])) and 2 * sum(map(_repeats, rows)) < len(
        rows
    )
