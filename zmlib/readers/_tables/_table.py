"""A table of text cells, and how to cut delimited text into one."""

import csv
import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, islice

from ..._support import wording
from .._cells import number
from .._options import Column

Row = tuple[str, ...]

SAMPLE_ROWS = 1000  # how much of a table is looked at to tell its layout
_SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}
_COMMENT = re.compile(r"^ *[#%].*", re.MULTILINE)
_NETWORKX_DATA = re.compile(r"[ \t,;]\{('[^{}\n]*)?\}$", re.MULTILINE)


@dataclass(frozen=True)
class Table:
    """Rows of trimmed cells, none of them wholly blank, each with the line on which it starts."""

    rows: list[Row]
    lines: list[int]
    form: str
    separator: str = ""
    comments: tuple[str, ...] = ()
    names: Row = ()

    @cached_property
    def width(self) -> int:
        """The number of columns that hold something below the header."""
        return max((len(row) if row[-1] else extent(row) for row in self.rows), default=0)

    @cached_property
    def sample(self) -> list[list[str]]:
        """For each column, its filled cells in the first rows."""
        columns: list[list[str]] = [[] for _ in range(max(self.width, len(self.names)))]
        for row in self.rows[:SAMPLE_ROWS]:
            for column, cell in compress(zip(columns, row), row):
                column.append(cell)
        return columns

    def column(self, at: int) -> list[str]:
        return [row[at] if at < len(row) else "" for row in self.rows]

    def name(self, at: int) -> str:
        return self.names[at] if at < len(self.names) else ""

    def called(self, at: int) -> str:
        return f"column {self.name(at) or at!r}"

    def below(self, n_rows: int, names: Row = ()) -> "Table":
        return replace(self, rows=self.rows[n_rows:], lines=self.lines[n_rows:], names=names[: extent(names)])

    def find(self, wanted: Column) -> int:
        """The position of a column given by name, in any case, or by position."""
        if isinstance(wanted, str):
            found = [at for at, name in enumerate(self.names) if name == wanted]
            found = found or [at for at, name in enumerate(self.names) if folded(name) == folded(wanted)]
            if len(found) > 1:
                raise ValueError(f"columns {found} are all called {wanted!r}: give a position instead.")
            if found:
                return found[0]
        if str(wanted).isdecimal() and int(wanted) < len(self.sample):
            return int(wanted)
        names = f"one of {wording.some(self.names, 10)}, or " if self.names else ""
        raise ValueError(
            f"there is no column {wanted!r}: give {names}a position from 0 to {len(self.sample) - 1}."
        )


def folded(name: str) -> str:
    return " ".join(name.replace("_", " ").casefold().split())


def extent(row: Row) -> int:
    """The length of a row without its trailing blanks."""
    return next((at + 1 for at in reversed(range(len(row))) if row[at]), 0)


def from_rows(rows: list[Row], lines: list[int], form: str) -> Table:
    """Drop the blank rows, and the blank columns on the left."""
    filled = list(map(any, rows))
    rows, lines = list(compress(rows, filled)), list(compress(lines, filled))
    if rows and not any(row[0] for row in rows):
        margin = min(next(at for at, cell in enumerate(row) if cell) for row in rows)
        rows = [row[margin:] for row in rows]
    return Table(rows, lines, form)


def from_text(text: str, suffix: str) -> Table:
    if "{" in text:
        text = _NETWORKX_DATA.sub(_weight_alone, text)
    if declared := re.match(r'"?sep=([\t;|,])"?\n', text):  # Excel's way to name the separator
        text = text[declared.end() - 1 :]
    separator = declared[1] if declared else _separator(text, suffix)
    comments = []

    def without_comment(match: re.Match[str]) -> str:
        if separator != " " and separator in match[0] and match[0].strip(" ")[1] not in " #%":
            return match[0]  # a label such as #12
        comments.append(match[0].strip())
        return ""

    if "#" in text or "%" in text:
        text = _COMMENT.sub(without_comment, text)
    if separator == " " and "#" in text and '"' not in text:
        text = re.sub(r"[ \t]# .*", "", text)
    table = from_rows(*_cut(text, separator), f"{_SEPARATORS[separator]}-separated text")
    return replace(table, separator=separator, comments=tuple(comments))


def _weight_alone(data: re.Match[str]) -> str:
    """NetworkX ends each line of an edge list with a dict, of which only the weight matters."""
    weight = re.search(r"'weight': (?:np\.\w+\()?([-+.\de]+)", data[0])
    return data[0][0] + weight[1] if weight else ""


def _separator(text: str, suffix: str) -> str:
    """The mark that splits the most lines. Commas lose a tie, since names and numbers have them too."""
    content = re.finditer(r"^ *[^#%\n ].*", re.sub(r'"[^"]*"', "q", text[:1_000_000]), re.MULTILINE)
    lines = [match[0].strip(" ") for match in islice(content, 200)] or text[:1000].split("\n")
    splits = {mark: sum(mark in line for line in lines) for mark in "\t;|,"}
    inside = {mark: sum(mark in line.strip() for line in lines) for mark in splits}
    best = max(splits, key=lambda mark: splits[mark] * bool(inside[mark]))
    fields = [line.split() for line in lines]
    if not inside[best]:
        return " "
    if any(len(row) < 2 for row in fields):
        return best
    even = len(set(map(len, fields))) == 1
    numbers = all(number(word) is not None for row in fields[-10:] for word in row)
    if best == "\t":  # perhaps tabs and spaces are mixed, from line to line or between numbers
        spaced = any(" " in cell.strip() for cell in lines[-1].split(best))
        mixed = (even and splits[best] < len(lines)) or (numbers and spaced)
    else:  # perhaps the commas are decimal, as in "1 2 0,5"
        decimal = best == "," and not any(re.search(r"\D,|,\D", line) for line in lines)
        mixed = decimal and even and len(fields[0]) > 2 and (numbers or suffix != ".csv")
    return " " if mixed or 2 * splits[best] < len(lines) else best


def _cut(text: str, separator: str) -> tuple[list[Row], list[int]]:
    if separator == " " and '"' not in text:
        rows = list(map(tuple, map(str.split, text.split("\n"))))
        return rows, list(range(1, len(rows) + 1))
    if separator == " ":
        text = re.sub("^ +", "", text.replace("\t", " "), flags=re.MULTILINE)
    elif '" ' in text:
        text = re.sub(f'" +(?=[{separator}]|$)', '"', text, flags=re.MULTILINE)
    lines = (line + "\n" for line in text.split("\n"))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    rows, starts = [], [1]
    try:
        for row in reader:
            rows.append(tuple(map(str.strip, row)))
            starts.append(reader.line_num + 1)
    except csv.Error as error:
        raise ValueError(
            f"line {starts[-1]}: a quotation mark is not closed, or the cell is broken ({error}). "
            "Put quotes round the whole cell, and double any inside it."
        ) from None
    return rows, starts[:-1]
