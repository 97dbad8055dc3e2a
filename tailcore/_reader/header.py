"""Tell the header from titles above it and from values below it."""

import re
from statistics import median_high

from .cells import (
    MARK,
    YEAR,
    Rows,
    cell_at,
    is_missing,
    is_number,
    looks_numeric,
    named,
)
from .column import Indices
from .options import Options

# Text that is likelier a spoilt value than a name: "unknown", "roughly 50", "1O0".
SPOILT_VALUE = re.compile(
    r"(?i)unknown|pending|missing|tb[acd]|\?+|(?:about|approx\.?|roughly|over|under) .+"
    r"|\W*\d\S*|(?!(?:19|20)\d\d )\d.*|\S+ (?!(?:19|20)\d\d$)\d[\d.,]+"
)


def find_header(
    head: Rows, places: Indices, numeric: list[int], options: Options
) -> tuple[int, bool]:
    """Return the first row below the titles, and whether it is a header."""
    first = _first_values(head, numeric)
    top = _below_titles(head[:first], places) if first else 0
    if options.header is False:
        return (top if _filled(head[top]) > 1 else min(first, len(head) - 1)), False
    reach = first + 1 if is_number(str(options.column)) else max(50, first)
    if found := [i for i, row in enumerate(head[:reach]) if named(row, options.column)]:
        return max((i for i in found if i < first), default=found[0]), True
    return top, bool(first or options.header)


def doubtful_cells(rows: Rows, numeric: list[int], is_header: bool) -> list[str]:
    """List what makes a header look like values, or first values like a header."""
    columns = [[cell_at(row, p) for row in rows] for p in numeric]
    if is_header:
        names = [cells[0] for cells in columns]
        return names if all(map(_is_spoilt, names)) else []
    figures = [x for x in rows[0] if looks_numeric(x) or re.search(r"\d\d", x)]
    all_years = all(map(YEAR.fullmatch, figures))

    def is_odd(cell: str, *below: str) -> bool:
        if not (all_years and YEAR.fullmatch(cell)):
            return not is_missing(cell) and not looks_numeric(cell)
        if len(rows[0]) == 1:  # A year may be the name of values that are unlike it.
            return len(below) > 2 and not any(map(str.isdigit, below))
        return 2 * sum(bool(YEAR.fullmatch(x)) for x in below) < len(below)

    return [cells[0] for cells in columns if is_odd(*cells)]


def _first_values(head: Rows, numeric: list[int]) -> int:
    usual = median_high(map(_filled, head))
    for i, row in enumerate(head):
        cells = [cell_at(row, p) for p in numeric]
        if any(map(is_number, cells)):
            # A short row, or one like "Fires, 2020", is a title if a header follows.
            dated = all(map(YEAR.fullmatch, filter(looks_numeric, row)))
            titular = 2 * _filled(row) <= usual or (dated and _filled(row) > 1)
            full = [x for x in head[i + 1 : i + 4] if _filled(x) >= usual]
            if not titular or all(any(map(looks_numeric, x)) for x in full):
                return i
        elif numeric and _filled(row) >= usual and all(map(is_missing, cells)):
            return i
    return 1


def _below_titles(above: Rows, places: Indices) -> int:
    """Pick the first of the fullest rows that does not read like a title."""
    most = max(map(_filled, above))
    *others, last = (i for i, row in enumerate(above) if _filled(row) == most)
    for i in others:
        row, text = above[i], next(filter(None, above[i]), "")
        if most > 1:
            is_title = any(map(_is_spoilt, row))
        else:
            is_title = " " in text or bool(row[0] and not above[-1][0])
        is_title |= places[i + 1] > places[i] + 1 or bool(MARK.match(text))
        is_title |= text.endswith(":")
        spoilt_below = i + 1 == last and all(_is_spoilt(x) for x in above[last] if x)
        if spoilt_below or not is_title:
            return i
    return last


def _is_spoilt(cell: str) -> bool:
    return looks_numeric(cell) or bool(SPOILT_VALUE.fullmatch(cell))


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))
