"""Dates and year numbers, however they are written."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._numerics.arrays import Floats, Ints

Moments = NDArray[np.datetime64]
Where = Callable[[Any], str]  # names a row in a message

_LAST_FIRST_YEAR = 9999


class Times(NamedTuple):
    """The year of each event, NaN if it is missing, and its date if dates are given."""

    year: Floats
    moment: Moments | None


def times(values: Any, where: Where, dayfirst: bool | None = None) -> Times:
    """Read a column of dates or of years. A date keeps the clock of its own zone."""
    column = pd.Series(values).infer_objects()
    if column.dtype.kind in "iuf":
        return Times(_years(column.to_numpy(float, na_value=np.nan), where), None)
    dates = column if column.dtype.kind == "M" else pd.to_datetime(column)
    moment = dates.dt.tz_localize(None).to_numpy("datetime64[us]")
    return Times(_years_of(moment), moment)


def _years(numbers: Floats, where: Where) -> Floats:
    known = numbers[~np.isnan(numbers)]
    if len(known) and (known.min() > _LAST_FIRST_YEAR or np.abs(known).max() > 1e7):
        row = int(np.nanargmax(np.abs(numbers)))
        raise ValueError(
            f"time holds {numbers[row]:.15g} {where(row)}, which is no year. Give "
            "years like 2003, or dates, and not a count of days or seconds."
        )
    return np.floor(numbers)


def _years_of(moment: Moments) -> Floats:
    """By a table of the days, which is several times as fast as NumPy's calendar."""
    missing = np.isnat(moment)
    if missing.any() or not len(moment):
        return np.where(missing, np.nan, _calendar_year(moment))
    day = moment.view(np.int64) // (86_400 * 10**6)
    first = day.min()
    table = _calendar_year(np.arange(first, day.max() + 1).astype("datetime64[D]"))
    years: Floats = table.astype(float)[day - first]
    return years


def _calendar_year(moment: Moments) -> Ints:
    return moment.astype("datetime64[Y]").astype(np.int64) + 1970
