"""The arguments of `read_sample`, checked."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from numbers import Integral

HEAD_ROWS = 1000  # the rows from which the layout is found


@dataclass(frozen=True)
class Options:
    column: str | int | None
    decimal: str | None
    header: bool | None
    sheet: str | None
    encoding: str | None
    separator: str | None
    comment: str | None
    quotes: bool | None
    row_names: bool | None
    skip: Collection[int]
    check_totals: bool

    def __post_init__(self) -> None:
        column, skip = self.column, self.skip
        if isinstance(column, bool) or not isinstance(column, str | int | None):
            raise TypeError(f"column must be one name or one position, not {column!r}.")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.', ',' or None, not {self.decimal!r}.")
        for name in ("header", "quotes", "row_names", "check_totals"):
            if not isinstance(value := getattr(self, name), bool | None):
                raise TypeError(f"{name} must be True, False or None, not {value!r}.")
        if not isinstance(self.comment, str | None):
            raise TypeError(f"comment must be a string, not {self.comment!r}.")
        if not re.fullmatch(r'(?!["\d])[\t -~]?', str(self.separator or "")):
            raise ValueError(f"separator must be one sign, not {self.separator!r}.")
        lines = skip if isinstance(skip, Collection) else [None]
        if not all(isinstance(line, Integral) and int(line) > 0 for line in lines):
            raise TypeError(f"skip must list lines from 1 on, like [2], not {skip!r}.")
