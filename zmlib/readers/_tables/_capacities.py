"""A table that gives each tower its z."""

from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from ..._model import Labels
from ..._support import wording
from .. import _source
from .._cells import CAPACITY_WORDS, THOUSAND_OR_ONE, number, words
from . import _table, _workbook
from ._grids import TOTAL
from ._header import title_rows
from ._layout import is_numeric
from ._table import Table


def by_label(z: Mapping[Any, Any], towers: Labels) -> dict[Any, Any]:
    """A file's labels are text, or numbers where it has none. Either way, 7 and "7" name the same tower."""
    spelt = {str(tower): tower for tower in towers}
    keyed = {spelt.get(str(key), key): value for key, value in z.items()}
    if len(keyed) < len(z):
        raise ValueError("z names a tower twice, as a number and as text: keep one of the two.")
    return keyed


def read_capacities(path: Path, towers: Labels, encoding: str | None) -> tuple[dict[Any, int], str]:
    """The capacity of every tower listed, and where in the file they were found."""
    with _source.blaming(path):
        table = _below_header(_load(path, encoding))
        tower_at, z_at = _columns(table, towers)
        z: dict[str, int] = {}
        for tower, cell, line in zip(table.column(tower_at), table.column(z_at), table.lines):
            if not tower or (line == table.lines[-1] and TOTAL.fullmatch(tower) and tower not in towers):
                raise ValueError(f"line {line}: the row names no tower. Name one, or delete the row.")
            if z.setdefault(tower, slots := _slots(cell, tower, line)) != slots:
                raise ValueError(
                    f"line {line}: the tower {tower!r} has two capacities, {z[tower]} and {slots}. Keep one."
                )
        if missing := [repr(tower) for tower in towers if str(tower) not in z]:
            raise ValueError(
                f"there is no capacity for {wording.count(len(missing), 'tower')}: {wording.some(missing)}. "
                "Add a row for each, spelt as in the network."
            )
    return by_label(z, towers), f"{table.called(z_at)} of {path.name}"


def _load(path: Path, encoding: str | None) -> Table:
    data, _ = _source.load(path)
    if _workbook.is_workbook(data):
        tables = list(_workbook.tables(data, None).values())
        if len(tables) > 1:
            tables = [table for table in tables if _named(_below_header(table))]
        if len(tables) != 1:
            raise ValueError("exactly one sheet must have a column headed 'capacity'. Head one so.")
        return tables[0]
    # The network's encoding may not be this file's, so it only serves where UTF-8 does not.
    is_utf8 = data.decode(errors="ignore").encode() == data
    return _table.from_text(_source.decode(data, None if is_utf8 else encoding)[0], path.suffix.lower())


def _below_header(table: Table) -> Table:
    if not table.rows:
        raise ValueError("the file is empty. Give a row for each tower, with its label and its capacity.")
    start = title_rows(table)
    first = table.rows[start]
    if first[0] and first != ("0", "1") and any(number(cell) is not None for cell in first[1:]):
        return table
    body = table.below(start + 1, first)
    return table if first == ("0", "1") and is_numeric(body.column(0)) else body


def _named(table: Table) -> list[int]:
    return [at for at, name in enumerate(table.names) if words(name) & CAPACITY_WORDS]


def _columns(table: Table, towers: Labels) -> tuple[int, int]:
    """The column headed as capacities or else the only one of numbers, and the one that names the towers."""
    columns = list(range(len(table.sample)))
    if len(columns) > 2 and table.names and not table.name(0) and is_numeric(table.sample[0]):
        columns = columns[1:]  # the row numbers of pandas
    numeric = [at for at in columns if table.sample[at] and is_numeric(table.sample[at])]
    named = _named(table)
    found = [at for at in named if at in numeric] or named
    found = [at for at in found if table.name(at).lower() in ("capacity", "z")] or found
    found = found or (columns[1:] if len(columns) == 2 else [at for at in numeric if at != columns[0]])
    if len(found) != 1 or len(columns) < 2:
        raise ValueError(
            "it is not clear which column holds the capacities. Give a column of towers, and head "
            "one other column 'capacity'."
        )
    wanted = set(map(str, towers))
    others = [at for at in columns if at != found[0]]
    return max(others, key=lambda at: len(wanted.intersection(table.column(at)))), found[0]


def _slots(cell: str, tower: str, line: int) -> int:
    value = number(cell)
    if value is None or not 0 <= value < 2**63 or not value.is_integer() or THOUSAND_OR_ONE.fullmatch(cell):
        has = f"the capacity {cell[:60]!r}" if cell else "no capacity"
        raise ValueError(
            f"line {line}: the tower {tower!r} has {has}. Give a whole number of at least 0, in plain digits."
        )
    return int(Decimal(cell.replace(",", ".")))
