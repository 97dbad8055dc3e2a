"""Plots that run on beyond the data: the local index, and return levels."""

from dataclasses import replace
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._numerics.arrays import Floats
from .._record.events import Events, as_record
from .._record.period import Period
from .._record.record import Record
from .._record.risk import RiskTable
from .._record.yearly import Yearly
from .._sample import checks
from .._tails.base import FittedTail
from .._tails.fit import Fit, quiet_fit
from .._tails.forecast import Forecast, forecast
from .._tails.forecast.annual import Annual
from .._tails.methods import Methods, Predictor, predictors
from . import _curves, _style

_REACH = 30  # how many times as rare as the sample's maximum the plots go
_REACH_IN_YEARS = 10
_COMMONEST = 1.6  # events a year, so that four years in five have one
_RARITY = "rarity: 1 event in …"


def local_index(
    x: ArrayLike | Forecast,
    *,
    confidence_level: float | None = 0.95,
    ax: Axes | None = None,
    nan_policy: checks.NanPolicy = "raise",
) -> Axes:
    """Plot the forecast's local index against rarity. A Pareto tail is level.

    ``x`` is a sample or its forecast. Each dot is the index of one bin of ranks by
    itself, and larger dots hold more values. Right of the dotted line are no data.
    """
    result = x if isinstance(x, Forecast) else forecast(x, nan_policy=nan_policy)
    table = result.local_index(0.95 if confidence_level is None else confidence_level)
    table = table[table.index >= 1 / (_REACH * result.n)]
    rarity = 1 / table.index.to_numpy()
    ax = _style.prepare(ax, _RARITY, "local index h")
    ax.loglog(rarity, table["estimate"], **_style.line("forecast"))
    if confidence_level is not None:
        limits = table[["low", "high"]].to_numpy().T
        _band(ax, rarity, limits, "forecast", confidence_level)
    area = 6 + 40 * np.sqrt(table["count"] / table["count"].max())
    color = _style.COLORS["data"]
    ax.scatter(rarity, table["observed"], area, color, alpha=0.6, lw=0, label="bins")
    ax.axvline(result.n, **_style.line("reference", "end of the data"))
    # A wall sends the index to infinity, and would flatten everything else.
    shown = np.r_[table["low"], table["high"], table["observed"].dropna()]
    ax.set_ylim(shown.min() / 1.2, min(shown.max(), 50 * table["estimate"].min()) * 1.2)
    return _finish(ax, rarity)


def return_levels(
    x: ArrayLike | FittedTail,
    k: int | None = None,
    *,
    methods: Methods | None = None,
    years: float | None = None,
    later: ArrayLike | None = None,
    confidence_level: float | None = 0.95,
    label: str = "size",
    ax: Axes | None = None,
    nan_policy: checks.NanPolicy = "raise",
) -> Axes:
    """Plot the size that is passed once in so many years, or events, with the data.

    For dated :class:`~tailcore.Events`, or their forecast, that is the return level,
    with the annual maxima. For bare sizes it is per event, and ``years``, the length of
    the record, turns the axis into the mean wait.

    The default is the forecast and, given k, the truncated and Weissman estimates.
    ``methods`` are as for :func:`~tailcore.backtest`, and the first has the band, if
    it has intervals. A fitted tail in place of ``x`` is drawn alone. A ``later`` record
    is drawn too, to show a backtest.
    """
    table, rivals = _rivals(x, k, methods, nan_policy)
    first = next(iter(rivals.values()))
    if isinstance(x, FittedTail) and years is not None:
        table = None
    yearly = Yearly(table) if table and table.record.period else None
    if yearly and years is not None:
        raise ValueError(f"years={years} is not needed: the record has its period.")
    if confidence_level is not None:
        confidence_level = checks.confidence_level(confidence_level)
    n = first.tail.n
    wait = 1.0
    if years is not None:
        wait = Period.lasting(checks.single_number("years", years)).length / n

    def across(p: Floats) -> Floats:
        return -1 / np.expm1(-yearly.total * p) if yearly else wait / p

    # No lower than the first tail reaches, nor than its top 150 values.
    share, rarest = min(first.tail._share, 150 / n), 1 / (_REACH * n)
    if yearly:
        share = min(_COMMONEST / yearly.total, yearly.table.positive / (n + 1))
        rarest = 1 / (_REACH_IN_YEARS * yearly.period.length * yearly.total)
    p = np.geomspace(share, rarest, 60)
    in_years = yearly or years is not None
    ax = _style.prepare(ax, "return period (years)" if in_years else _RARITY, label)
    drawn, styles_used = [], set()
    for name, each in rivals.items():
        annual = _annual(each.tail) if yearly else None
        own = p if annual else p[p <= each.tail._share]
        sizes = annual.return_level(across(own)) if annual else each.sizes(own)
        style = _style.line(each.name, None if name == each.name else name)
        if each.name in styles_used:
            style["linestyle"] = (0, (1, 1))
        styles_used.add(each.name)
        ax.loglog(across(own), sizes, **style)
        if each is not first:
            continue
        drawn.append(sizes)
        if confidence_level is not None and isinstance(each.tail, Fit | Forecast):
            limits = np.array(
                annual.return_level_interval(across(own), confidence_level)
                if annual
                else each.tail.upper_quantile_interval(own, confidence_level)
            )
            _band(ax, across(own), limits, each.name, confidence_level)
            drawn.extend(limits)
    shown = {"data": table if yearly or not isinstance(x, FittedTail) else None}
    if later is not None:
        if not isinstance(later, Events):
            later = np.atleast_1d(checks.numbers("later", later))
        shown["later data"] = RiskTable(as_record(later, nan_policy))
    for name, data in shown.items():
        if data and yearly and data.record.year is not None:
            drawn.append(_maxima(ax, data.record, name))
        elif data:
            sizes, shares = _curves.points(data, share * (data.n + 1.5) / data.n)
            _dots(ax, across(shares * data.n / (data.n + 1)), sizes, name)
            drawn.append(sizes)
    sizes = np.concatenate(drawn)
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if len(sizes):
        room = (sizes.max() / sizes.min()) ** 0.06
        ax.set_ylim(sizes.min() / room, sizes.max() * room)
    return _finish(ax, across(p))


def _rivals(
    x: ArrayLike | FittedTail,
    k: int | None,
    methods: Methods | None,
    nan_policy: checks.NanPolicy,
) -> tuple[RiskTable | None, dict[str, Predictor]]:
    if isinstance(x, FittedTail):
        if k is not None or methods is not None:
            raise TypeError("k and methods need the sample as x, not a fitted tail.")
        table = x._table if isinstance(x, Forecast) and x._yearly else None
        return table, {x._name: Predictor(x, x._name)}
    table = _curves.table_of(x, nan_policy)
    if methods is None:
        methods = "forecast" if k is None else ("forecast", "truncated", "weissman")
    fit = cache(lambda: quiet_fit(checks.sample(x, nan_policy), k))
    return table, predictors(methods, table.record, fit)


def _annual(tail: FittedTail) -> Annual | None:
    return (
        tail.annual
        if isinstance(tail, Forecast) and tail._table.record.period
        else None
    )


def _maxima(ax: Axes, record: Record, name: str) -> Floats:
    """Draw the j-th largest of g annual maxima at T = (g + 1) / j."""
    yearly = Yearly(RiskTable(replace(record, censored=None)))
    table = yearly.maxima_above(np.nanquantile(yearly.maxima.size, 0.2))
    if table is None:
        return np.array([])
    sizes, shares = _curves.points(table, -np.expm1(-_COMMONEST))
    periods = (table.n + 1) / table.n / shares
    is_bound = np.zeros(len(sizes), bool)
    if record.censored is not None:
        is_bound = np.isin(sizes, yearly.maxima.size[record.places[record.censored]])
    _dots(
        ax, periods[~is_bound], sizes[~is_bound], name.replace("data", "annual maxima")
    )
    if is_bound.any():
        ax.plot(periods[is_bound], sizes[is_bound], **_style.CENSORED)
    return sizes


def _dots(ax: Axes, across: Floats, sizes: Floats, name: str) -> None:
    marker, color = (
        ("x", "#999999") if "later" in name else ("o", _style.COLORS["data"])
    )
    ax.plot(across, sizes, marker, ms=3.5, alpha=0.8, c=color, label=name)


def _band(ax: Axes, across: Floats, limits: Floats, name: str, level: float) -> None:
    label = f"{100 * level:g}% band"
    color = _style.COLORS[name]
    ax.fill_between(
        across, limits[0], limits[1], color=color, alpha=0.15, lw=0, label=label
    )


def _finish(ax: Axes, across: Floats) -> Axes:
    ax.set_xlim(across[0] / 1.2, across[-1])
    _style.plain_log_ticks(ax.xaxis)
    _style.plain_log_ticks(ax.yaxis)
    _style.legend_below(ax)
    return ax
