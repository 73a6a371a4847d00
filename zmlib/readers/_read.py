"""Read a network from a file, whatever its format."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from .._model import Capacities, Network, network_from_indices
from .._support import wording
from . import _source
from ._formats import read_graph_format
from ._links import Links
from ._options import Column, Options
from ._tables import _capacities, _table, _workbook
from ._tables._tabular import read_table

File = str | PathLike[str]


def read(
    path: File,
    z: Capacities | File | None = None,
    *,
    layout: str | None = None,
    user_column: Column | None = None,
    tower_column: Column | None = None,
    header: bool | None = None,
    ignore_columns: Iterable[Column] | Column | None = None,
    min_value: float | None = None,
    transpose: bool = False,
    directed: bool | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    split: str | bool | None = None,
    accept: Iterable[str] | str | None = None,
    prefer: str | None = None,
) -> Network:
    """Read a network from a table (text or .xlsx) or from Matrix Market, Pajek, GML or GraphML.

    The format is told from the content, and the file may be gzipped. The rows, or the first column, are the
    users. Labels stay text, as typed. Where a file can be read in two ways, the error names the option that
    settles it.

    Parameters
    ----------
    path : str or path
    z : int, sequence, mapping or path, optional
        A path is a table with a row for each tower: its label and its capacity. A table or a mapping may
        add towers that nobody chose. The default is 2, or 1 for a directed network.
    layout : {"edges", "matrix", "choices"}, optional
        A table has a link in each row; or a user in each row and a tower in each column; or a user in each
        row, followed by the towers it chose.
    user_column, tower_column : str or int, optional
        A heading, in any case, or a position counted from 0. Only an edge list has a ``tower_column``.
    header : bool, optional
        Whether the table's first row, below any title, names the columns.
    ignore_columns : list of str or int, optional
        Columns to leave out, such as a rank beside the choices.
    min_value : float, optional
        Keep the entries of at least this value. An entry of 0 is never a link.
    transpose : bool
        Swap users and towers, or reverse the arcs.
    directed : bool, optional
        Put every node on both sides, with an arc's head as the user, as ``Network.from_digraph`` does.
        By default this is done where the file declares arcs and no sides.
    sheet : str or int, optional
        The sheet of a workbook that has several.
    encoding : str, optional
        For text that is not UTF-8, UTF-16 or Windows-1252.

    Raises
    ------
    ValueError
        If the file is broken, ambiguous or too large (500 MB unpacked, or 20 million declared nodes).
    FileNotFoundError

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "choices.csv")
    ...     _ = file.write_text("student,choice 1,choice 2\\nAda,optics,lasers\\n007,optics,\\n")
    ...     net = read(file, z=1)
    >>> net
    Network(2 users, 2 towers, 3 links, z=1)
    >>> net.users, net.towers
    (('Ada', '007'), ('optics', 'lasers'))
    """
    return read_and_describe(
        path,
        z,
        layout=layout,
        user_column=user_column,
        tower_column=tower_column,
        header=header,
        ignore_columns=ignore_columns,
        min_value=min_value,
        transpose=transpose,
        directed=directed,
        sheet=sheet,
        encoding=encoding,
        split=split,
        accept=accept,
        prefer=prefer,
    )[0]


def read_and_describe(path: File, z: Any = None, **options: Any) -> tuple[Network, str]:
    """``read``, and a few sentences on how the file was read."""
    if not isinstance(path, str | PathLike):
        raise TypeError(f"path is a {type(path).__name__}: give the name of a file.")
    file, chosen = Path(path).expanduser(), Options(**options)
    with _source.blaming(file):
        links = _strong_enough(_parse(file, chosen), chosen.min_value)
        if links.directed or chosen.directed:
            links = links.as_arcs().transposed()  # an arc's head is the user
    if chosen.transpose:
        links = links.transposed()
    notes = [f"Read {file.name} as {links.how}.", *_remarks(links, chosen)]
    users, towers = links.row_labels, links.column_labels
    if z is None:
        z = 1 if links.directed else 2
    elif isinstance(z, str | PathLike):
        z, where = _capacities.read_capacities(Path(z).expanduser(), towers, chosen.encoding)
        notes.append(f"The capacities are in {where}.")
    elif hasattr(z, "keys"):
        z = _capacities.by_label(z, towers)
    if isinstance(z, dict):
        towers = tuple(dict.fromkeys([*towers, *z]))
        users = towers if links.directed else users
    return network_from_indices(links.rows, links.columns, users, towers, z, links.costs), " ".join(notes)


def _remarks(links: Links, options: Options) -> Iterator[str]:
    if options.min_value is not None:
        yield f"Entries of at least {options.min_value:g} are links."
    if links.directed:
        end = "tail" if options.transpose else "head"
        yield f"It is directed: every node is on both sides, and an arc's {end} is the user."
        return
    for side, labels in ("users", links.row_labels), ("towers", links.column_labels):
        yield f"The {side} are {wording.some(labels, 3)}."
        # In a small file, typed by hand, "North" beside "north" is probably a slip.
        first: dict[str, str] = {}
        for label in map(str, labels[:10_000]):
            if (earlier := first.setdefault(label.casefold().rstrip("."), label)) != label:
                yield f"Note that {earlier!r} and {label!r} are different {side}."
                break


def _parse(path: Path, options: Options) -> Links:
    data, gzipped = _source.load(path)
    if _workbook.is_workbook(data):
        options.refuse(["encoding"], "a workbook")
        sheets = _workbook.tables(data, options.sheet)
        if len(sheets) > 1:
            raise ValueError(
                f"there are several sheets ({wording.some(list(sheets))}). Choose with sheet=..."
            )
        links, encoding = read_table(next(iter(sheets.values()), _table.Table([], [], "")), options), "UTF-8"
    else:
        options.refuse(["sheet"], "a file that is not a workbook")
        text, encoding = _source.decode(data, options.encoding)
        links = _parse_text(text, Path(path.name.lower().removesuffix(".gz")).suffix, options)
    packing = ["gzipped"] * gzipped + [encoding] * (encoding != "UTF-8")
    return replace(links, how=f"{links.how} ({', '.join(packing)})") if packing else links


def _parse_text(text: str, suffix: str, options: Options) -> Links:
    return read_graph_format(text, suffix, options) or read_table(_table.from_text(text, suffix), options)


def _strong_enough(links: Links, min_value: float | None) -> Links:
    if links.values is None:
        if min_value is not None:
            raise ValueError("min_value=... does not apply, since the links have no values: leave it out.")
        return links
    return links.where((links.values != 0) & (min_value is None or links.values >= min_value))
