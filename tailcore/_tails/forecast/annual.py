"""The forecast's answers in years."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._immutable import Immutable
from ..._inference.intervals import Interval
from ..._numerics.arrays import Floats
from ..._sample import checks
from ..._text import Summarised, Summary, number, with_limits
from ..._warnings import BelowThresholdWarning, ExtrapolationWarning, warn
from ..base import shaped_like
from .draws import PRICE_DRAWS, Estimate, estimate, interval, medians
from .exceedances import Exceedances
from .years import AnnualMaximum, Years

PERIODS = 10, 50, 100, 200  # those of a summary


class Annual(Immutable, Summarised):
    """The answers of :attr:`Forecast.annual`. Each takes a number or an array.

    They allow for years that differ, and for the doubt about how many events a year
    brings. They assume that the coming years are like those of the record.
    """

    _years: Years
    _maximum: AnnualMaximum
    _seed: int
    _horizon: float  # as a rate

    @np.errstate(all="ignore")
    def __init__(self, years: Years, horizon: float, seed: int) -> None:
        maximum = AnnualMaximum(years, np.random.default_rng([seed, 1]))
        vars(self).update(_years=years, _maximum=maximum, _seed=seed)
        vars(self).update(_horizon=horizon * years.yearly.total)

    @np.errstate(all="ignore")
    def return_level(self, T: ArrayLike) -> Any:
        """Return the size that a year's largest event passes with chance 1/T."""
        T = self._asked_periods(T)
        return shaped_like(T, medians(self._levels(T)))

    @np.errstate(all="ignore")
    def return_level_interval(
        self, T: ArrayLike, confidence_level: float = 0.95
    ) -> Interval:
        """Return a credible interval for :meth:`return_level`."""
        T = self._asked_periods(T)
        return interval(T, self._levels(T), confidence_level)

    @np.errstate(all="ignore")
    def return_period(self, x: ArrayLike) -> Any:
        """Return 1 over the chance that a year's largest event passes x."""
        x = self._asked_sizes(x)
        return shaped_like(x, 1 / medians(self._chances(x, 1)))

    @np.errstate(all="ignore")
    def return_period_interval(
        self, x: ArrayLike, confidence_level: float = 0.95
    ) -> Interval:
        """Return a credible interval for :meth:`return_period`, which may reach inf."""
        x = self._asked_sizes(x)
        return interval(x, (1 / p for p in self._chances(x, 1)), confidence_level)

    @np.errstate(all="ignore")
    def exceedance_probability(self, x: ArrayLike, years: ArrayLike = 1) -> Any:
        """Return the chance of at least one event above x in so many years."""
        x, years = _with_years(self._asked_sizes(x), years)
        return shaped_like(x, medians(self._chances(x, years)))

    @np.errstate(all="ignore")
    def exceedance_probability_interval(
        self, x: ArrayLike, years: ArrayLike = 1, confidence_level: float = 0.95
    ) -> Interval:
        """Return a credible interval for :meth:`exceedance_probability`."""
        x, years = _with_years(self._asked_sizes(x), years)
        return interval(x, self._chances(x, years), confidence_level)

    @np.errstate(all="ignore")
    def rate(self, x: ArrayLike) -> Any:
        """Return the mean number of events above x in a year."""
        x = self._asked_sizes(x)
        return shaped_like(x, medians(map(self._rates, x.flat)))

    @np.errstate(all="ignore")
    def rate_interval(self, x: ArrayLike, confidence_level: float = 0.95) -> Interval:
        """Return a credible interval for :meth:`rate`."""
        x = self._asked_sizes(x)
        return interval(x, map(self._rates, x.flat), confidence_level)

    @np.errstate(all="ignore")
    def layer_mean(self, low: ArrayLike, high: ArrayLike) -> Any:
        """Return the mean yearly loss in the layer from low to high.

        It is a mean over the draws, as a price must be, so adjacent layers add up.
        """
        low, high = self._asked_layers(low, high)
        means = [mean for mean, _ in map(self._prices.layer, low.flat, high.flat)]
        return shaped_like(low, np.array(means))

    @np.errstate(all="ignore")
    def layer_mean_interval(
        self, low: ArrayLike, high: ArrayLike, confidence_level: float = 0.95
    ) -> Interval:
        """Return a credible interval for :meth:`layer_mean`. One year can cost more."""
        low, high = self._asked_layers(low, high)
        layers = map(self._maximum.rates.layer, low.flat, high.flat)
        return interval(low, (draws for _, draws in layers), confidence_level)

    @np.errstate(all="ignore")
    def _loss(self, low: float, high: float) -> Estimate:
        mean = self.layer_mean(low, high)
        return mean, *estimate(self._maximum.rates.layer(low, high)[1])[1:]

    @np.errstate(all="ignore")
    def _level(self, T: float) -> Estimate:
        return estimate(self._maximum.sizes(-np.log1p(-1 / T)))

    @np.errstate(all="ignore")
    def _period(self, x: float) -> Estimate:
        return estimate(1 / -np.expm1(-self._maximum.hazard(x)))

    def _levels(self, T: Floats) -> Iterator[Floats]:
        return map(self._maximum.sizes, -np.log1p(-1 / T.ravel()))

    def _chances(self, x: Floats, years: Floats | float) -> Iterator[Floats]:
        for size, length in np.broadcast(x, years):
            yield -np.expm1(-length * self._maximum.hazard(size))

    def _rates(self, x: float) -> Floats:
        hazard = np.sort(self._maximum.hazard(x))
        if self._years.yearly.are_maxima:
            return -np.expm1(-hazard)
        # The maxima can pass a size more often than the counts alone would allow.
        return np.maximum(np.sort(self._maximum.rates.above(x)), hazard)

    @cached_property
    def _prices(self) -> Exceedances:
        return self._years.rates(PRICE_DRAWS, np.random.default_rng([self._seed, 2]))

    def _asked_periods(self, T: ArrayLike) -> Floats:
        T = checks.return_periods(T)
        if (T * self._horizon > 1).any():
            self._warn_beyond_horizon(f"T={T.max():g}")
        yearly = self._years.yearly
        if not yearly.are_maxima and (-np.log1p(-1 / T) > yearly.total).any():
            warn(
                f"T={T.min():g} is too short for a record with {yearly.total:.2g} "
                "events a year. The level lies below the smallest recorded size, which "
                "is returned in its place.",
                BelowThresholdWarning,
            )
        return T

    def _asked_sizes(self, x: ArrayLike, name: str = "x") -> Floats:
        x, entry = checks.sizes(x, name), self._years.yearly.record.entries[0]
        lowest = self._years.yearly.table.passed(np.array(entry))
        if step := self._years.yearly.table.step:
            lowest = step.moved(lowest, -0.5)
        if (x < lowest).any():
            warn(
                f"{name}={x.min():g} lies below the entry {entry:g}. Smaller events "
                "were not recorded, so the answer leaves them out.",
                BelowThresholdWarning,
            )
        if (x > self._farthest).any():
            self._warn_beyond_horizon(f"{name}={x.max():g}")
        return x

    def _asked_layers(self, low: ArrayLike, high: ArrayLike) -> tuple[Floats, Floats]:
        low, high = checks.finite_layers(low, high)
        return self._asked_sizes(low, "low"), self._asked_sizes(high, "high")

    @cached_property
    @np.errstate(all="ignore")
    def _farthest(self) -> float:
        return float(np.median(self._maximum.sizes(self._horizon)))

    def _warn_beyond_horizon(self, asked: str) -> None:
        warn(
            f"{asked} lies beyond the forecast's horizon, which is a return period of "
            f"{number(float(f'{1 / self._horizon:.2g}'))} years, at a size of about "
            f"{number(self._farthest)}. The answer holds the index fixed from there "
            "on, and the record cannot check that.",
            ExtrapolationWarning,
        )

    @cached_property
    def _table(self) -> dict[int, Estimate]:
        """The levels of the usual periods, if events come often enough for them."""
        yearly = self._years.yearly
        wait = yearly.table.n / yearly.table.positive / yearly.total
        periods = [t for t in PERIODS if t > wait] or [10 ** int(np.log10(wait) + 1)]
        return {t: self._level(t) for t in periods}

    def _summary(self) -> Summary:
        rows = [(f"{t:,}-year level", *with_limits(*x)) for t, x in self._table.items()]
        return Summary(f"Return levels from {self._years.yearly.period}", rows)


def _with_years(x: Floats, years: ArrayLike) -> tuple[Floats, Floats]:
    lengths = checks.numbers("years", years)
    for bad in lengths[~((lengths > 0) & (lengths < np.inf))]:
        raise ValueError(f"years must be a positive length of time, not {bad:g}.")
    return checks.matched(x=x, years=lengths)
