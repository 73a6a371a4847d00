"""Parse the arguments, run the command, and turn bad input into one line."""

import argparse
import io
import json
import os
import re
import shlex
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, NoReturn

from .._analysis import Explanation, explain, explanation_in_words
from .._model import network_in_words
from .._support import wording
from ..readers import LAYOUTS, Options, read_and_describe
from . import _lab

_READER_OPTIONS = [field.name for field in fields(Options)]
_PYTHON_OPTION = re.compile(rf'\b({"|".join(_READER_OPTIONS)})=(True|False|\.\.\.|\d+|"[^"]*"|\[.*?\])')


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 0, or 2 after one line about bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal can show every label
    try:
        given = _parser().parse_args(arguments)
        given.run(given)
        sys.stdout.flush()
    except BrokenPipeError:  # the output went to a program like head, which has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, OSError, ImportError) as error:
        print("zmlib:", _printable(_PYTHON_OPTION.sub(_as_flag, str(error))), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See '{self.prog} --help'.")


def _parser() -> _Parser:
    parser = _Parser(
        prog="zmlib", description="Bipartite z-matchings: solve a network, or read the chapters."
    )
    commands = parser.add_subparsers(required=True, metavar="{solve,lab}")

    about = "serve as many users as possible in the network of a file"
    solve = commands.add_parser("solve", help=about, description=about.capitalize() + ".")
    solve.set_defaults(run=_solve)
    solve.add_argument("file", help="a table (text or .xlsx), Matrix Market, Pajek, GML or GraphML")
    solve.add_argument(
        "-z", help="slots at each tower, or a table of capacities (default: 2, or 1 if directed)"
    )
    solve.add_argument("--out", metavar="FILE", help="write the assignment to this CSV file")
    solve.add_argument("--json", action="store_true", help="print the result as JSON")

    option = solve.add_argument_group(
        "how to read the file", "A COLUMN is a heading, or a position from 0."
    ).add_argument
    either = argparse.BooleanOptionalAction
    option("--layout", choices=LAYOUTS, help="what a row is: a link, a row of a matrix, or a user's choices")
    option("--user-column", metavar="COLUMN", help="the column of users")
    option("--tower-column", metavar="COLUMN", help="the column of towers in an edge list")
    option("--header", action=either, help="whether the first row names the columns")
    option("--ignore-columns", metavar="COLUMN", nargs="+", action="extend", help="columns to leave out")
    option("--min-value", metavar="X", type=float, help="keep the entries of at least this value")
    option("--transpose", action="store_true", help="swap users and towers")
    option("--directed", action=either, help="put every node on both sides; an arc's head is the user")
    option("--sheet", help="the sheet of a workbook: its name, or its position from 0")
    option("--encoding", help="for text that is not UTF-8, UTF-16 or Windows-1252")

    about = "copy the chapters into a folder and open JupyterLab there"
    lab = commands.add_parser(
        "lab", help=about, description="Notebooks already in the folder are left alone."
    )
    lab.set_defaults(run=_open_chapters)
    lab.add_argument(
        "folder", metavar="DIR", nargs="?", default="zmlib-chapters", help="default: %(default)s"
    )
    lab.add_argument("--copy-only", action="store_true", help="stop after the copy")
    return parser


def _solve(given: argparse.Namespace) -> None:
    z = _number_or_path(given.z)
    if given.out and Path(given.out).exists():
        inputs = [path for path in (Path(given.file), z) if isinstance(path, Path) and path.exists()]
        if any(path.samefile(given.out) for path in inputs):
            raise ValueError(f"--out would overwrite the input {given.out}: give another name.")
    net, how = read_and_describe(given.file, z, **{name: getattr(given, name) for name in _READER_OPTIONS})
    why = explain(net)
    if given.out:
        why.matching.to_csv(given.out)
    if given.json:
        print(json.dumps(_summary(why) | {"read_as": how}))
        return
    headline, rows = explanation_in_words(why)
    lines = [how, f"Network: {network_in_words(net)}", f"Capacity: {headline}"]
    lines += [f"  {name}: {text}" for name, text in rows.items()]
    lines += [f"Wrote the assignment to {given.out}."] if given.out else []
    print(*map(_printable, lines), sep="\n")


def _number_or_path(text: str | None) -> Any:
    for kind in int, float:
        try:
            return text if text is None else kind(text)
        except ValueError:
            continue
    return Path(str(text))


def _summary(why: Explanation) -> dict[str, Any]:
    net = why.matching.network
    return {
        "users": net.n_users,
        "towers": net.n_towers,
        "links": net.n_links,
        "slots": net.n_slots,
        "capacity": why.matching.capacity,
        "energy": why.matching.energy,
        "unserved": why.matching.unserved,
        "bottlenecks": why.bottlenecks,
    }


def _open_chapters(given: argparse.Namespace) -> None:
    folder = Path(given.folder).expanduser()
    copied, kept = _lab.copy_chapters(folder)
    print(f"Copied {wording.count(len(copied), 'chapter')} to {folder}.", flush=True)
    if kept:
        print(f"Left alone, as already there: {wording.some([path.name for path in kept], 3)}.", flush=True)
    if not given.copy_only:
        _lab.open_lab(folder)


def _as_flag(option: re.Match[str]) -> str:
    """Respell ``header=False`` as ``--no-header``, and ``layout="edges"`` as ``--layout edges``."""
    name, value = option[1].replace("_", "-"), option[2]
    if value in ("True", "False", "..."):
        return f"--no-{name}" if value == "False" else f"--{name}"
    parts = [quoted or digits for quoted, digits in re.findall(r'"([^"]*)"|(\d+)', value)]
    return f"--{name} {shlex.join(parts)}"


def _printable(line: str) -> str:
    """Labels come from a file, and a line break or a control code in one must not reach the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", line)
