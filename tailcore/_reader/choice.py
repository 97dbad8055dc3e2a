"""Choose the column: the one asked for, or else the only one that holds numbers."""

import re

from .cells import ID, YEAR, counts_up, looks_numeric, named
from .layout import Layout

DATE = r"\d+([-/.])\w+\1\d+|\d{4}[-/年]\d\d?(?!\d)|\d\d? ?[A-Za-z]{3,9} ?\d{4}"
KEY = re.compile(ID.pattern + "|year|policy")
AMOUNT = r"(?:^|[^\w;/-])\d|\d[.,]\d"  # "Rs 80" or "Rs7.5", but not "PWF001"


def choose_column(layout: Layout, column: str | int | None) -> tuple[int, bool]:
    """Return the position of the column, and whether another may have been meant."""
    table, every = layout.table, [*range(max(map(len, [layout.names, *layout.body])))]
    if column is None:
        blank = [p for p in every if layout.name(p) and not layout.cells(p)]
        late = [p for p in blank if table.column(p, layout.rows).find(looks_numeric)]
        if len(found := sorted(layout.numeric + late)) > 1:
            listed = _listed(layout, found)
            raise ValueError(f"Several columns hold numbers: {listed}. Pass column=.")
        problem = "No column holds numbers. Pass column= to see why, or separator="
    elif isinstance(column, int):
        found = [column] * (column in every)
        problem = f"There is no position {column}, counting from 0"
    elif found := named(layout.names, column):
        problem = f"Several columns are named {column!r}: pass a position from {found}"
    else:
        problem = f"No column is named {column!r}"
    if len(found) != 1:
        raise ValueError(f"{problem}. The columns are {_listed(layout, every)}.")
    every.remove(position := found[0])
    return position, column is None and _is_doubtful(layout, position, every)


def _listed(layout: Layout, positions: list[int]) -> str:
    return ", ".join(repr(layout.name(p)[:80] or p) for p in positions)


def _is_doubtful(layout: Layout, position: int, others: list[int]) -> bool:
    """Refuse a year or an ID if the sizes seem to be elsewhere, with a unit."""
    cells = layout.cells(position)
    is_key = KEY.fullmatch(layout.name(position)) or all(map(YEAR.fullmatch, cells))
    # Sizes with a heavy tail neither count up nor keep to one number of digits.
    even = len(cells) > 3 and "".join(cells).isdecimal() and len({*map(len, cells)}) < 2
    doubt = bool(is_key and others)
    for p in others:
        short = [x for x in layout.cells(p) if len(x) < 40 and not re.match(DATE, x)]
        found = [x for x in short if re.search(r"\d" if is_key else AMOUNT, x)]
        if 2 * len(found) > len(layout.cells(p)) and not counts_up(found):
            doubt = True
            if is_key or (len({*map(len, found)}) > 1 and (even or counts_up(cells))):
                key, other = _listed(layout, [position]), _listed(layout, [p])
                fault = f"{key} may be a year or an ID, and {other} cannot be read"
                raise ValueError(f"{fault} as numbers: {found[0]!r}. Pass column=.")
    return doubt
