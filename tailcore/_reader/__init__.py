"""Read a column of numbers from a file. Each step stops rather than guess a value."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from .._warnings import DroppedValuesWarning, warn
from .options import Options
from .sizes import naming, read_sizes


def read_sample(
    path: str | os.PathLike[str],
    column: str | int | np.integer | None = None,
    *,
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
) -> "pd.Series[float]":
    """Read a column of numbers from a text file or a workbook, compressed or not.

    If the file has two readings, a ValueError names what to pass: see :ref:`formats`.

    Parameters
    ----------
    path : str or path-like
        A file within the limits of :ref:`formats`, such as 200 MB of text.
    column : str or int, optional
        The column's name in any letter case, or its position counted from 0.
    decimal, sheet, encoding, separator, comment : str, optional
        The decimal mark, a workbook's sheet, a text's encoding, the sign between
        cells, and what the lines to ignore start with.
    header, quotes, row_names : bool, optional
        Whether there is a header, whether quotation marks enclose cells, and whether
        each row starts with a name that the header leaves out, as in R.
    skip : collection of int, optional
        Lines to leave out, counted from 1.
    check_totals : bool, default True
        Whether to refuse a value that looks like a total or a footnote.

    Returns
    -------
    pandas.Series
        Named after the column. A warning tells of empty cells, or of a guessed column.
    """
    column = int(column) if isinstance(column, np.integer) else column
    dialect = encoding, separator, comment, quotes, row_names
    options = Options(column, decimal, header, sheet, *dialect, skip, check_totals)
    file = Path(path).expanduser()
    with naming(file):
        layout, position, values = read_sizes(file, options)
    missing = np.isnan(values)
    values = values[~missing]
    if count := len(lines := layout.table.lines[layout.rows[missing]]):
        note = f"Left out {count} empty or NA cell{'s' * (count > 1)} of '{file.name}'"
        note += f", the first on line {lines[0]}. Values read: {len(values)}."
        warn(note, DroppedValuesWarning)
    return pd.Series(values, name=layout.name(position) or None, copy=False)
