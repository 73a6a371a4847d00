"""The options of ``read``, checked once.

Messages spell an option as Python does, ``name=value``, and the command line turns that into its flag.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

Column = str | int
LAYOUTS = ("edges", "matrix", "choices")
TABLE_OPTIONS = ("layout", "user_column", "tower_column", "header", "ignore_columns", "split")


@dataclass
class Options:
    layout: str | None = None
    user_column: Column | None = None
    tower_column: Column | None = None
    header: bool | None = None
    ignore_columns: Any = None
    min_value: float | None = None
    transpose: bool = False
    directed: bool | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    split: str | bool | None = None
    accept: Any = None  # None, or a list of words
    prefer: str | None = None

    def __post_init__(self) -> None:
        if self.layout not in (None, *LAYOUTS):
            raise ValueError(f'layout is {self.layout!r}: give "edges", "matrix" or "choices".')
        if self.prefer not in (None, "high", "low"):
            raise ValueError(f'prefer is {self.prefer!r}: give "high" or "low".')
        if self.accept is not None:
            self.accept = [self.accept] if isinstance(self.accept, str) else list(map(str, self.accept))
        for name in "header", "transpose", "directed":
            if not isinstance(value := getattr(self, name), bool | None):
                raise TypeError(f"{name} is {value!r}: give True or False.")
        if (ignored := self.ignore_columns) is not None:
            several = isinstance(ignored, Iterable) and not isinstance(ignored, str)
            self.ignore_columns = (list(ignored) if several else [ignored]) or None
        places = [(name, getattr(self, name)) for name in ("user_column", "tower_column", "sheet")]
        for name, value in places + [("ignore_columns", column) for column in self.ignore_columns or ()]:
            if isinstance(value, bool) or not isinstance(value, str | Integral | None):
                raise TypeError(f"{name} has {value!r}: give a name, or a position counted from 0.")
        if isinstance(self.min_value, bool) or not isinstance(self.min_value, Real | None):
            raise TypeError(f"min_value is {self.min_value!r}: give a number.")
        if self.min_value is not None and not math.isfinite(self.min_value):
            raise ValueError(f"min_value is {self.min_value}: give a finite number.")
        try:
            "a".encode("utf-8" if self.encoding is None else self.encoding)
        except (LookupError, TypeError):
            raise ValueError(f'encoding is {self.encoding!r}: give a name such as "cp1252".') from None

    def refuse(self, names: Iterable[str], form: str) -> None:
        """An option that would have no effect is a misunderstanding, so it is not passed over."""
        for name in names:
            if getattr(self, name) is not None:
                raise ValueError(f"{name}=... does not apply to {form}: leave it out.")
