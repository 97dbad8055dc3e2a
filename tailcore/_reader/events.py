"""Read a record of events from several columns of one file."""

import os
from collections.abc import Collection, Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from .._numerics.arrays import Floats
from .._record.dates import Where, times
from .._record.events import Events
from .._record.record import checked
from .._sample.checks import NanPolicy
from .._warnings import TailWarning, warn
from .cells import is_missing
from .choice import choose_column
from .options import Options
from .sizes import naming, read_sizes

FLAGS = dict.fromkeys(["yes", "y", "true", "t", "1", "1.0", "1,0", "1.00", "1,00"], 1)
FLAGS |= dict.fromkeys(["no", "n", "false", "f", "0", "0.0", "0,0", "0.00", "0,00"], 0)


def read_events(
    path: str | os.PathLike[str],
    size: str | int,
    *,
    time: str | int | None = None,
    limit: str | float | None = None,
    censored: str | None = None,
    entry: str | float | Mapping[int, float] | None = None,
    period: Any = None,
    dayfirst: bool | None = None,
    nan_policy: NanPolicy = "raise",
    decimal: Literal[".", ","] | None = None,
    header: bool | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    comment: str | None = None,
    quotes: bool | None = None,
    row_names: bool | None = None,
    skip: Collection[int] = (),
    check_totals: bool = True,
) -> Events:
    """Read a record of events from a text file or a workbook, one event to a row.

    ``path`` and the options from ``decimal`` on are those of :func:`read_sample`.
    Errors give the file's line. See :ref:`formats` for the ways to write a date.

    Parameters
    ----------
    size, time : str or int
        The column of sizes, and that of dates or years: a name, or a position from 0.
    limit : str or float, optional
        A column, or one number. A size at its limit is censored, and one above it is
        an error. An empty cell means no limit, and gives a warning.
    censored : str, optional
        A column of yes and no, true and false, or 1 and 0. It adds to ``limit``.
    entry : str, float or dict, optional
        A column, one number, or a first year mapped to the threshold from then on.
    period, nan_policy
        As for :class:`Events`.
    dayfirst : bool, optional
        Whether 04/03/2001 is 4 March. It is needed only if no date shows the order.
    """
    for name, value, kinds, allowed in [
        ("size", size, str | Integral, "name or position"),
        ("time", time, str | Integral | None, "name or position"),
        ("limit", limit, str | Real | None, "name, or one number"),
        ("censored", censored, str | None, "name"),
        ("entry", entry, str | Real | Mapping | None, "name, one number or a dict"),
    ]:
        if isinstance(value, bool) or not isinstance(value, kinds):
            raise TypeError(f"{name} must be a column's {allowed}, not {value!r:.60}.")
    if not isinstance(dayfirst, bool | None):
        raise TypeError(f"dayfirst must be True, False or None, not {dayfirst!r}.")
    dialect = encoding, separator, comment, quotes, row_names
    options = Options(_key(size), decimal, header, sheet, *dialect, skip, check_totals)
    file = Path(path).expanduser()

    def place(column: str | int) -> int:
        if (found := choose_column(layout, _key(column))[0]) == position:
            raise ValueError(f"Column {column!r} holds the sizes. Name another one.")
        return found

    def texts(column: str | int) -> list[str]:
        cells = layout.table.texts(place(column), layout.rows)
        return ["" if is_missing(cell) else cell for cell in cells]

    def numbers(given: Any) -> Any:
        if not isinstance(given, str):
            return given
        return layout.table.values(place(given), layout.rows, decimal)

    def where(row: int) -> str:
        return f"on line {layout.table.lines[layout.rows[row]]}"

    with naming(file, "size="):
        layout, position, values = read_sizes(file, options)
        advice = "Pass dayfirst=True or dayfirst=False"
        dates = None if time is None else times(texts(time), where, dayfirst, advice)
        flags = None if censored is None else _flags(texts(censored), where)
        if limit is not None:
            reached = _at_limit(values, numbers(limit), where)
            flags = np.where(reached, 1.0, 0.0 if flags is None else flags)
        sizes = pd.Series(values, name=layout.name(position) or None)
        record = checked(sizes, dates, period, flags, numbers(entry), nan_policy, where)
    return Events._of(record)


def _key(column: str | int) -> str | int:
    return column if isinstance(column, str) else int(column)


def _flags(cells: list[str], where: Where) -> Floats:
    flags = np.array([FLAGS.get(x.lower(), -1) if x else np.nan for x in cells])
    for row in np.flatnonzero(flags < 0):
        raise ValueError(
            f"censored holds {cells[row][:60]!r} {where(row)}, but each cell must be "
            "yes or no, true or false, or 1 or 0. For a column of limits, pass limit=."
        )
    return flags


def _at_limit(size: Floats, limit: Floats | float, where: Where) -> Any:
    limits = np.broadcast_to(np.asarray(limit, float), size.shape)
    reached = np.isclose(size, limits, rtol=1e-9, atol=0)  # A formula may round.
    for row in np.flatnonzero((size > limits) & ~reached):
        raise ValueError(
            f"The size {size[row]:.12g} {where(row)} lies above its limit, "
            f"{limits[row]:.12g}. No size may pass its limit: correct one of them, or "
            "leave the limit empty if there was none."
        )
    if len(empty := np.flatnonzero(np.isnan(limits) & ~np.isnan(size))):
        warn(
            f"{len(empty):,} event(s) have an empty limit, the first "
            f"{where(empty[0])}. They were taken to have no limit.",
            TailWarning,
        )
    return reached
