"""The roles in a table with one user in each row: its choices, or its entries in a matrix."""

import numpy as np

from ..._support import wording
from .._cells import TOTAL, count_up, entry, shape
from .._headings import CAPACITY, DETAIL, LABEL, RANK, USER, VETO, is_choice, is_common, is_only, place
from ._aside import about_the_user, best_name, is_form
from ._body import holds_verdicts
from ._lists import judge, mark_lists
from ._roles import Role, Roles
from ._table import Column


def assign_choices(roles: Roles) -> None:
    if not roles.having(Role.USER):
        headed = [c for c in roles.free if c.is_headed(USER | LABEL) and not is_choice(c.heading)]
        user = best_name(roles.free) or (headed + roles.free)[0]
        roles.give(Role.USER, "by its heading" if user in headed else "by its place", user)
    _refuse_stray_cells(roles)
    free = roles.free
    sure = roles.having(Role.CHOICE, Role.LIST) + _plainly_choices(roles)
    names, numbered = set().union(*(c.names for c in sure)), any(c.numbers for c in sure)
    unclear = []
    for column in free:
        shared = not names.isdisjoint(column.names) and not holds_verdicts(column, None)
        if column.says(VETO) and column.cells:
            unclear.append(column)
        elif column in sure:
            roles.give(Role.CHOICE, "by its heading" if is_choice(column.heading) else "by its cells", column)
        elif reason := _no_choice(roles, column, sure, shared, numbered):
            roles.give(Role.ASIDE, reason, column)
        elif shared or not column.heading or not column.cells or not _stands_apart(roles, column, sure):
            roles.give(Role.CHOICE, "by its place", column)
            if len(sure) > 1 and column.heading and column.cells and all(map(_is_headed_as_choice, sure)):
                advice = f"Give {roles.leaving_out(column)} if it is not one."
                roles.doubts.append(f"{column.shown()} is read as a choice. {advice}")
        else:
            unclear.append(column)
    if unclear:
        shown = ", ".join(column.shown() for column in unclear[:3])
        raise ValueError(
            f"{shown} may not hold choices. Give {roles.leaving_out(*unclear)}, "
            'or else a heading such as "choice 3".'
        )
    mark_lists(roles, [column for column in roles.having(Role.CHOICE) if not roles.was_imposed(column)])


def _is_headed_as_choice(column: Column) -> bool:
    return is_choice(column.heading) or column.heading[-1:].isdigit()


def _plainly_choices(roles: Roles) -> list[Column]:
    """Columns headed as choices; or else those with lists and, in a form, those that share their names."""
    headed = [column for column in roles.free if _is_headed_as_choice(column) and not about_the_user(column)]
    if len(headed) > 1 or not roles.table.names:
        return headed
    worded = [c for c in roles.free if not holds_verdicts(c, None) and not about_the_user(c)]
    lists = [column for column in worded if judge([column])[1]]
    sharing = [c for c in worded if any(c.names & other.names for other in worded if other is not c)]
    return list(dict.fromkeys(headed + lists + sharing)) if lists or is_form(roles.table) else []


def _no_choice(roles: Roles, column: Column, sure: list[Column], shared: bool, numbered: bool) -> str | None:
    """Why a column beside the choices cannot be one of them."""
    if not column.heading or shared or (column.numbers and (numbered or not sure)):
        return None
    if reason := about_the_user(column):
        return reason
    if not sure or not column.cells:
        return None
    if column.is_numeric:
        return "numbers, where the choices are names"
    if not any(choice.names for choice in sure):
        return "words, where the choices are numbers"
    if column.at < roles.having(Role.USER)[0].at:
        return "before the user, and names no tower"
    if not column.repeats and 2 * len(column.rows) < column.n_rows:
        advice = f'Head it "choice {len(sure) + 1}" if it holds towers, or give {roles.leaving_out(column)}.'
        roles.doubts.append(f"{column.shown()} is set aside as remarks. {advice}")
        return "remarks"
    return None


def _stands_apart(roles: Roles, column: Column, sure: list[Column]) -> bool:
    """A column is unlike the sure choices or, if there are none, is a full one of numbers among names."""
    among_names = any(other.cells and not other.numbers for other in roles.table.columns[1:])
    return bool(sure) or (column.is_numeric and column.is_full and column.n_rows > 2 and among_names)


def _refuse_stray_cells(roles: Roles) -> None:
    table = roles.table
    *others, last = table.lengths[-1000:].tolist()
    if last == 1 and len(set(others)) == 1 and table.grid[:-1].nnz < table.lengths[:-1].sum():
        raise ValueError(
            f"{table.line(-1)}: {table.row(len(table) - 1)[0][:60]!r} stands alone. If it is a note, put # "
            "before it; if it is a user with no choices, add a separator after it."
        )
    for column in roles.free:
        if column.cells and column.at >= len(table.names) > 2:
            raise ValueError(
                f"{table.line(column.rows[0])}: {column.cells[0][:60]!r} has no heading above it. "
                "Add one, or put quotes round a label that holds the separator."
            )
    if not table.names:
        full = [column for column in roles.free if column.is_numeric and column.is_full and len(table) > 2]
        if full and any(column.cells and not column.numbers for column in roles.free):
            raise ValueError(
                f"{full[0].shown()} may not hold choices, since the others are names. "
                f'Give {roles.leaving_out(*full)}, or else a header such as "name,choice 1,choice 2".'
            )


def assign_matrix(roles: Roles) -> None:
    table, options = roles.table, roles.options
    if not roles.having(Role.USER):
        named = best_name([column for column in roles.free if column.entry_share < 1])
        if named and not is_common(roles.free[0].heading) or named and roles.free[0].entry_share < 1:
            roles.give(Role.USER, "by its heading", named)
        elif roles.free and _holds_row_labels(roles, roles.free[0]):
            roles.give(Role.USER, "row labels", roles.free[0])
    _refuse_ragged_rows(roles)
    worded = {c for c in roles.free if c.entry_share < 1 / 2 and not holds_verdicts(c, options.accept)}
    for column in roles.free:
        if (column in worded or (is_form(table) and not column.cells)) and (reason := about_the_user(column)):
            roles.give(Role.ASIDE, reason, column)
    verdicts = set().union(*(column.names for column in roles.free if column not in worded))
    words = [c for c in roles.free if c in worded and c.names.isdisjoint(verdicts) and len(c.cells) > 1]
    if sum(bool(column.names) and not column.numbers for column in roles.free if column not in worded) > 1:
        words += [
            c for c in roles.free if c.is_numeric and not c.numbers <= {0, 1}
        ]  # numbers beside verdicts
    if words and len(words) < len(roles.free) and not options.accept:
        raise ValueError(
            f"{words[0].shown()} holds no entries of a matrix. Give {roles.leaving_out(*words)}."
        )
    towers = roles.free
    roles.give(Role.ENTRY, "its heading is a tower" if table.names else "a numbered tower", *towers)
    odd = [c for c in towers if is_only(c.heading, CAPACITY | DETAIL | RANK | {"id"}) and len(c.heading) > 2]
    odd = [column for column in odd if place(column.heading) is None]
    if 0 < 2 * len(odd) < len(towers):
        roles.doubts.append(
            f"{odd[0].shown()} is read as a tower. If it is none, give {roles.leaving_out(*odd)}."
        )
    for column in towers:
        if table.names and not column.heading:
            raise ValueError(f"{column} has no heading. Name its tower, or give {roles.leaving_out(column)}.")
    if towers and TOTAL.fullmatch(towers[-1].heading):
        raise ValueError(f"the last column looks like totals. Give {roles.leaving_out(towers[-1])}.")


def _holds_row_labels(roles: Roles, first: Column) -> bool:
    """Whether a matrix's first column names the users, or is its first tower."""
    names, cells = roles.table.names, first.cells
    if names and (not first.heading or is_common(first.heading)):
        return True
    if sum(entry(cell) is None for cell in cells) > first.repeats:  # one word among repeats is a bad entry
        return True
    if first.repeats or not first.is_full or count_up(names) or set(map(entry, cells)) <= {0, 1}:
        return False
    if first.is_numeric and not any(column.numbers for column in roles.free[1:]):  # numbers beside ticks
        return True
    if not names and (len(cells) < 3 or not all(map(str.isdecimal, cells))):
        return False
    if not names and roles.options.layout:
        advice = f"Give user_column={first.at} if it holds labels."
        roles.doubts.append(f"{first.shown()} is read as a tower. {advice}")
        return False
    beside = names[first.at + 1 :][:1] or ("",)
    if names and (shape(first.heading) != shape(beside[0]) or (len(cells) > 2 and count_up(cells))):
        return True
    otherwise = (
        "; if not, add a column of labels before it" if names else ', or layout="matrix" if it is a tower'
    )
    raise ValueError(
        f"{first.shown()} could hold the users' labels or be a tower. "
        f"Give user_column={first.at} if it holds labels{otherwise}."
    )


def _refuse_ragged_rows(roles: Roles) -> None:
    table, extents = roles.table, roles.table.extents()
    width = len(table.names) or extents[0]
    too_long = (extents > width) & (bool(table.names) | (table.lengths > table.lengths[0]))
    for row in np.flatnonzero((table.lengths < width) | too_long)[:1]:
        raise ValueError(
            f"{table.line(row)}: the row has {wording.count(table.lengths[row], 'cell')}, and the matrix "
            f"{width} columns. Give every row one cell for each column."
        )
