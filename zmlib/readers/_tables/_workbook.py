"""The sheets of an Excel workbook, as tables."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..._support import import_extra, wording
from .. import _source
from ._table import Row, Table, extent, folded, from_rows

_MOST_ROWS = 1_048_576  # Excel's own limit
_MOST_CELLS = 50_000_000


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old or password-protected Excel file: save it as plain .xlsx or CSV.")
    return data.startswith(b"PK\x03\x04")


def tables(data: bytes, sheet: str | int | None) -> dict[str, Table]:
    """The sheet asked for, or else every visible sheet with two columns: one column is only notes."""
    import zipfile

    openpyxl = import_extra("openpyxl", "Reading an .xlsx file")
    with _damage_reported():
        size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
    _source.check_size(size, _source.MOST_BYTES, "the workbook unpacks to too many bytes")
    with _damage_reported():
        typed, computed = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (False, True)
        )
    titles = [each.title for each in typed.worksheets if sheet is not None or each.sheet_state == "visible"]
    if sheet is not None:
        named = [title for title in titles if isinstance(sheet, str) and folded(title) == folded(sheet)]
        if not named and not (str(sheet).isdecimal() and int(sheet) < len(titles)):
            raise ValueError(f"there is no sheet {sheet!r}: give one of {wording.some(titles, 10)}.")
        titles = named or [titles[int(sheet)]]
    found = {title: _table(typed[title], computed[title]) for title in titles}
    return {title: table for title, table in found.items() if table.width > 1 or len(found) == 1}


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles and extensions
            yield
    except Exception as error:  # openpyxl lets the errors of zipfile and of the XML parser through
        raise ValueError(
            f"this is not a sound .xlsx workbook ({error}). Save it again, or unpack it if it is an archive."
        ) from None


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    rows = sheet.iter_rows()
    while True:
        with _damage_reported():
            row = next(rows, None)
        if row is None:
            return
        yield row


def _table(typed: Any, computed: Any) -> Table:
    rows: list[Row] = []
    results, width = enumerate(_cells(computed)), 0
    for at, cells in enumerate(_cells(typed)):
        _source.check_size(at + 1, _MOST_ROWS, "the sheet has too many rows")
        if formulas := [column for column, cell in enumerate(cells) if cell.data_type == "f"]:
            cells = next(row for place, row in results if place == at)
            if any(cells[column].value is None and cells[column].data_type == "n" for column in formulas):
                raise ValueError(f"line {at + 1}: a formula has no saved result. Open the file and save it.")
        if errors := [cell.value for cell in cells if cell.data_type == "e"]:
            raise ValueError(f"line {at + 1}: a cell holds the error {errors[0]}. Correct it or clear it.")
        row = tuple(map(_text, cells))
        rows.append(row[: extent(row)])
        if row:
            width = max(width, len(rows[-1]))
            _source.check_size(len(rows) * width, _MOST_CELLS, "the sheet has too many cells")
    rows = [row and row + ("",) * (width - len(row)) for row in rows]
    return from_rows(rows, list(range(1, len(rows) + 1)), f"the sheet {typed.title!r}")


def _text(cell: Any) -> str:
    """A cell as the spreadsheet shows it: 7, not 7.0, and 007 if it is formatted so."""
    value = cell.value
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return "" if value is None else _source.tidy(str(value)).strip()
