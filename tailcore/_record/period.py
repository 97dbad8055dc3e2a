"""The time for which a record was kept, year by year."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any, Self

import numpy as np
import pandas as pd

from .._numerics.arrays import Floats, Ints
from .dates import Moments, times

_DAY = np.timedelta64(1, "D")
_LAST_YEAR = 10**6  # of a simulated catalogue


@dataclass(frozen=True, eq=False)
class Period:
    years: Ints  # those observed, rising
    exposure: Floats  # the part of each that was observed
    edges: Moments  # the start of each spell, and the instant after its end
    assumed: bool = False

    @classmethod
    def stated(cls, period: Any, *, assumed: bool = False) -> Self:
        """From a first and a last year or date, both included, or a list of those."""
        pairs = np.array(period, dtype=object, ndmin=2)
        if pairs.shape[1:] != (2,) or not len(pairs) or any(map(np.ndim, pairs.flat)):
            raise ValueError(
                "period must be a first and a last year or date, like (1990, 2020), or "
                f"a list of such pairs, not {period!r:.80}."
            )
        spells = sorted((_bounds(first)[0], _bounds(last)[1]) for first, last in pairs)
        edges = np.array(spells, dtype="datetime64[s]").ravel()
        steps = np.diff(edges.view(np.int64))
        if (steps[::2] <= 0).any() or (steps < 0).any():
            raise ValueError(
                f"period is {period!r:.80}, but each pair must run from its first to "
                "its last, and pairs must not overlap."
            )
        first, last = edges[[0, -1]].astype("datetime64[Y]")
        starts = np.arange(first, last + 2)
        seconds = starts.astype(edges.dtype).view(np.int64)
        steps[1::2] = 0
        so_far = np.interp(seconds, edges.view(np.int64), np.append(0, steps.cumsum()))
        exposure = np.round(np.diff(so_far) / np.diff(seconds), 9)
        years = starts[:-1].view(np.int64) + 1970
        return cls(years[exposure > 0], exposure[exposure > 0], edges, assumed)

    @classmethod
    def lasting(cls, years: float) -> Self:
        """A length of time, with no place in the calendar."""
        if not 0 < years < np.inf:
            raise ValueError(
                "years must be the length of the record: a positive number or None, "
                f"not {years:g}."
            )
        return cls(np.zeros(1, np.int64), np.array([years]), np.array([], "M8[s]"))

    @property
    def length(self) -> float:
        return float(self.exposure.sum())

    @property
    def whole(self) -> np.ndarray:
        """Which years were observed from start to end."""
        return np.asarray(self.exposure == 1)

    def places(self, year: Ints) -> Ints:
        """Each year's place among those observed, or -1."""
        first, last = self.years[[0, -1]]
        table = np.full(last - first + 3, -1)
        table[self.years - first + 1] = np.arange(len(self.years))
        places: Ints = table.take(year - (first - 1), mode="clip")
        return places

    def holds(self, moment: Moments) -> np.ndarray:
        return np.searchsorted(self.edges.astype(moment.dtype), moment, "right") % 2 > 0

    def __str__(self) -> str:
        length = f"{round(self.length, 2):,g} year{'s' * (self.length != 1)}"
        if not len(self.edges):
            return length
        ends = np.column_stack([self.edges[::2], self.edges[1::2] - 1])
        written = np.datetime_as_string(ends, "Y" if self.whole.all() else "D")
        spells = [" to ".join(x.lstrip("0") or "0" for x in pair) for pair in written]
        if len(spells) > 3:
            spells[1:-1] = ["…"]
        return f"{length} ({', '.join(spells)})"


def _bounds(end: Any) -> tuple[np.datetime64, np.datetime64]:
    """The start of a year, a month or a day, and the instant after it."""
    if isinstance(end, str) and len(end) == 7 and end[4] == "-":
        end = pd.Period(end, "M")
    if isinstance(end, pd.Period):
        return _bounds(end.start_time)[0], _bounds((end + 1).start_time)[0]
    if isinstance(end, Integral) and abs(int(end)) <= _LAST_YEAR:
        start = np.datetime64(int(end) - 1970, "Y")
        return start, start + 1
    (year,), moment = times([end], lambda _: "as an end of the period")
    if moment is None and not np.isnan(year) and year == float(end):
        return _bounds(int(year))
    if moment is None or np.isnan(year):
        raise ValueError(f"period ends at {end!r}: give a whole year, or a date.")
    day = moment[0].astype("datetime64[D]")
    return day, day + _DAY
