"""The contestants in years. Each gives rows of estimates, lows and highs.

The columns are the return levels at each T, then the yearly rate above one size, and
then the yearly means of two layers. A method leaves NaN where it has no answer.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

import tailcore as tc
from tailcore._numerics.arrays import Floats, Ints


class Asked(NamedTuple):
    periods: Floats
    size: float
    bottoms: Floats
    tops: Floats


class Sample(NamedTuple):
    sizes: Floats
    year: Ints
    years: int

    def events(self) -> tc.Events:
        return tc.Events(self.sizes, time=self.year, period=(0, self.years - 1))

    def maxima(self) -> Floats:
        return np.array(self.events().annual_maxima().fillna(0), np.float64)


Method = Callable[[Sample, Asked], Floats]


def annual(sample: Sample, asked: Asked) -> Floats:
    """A layer's estimate takes many draws, so only its interval is scored."""
    answer = tc.forecast(sample.events()).annual
    levels = answer.return_level(asked.periods)
    layers = answer.layer_mean_interval(asked.bottoms, asked.tops)
    return np.column_stack(
        [
            [levels, *answer.return_level_interval(asked.periods)],
            [answer.rate(asked.size), *answer.rate_interval(asked.size)],
            [np.nan * asked.tops, *layers],
        ]
    )


def converted(sample: Sample, asked: Asked) -> Floats:
    """The forecast for one event, as if events were independent, at a known rate."""
    answer, rate = tc.forecast(sample.sizes), len(sample.sizes) / sample.years
    p = -np.log1p(-1 / asked.periods) / rate
    chance = answer.exceedance_probability(asked.size)
    layers = answer.layer_mean_interval(asked.bottoms, asked.tops)
    return np.column_stack(
        [
            [answer.upper_quantile(p), *answer.upper_quantile_interval(p)],
            rate
            * np.array([chance, *answer.exceedance_probability_interval(asked.size)]),
            rate * np.array([np.nan * asked.tops, *layers]),
        ]
    )


def _levels_alone(sample: Sample, rows: Floats) -> Floats:
    """Limits beyond 1,000 times the maxima would make a mean score infinite."""
    maxima = sample.maxima()
    rows = np.clip(rows, np.median(maxima) / 1000, 1000 * maxima.max())
    return np.hstack([rows, np.full((3, 3), np.nan)])


def _by_l_moments(maxima: Floats) -> tuple[Floats, Floats, Floats]:
    """The location, scale and xi of each row, after Hosking, Wallis and Wood (1985)."""
    rising, g = np.sort(maxima), maxima.shape[1]
    first = np.arange(g) / (g - 1)
    second = first * np.arange(-1, g - 1) / (g - 2)
    b0, b1, b2 = rising.mean(axis=1), rising @ first / g, rising @ second / g
    c = (2 * b1 - b0) / (3 * b2 - b0) - np.log(2) / np.log(3)
    shape = 7.859 * c + 2.9554 * c**2
    scale = (2 * b1 - b0) * shape / (special.gamma(1 + shape) * (1 - 2**-shape))
    return b0 + scale * (special.gamma(1 + shape) - 1) / shape, scale, -shape


def gev_l_moments(sample: Sample, asked: Asked) -> Floats:
    """The hydrologists' fit to annual maxima, with a parametric bootstrap."""

    def quantile(fit: tuple[Floats, Floats, Floats], hazard: Floats) -> Floats:
        loc, scale, xi = (x[:, None] for x in fit)
        return loc + scale * special.boxcox(1 / hazard, xi)

    hazard, fit = -np.log1p(-1 / asked.periods), _by_l_moments(sample.maxima()[None])
    again = quantile(
        fit, np.random.default_rng(0).exponential(size=(500, sample.years))
    )
    limits = np.quantile(quantile(_by_l_moments(again), hazard), [0.025, 0.975], axis=0)
    return _levels_alone(sample, np.vstack([quantile(fit, hazard), limits]))


def gev_likelihood(sample: Sample, asked: Asked) -> Floats:
    fit, periods = tc.fit_gev(sample.maxima()), asked.periods
    rows = [fit.return_level(periods), *fit.return_level_interval(periods)]
    return _levels_alone(sample, np.array(rows))


def peer_pyextremes(sample: Sample, asked: Asked) -> Floats:
    """Peaks over a threshold: three a year, not declustered, with its own bootstrap."""
    import pyextremes

    count = min(3 * sample.years, len(sample.sizes) - 1)
    threshold = np.sort(sample.sizes)[-count - 1]
    peaks = sample.sizes[sample.sizes > threshold]
    span = pd.Timedelta(days=365.2425 * sample.years)
    dates = pd.date_range("1950", pd.Timestamp("1950") + span, periods=len(peaks))
    model = pyextremes.EVA.from_extremes(
        pd.Series(peaks, dates), "POT", threshold=threshold, r="1s"
    )
    model.fit_model()
    np.random.seed(0)  # noqa: NPY002  (its bootstrap draws from the global generator)
    periods = -1 / np.log1p(-1 / asked.periods)  # its period is that of a rate
    for draws in 50, 100:  # over 50 at once, it starts processes of its own
        rows = model.get_return_value(periods, alpha=0.95, n_samples=draws)
    return _levels_alone(sample, np.array(rows))


BASELINE = "per event, converted"
# Each with its most runs, since some are slow.
METHODS: dict[str, tuple[Method, int]] = {
    "forecast": (annual, 200),
    BASELINE: (converted, 200),
    "GEV by L-moments": (gev_l_moments, 200),
    "GEV by likelihood": (gev_likelihood, 40),
    "pyextremes": (peer_pyextremes, 12),
}
