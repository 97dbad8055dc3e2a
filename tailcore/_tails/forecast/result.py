"""The forecast and its answers for one event."""

from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._inference.intervals import Interval
from ..._numerics.arrays import Floats
from ..._record.events import as_record
from ..._record.record import Record, checked, is_dated_series
from ..._record.risk import RiskTable, Top
from ..._record.yearly import FEWEST_YEARS, Yearly
from ..._sample import checks
from ..._text import Summary, number, with_limits
from ..._warnings import BelowThresholdWarning, ExtrapolationWarning, TailWarning, warn
from ..base import FittedTail
from . import remarks
from .annual import Annual
from .bins import STEP, STEPS, Bins, binned
from .draws import DRAWS, PRICE_DRAWS, Estimate, estimate, interval, medians
from .exceedances import Exceedances
from .laws import draw_laws
from .years import Years

FEWEST_VALUES = 20
_MOST_TOP_VALUES = 1000


class NoYearsError(ValueError, AttributeError):
    """A fault of the input, which ``hasattr`` and ``inspect`` must also pass over."""


class Forecast(FittedTail):
    """The result of :func:`forecast`. Printed, it gives its answers and its doubts.

    :attr:`annual` answers in years, and the methods here for one independent event. A
    size or a chance is the median over 4,001 tails drawn from the posterior, a layer's
    loss is a mean, and an interval is the draws' central range: a credible interval.
    Sizes below the threshold are counted from the record. A question beyond the
    horizon, which is about 3,000 times as rare as the record's maximum, gives an
    :class:`ExtrapolationWarning`.
    """

    _name = "forecast"

    _table: RiskTable
    _top: Top
    _bins: Bins
    _chances: Exceedances
    _seed: int

    def __init__(self, top: Floats, n: int, rng: np.random.Generator) -> None:
        sample = np.append(top, np.zeros(n - len(top)))
        self._fit(RiskTable(Record(sample)), len(top) - 1, rng)

    @classmethod
    def _of(cls, table: RiskTable, rng: int | np.random.Generator | None) -> Self:
        """Forecast from a risk table, with no warnings."""
        result = object.__new__(cls)
        result._fit(table, _top_count(table), np.random.default_rng(rng))
        return result

    @np.errstate(all="ignore")
    def _fit(self, table: RiskTable, k: int, rng: np.random.Generator) -> None:
        top = table.top(k)
        vars(self).update(_table=table, _top=top, _bins=binned(top))
        vars(self).update(
            _chances=self._draw(DRAWS, rng), _seed=int(rng.integers(2**63))
        )

    def _draw(self, count: int, rng: np.random.Generator) -> Exceedances:
        laws = draw_laws(self._bins, self.threshold, count, rng)
        share = rng.beta(*self._table.share_above(self.k), count)
        return Exceedances(self._table, laws, share)

    @property
    def n(self) -> int:
        """The number of events."""
        return self._table.n

    @property
    def k(self) -> int:
        """The number of top values used: half the known ones, and 1,000 at most."""
        return self._top.k

    @property
    def threshold(self) -> float:
        """The lowest value used, after its ties, if any, were spread."""
        return self._top.threshold

    @cached_property
    def annual(self) -> Annual:
        """The answers in years. They need :class:`Events` with a time or a period."""
        if reason := self._why_no_years:
            raise NoYearsError(reason)
        return Annual(Years(Yearly(self._table), self._top), self._horizon, self._seed)

    @property
    def _yearly(self) -> Yearly | None:
        return None if self._why_no_years else self.annual._years.yearly

    @property
    def _why_no_years(self) -> str:
        record = self._table.record
        if record.period is None:
            return (
                "Answers in years need the time of each event, or the period of the "
                "record: pass tailcore.Events(size, time=..., period=...)."
            )
        if record.year is not None and len(record.period.years) < FEWEST_YEARS:
            return (
                f"Answers in years need at least {FEWEST_YEARS} years, to see how "
                f"years differ, and the record has {record.period}. To take the events "
                "as independent, give the period without the time."
            )
        return ""

    @np.errstate(all="ignore")
    def upper_quantile_interval(
        self, p: ArrayLike, confidence_level: float = 0.95
    ) -> Interval:
        """Return an interval for the size that is exceeded with probability p."""
        p = self._asked_probabilities(p)
        return interval(p, map(self._chances.sizes, p.flat), confidence_level)

    @np.errstate(all="ignore")
    def exceedance_probability_interval(
        self, x: ArrayLike, confidence_level: float = 0.95
    ) -> Interval:
        """Return an interval for the probability of exceeding x."""
        x = self._asked_sizes(x)
        return interval(x, map(self._chances.above, x.flat), confidence_level)

    @np.errstate(all="ignore")
    def layer_mean_interval(
        self, low: ArrayLike, high: ArrayLike, confidence_level: float = 0.95
    ) -> Interval:
        """Return an interval for :meth:`layer_mean`. The top must be finite."""
        low, high = self._asked_layers(low, high)
        layers = map(self._chances.layer, low.flat, high.flat)
        return interval(low, (draws for _, draws in layers), confidence_level)

    @np.errstate(all="ignore")
    def local_index(self, confidence_level: float = 0.95) -> pd.DataFrame:
        """Return the local index, from the threshold to the horizon.

        That is the steepness of the Pareto QQ-plot. The table has a row for each
        probability ``p``, with the ``size`` there, and the index's ``estimate`` between
        its limits ``low`` and ``high``. Within the data a row is a bin of ``count``
        values, which by themselves give the index ``observed``.
        """
        bins = self._bins
        p = self._share * np.exp(-bins.positions)
        drawn = np.exp(self._chances.laws.curves)
        low, high = interval(p, drawn, confidence_level)
        columns = {
            "size": self._quantile(p),
            "estimate": medians(drawn),
            "low": low,
            "high": high,
            "count": np.append(bins.counts, np.zeros(STEPS)).astype(np.int64),
            "observed": np.append(bins.counts / bins.sums, np.full(STEPS, np.nan)),
        }
        return pd.DataFrame(columns, index=pd.Index(p, name="p"))

    def _quantile(self, p: Floats) -> Floats:
        return medians(map(self._chances.sizes, p))

    def _exceedance(self, x: Floats) -> Floats:
        return medians(map(self._chances.above, x))

    def _layer(self, low: Floats, high: Floats) -> Floats:
        return np.array([mean for mean, _ in map(self._prices.layer, low, high)])

    @np.errstate(all="ignore")
    def _size(self, p: float) -> Estimate:
        return estimate(self._chances.sizes(p))

    @np.errstate(all="ignore")
    def _chance(self, x: float) -> Estimate:
        return estimate(self._chances.above(x))

    @np.errstate(all="ignore")
    def _loss(self, low: float, high: float) -> Estimate:
        self._check_reach(np.array(high), "high")
        mean = self._prices.layer(low, high)[0]
        return mean, *estimate(self._chances.layer(low, high)[1])[1:]

    @cached_property
    def _prices(self) -> Exceedances:
        return self._draw(PRICE_DRAWS, np.random.default_rng([self._seed, 0]))

    @cached_property
    def _share(self) -> float:
        above, below = self._table.share_above(self.k)
        return above / (above + below)

    @property
    def _horizon(self) -> float:
        beyond = self._bins.last - np.euler_gamma + STEP * STEPS
        return float(self._share * np.exp(-beyond))

    def _asked_probabilities(self, p: ArrayLike) -> Floats:
        p = super()._asked_probabilities(p)
        if (p < self._horizon).any():
            self._warn_beyond_horizon(f"p={p.min():g}")
        return p

    def _asked_sizes(self, x: ArrayLike, name: str = "x") -> Floats:
        x = super()._asked_sizes(x, name)
        if name == "x":
            self._check_reach(x, name)
        return x

    def _asked_layers(self, low: ArrayLike, high: ArrayLike) -> tuple[Floats, Floats]:
        low, high = super()._asked_layers(*checks.finite_layers(low, high))
        self._check_reach(high, "high")
        return low, high

    def _warn_below_threshold(self, asked: str) -> None:
        warn(
            f"{asked} lies below the threshold {self.threshold:g}, where nothing was "
            "fitted. There the answer is counted from the record.",
            BelowThresholdWarning,
        )

    @cached_property
    @np.errstate(all="ignore")
    def _farthest(self) -> float:
        return float(np.median(self._chances.sizes(self._horizon)))

    def _check_reach(self, x: Floats, name: str) -> None:
        if (x > self._farthest).any():
            self._warn_beyond_horizon(f"{name}={x.max():g}")

    def _warn_beyond_horizon(self, asked: str) -> None:
        warn(
            f"{asked} lies beyond the forecast's horizon, which is p="
            f"{self._horizon:.2g}, at a size of about {number(self._farthest)}. The "
            f"answer holds the index fixed from there on, and {self.n:,} values cannot "
            "check that.",
            ExtrapolationWarning,
        )

    @cached_property
    def _alarms(self) -> list[str]:
        return remarks.alarms(self._table, self._top, self._headline)

    def _warn_of_alarms(self) -> None:
        for alarm in self._alarms:
            warn(alarm, TailWarning)

    def _headline(self, record: Record) -> remarks.Headline:
        """One rare size, from this record or from a part of it."""
        is_whole = record is self._table.record
        part = self if is_whole else self._of(RiskTable(record), self._seed)
        if self._yearly:
            return remarks.Headline("100-year size", part.annual._level(100)[0])
        rarity = self._round_rarity
        return remarks.Headline(f"1-in-{rarity:,} size", part._size(1 / rarity)[0])

    def _summary(self) -> Summary:
        table, yearly = self._table, self._yearly
        if yearly:
            rows = self.annual._summary().rows
        else:
            rarities = self._round_rarity * np.array([1, 10, 100])
            rows = [
                (f"1-in-{m:,} size", *with_limits(*self._size(1 / m))) for m in rarities
            ]
        notes = [
            *self._alarms,
            *remarks.hints(table, yearly),
            remarks.assumptions(table, yearly),
        ]
        if table.record.period and not yearly:
            notes.insert(0, self._why_no_years)
        top = f"the top {self.k:,} of {self.n:,} values, above {number(self.threshold)}"
        return Summary(f"Forecast from {top}", rows, "\n".join(notes))


def _top_count(table: RiskTable) -> int:
    """Half of the known sizes, or more if those would all be tied."""
    ties = table.top_ties
    if ties >= max(table.positive - 1, 2):
        raise ValueError(
            f"The top {ties:,} values are all ties at {table.known[-1]:g}, so they "
            "show no tail."
        )
    half = min(_MOST_TOP_VALUES, table.positive // 2)
    k = min(max(half, ties + 1), table.positive - 1)
    if table.unit:  # Within a group of equal counts, the shape would be our own.
        whole = int(np.count_nonzero(table.known > table.known[-k - 1]))
        return whole if whole >= max(FEWEST_VALUES, ties + 1) else k
    return k


def forecast(
    x: ArrayLike,
    *,
    rng: int | np.random.Generator | None = 0,
    nan_policy: checks.NanPolicy = "raise",
) -> Forecast:
    """Forecast rare sizes from a record, with no threshold or shape to choose.

    The tail's index may drift with size, and may rise into an endpoint. The data fix it
    where there are data, and beyond them the intervals widen as it drifts on. The prior
    expects tails to steepen more often than they flatten. All answers are about true
    sizes, before any limit, among the events above the lowest entry.

    Parameters
    ----------
    x : Events or array_like
        A record, or one column of sizes, with at least 20 positive ones that are not
        censored. Zeros and negative values count as events. Small whole numbers are
        exact counts, and other ties are spread over their rounding cell.
    rng : int, numpy.random.Generator or None
        The seed of the draws. The default repeats; None draws afresh.
    nan_policy : {"raise", "omit"}
        What to do with missing values in a column of sizes.

    Warns
    -----
    TailWarning
        If values pile up, as at limits that were left unsaid; if the largest lie so far
        out that they may be placeholders; and if the entries leave a gap with no data.

    Examples
    --------
    >>> import tailcore as tc
    >>> quakes = tc.datasets.earthquakes()
    >>> answer = tc.forecast(tc.Events(quakes["deaths"], time=quakes["date"]))
    >>> low, high = answer.annual.return_level_interval(100)
    >>> low < answer.annual.return_level(100) < high
    True
    """
    record = as_record(x, nan_policy)
    if is_dated_series(x) and x.count() and not x.index.hasnans:
        record = checked(x.dropna())
    table = RiskTable(record)
    if table.positive < FEWEST_VALUES:
        kind = "positive and not censored" if len(table.censored) else "positive"
        raise ValueError(
            f"x has too few values for a forecast: {table.n}, of which "
            f"{table.positive} {kind}. At least {FEWEST_VALUES} must be {kind}, so "
            f"annual maxima need {FEWEST_VALUES} years.{checks.sign_hint(table.known)}"
        )
    result = Forecast._of(table, rng)
    result._warn_of_alarms()
    return result
