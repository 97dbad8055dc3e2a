"""Everything that a report decides. Its words and its tables only show this."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, Self

import numpy as np
from scipy import stats

from .._inference import TEST_LEVEL
from .._record.record import Record
from .._record.risk import RiskTable
from .._sample import checks
from .._tails.choose import choose_k
from .._tails.fit import Fit
from .._tails.forecast import Forecast
from .._tails.forecast.annual import Annual
from .._tails.forecast.draws import Estimate
from .._tails.forecast.result import FEWEST_VALUES
from .._tails.shape import Shape, spread_of_k

Tail = Literal["open", "bends", "taper", "wall", "censored"]

_FEWEST_TO_TEST = 10  # values above the highest entry


class Index(NamedTuple):
    """The tail index from the top k values, and the paper's fit to them, if any."""

    k: int
    threshold: float
    estimate: Estimate
    fit: Fit | None = None


@dataclass(frozen=True, eq=False)
class Findings:
    table: RiskTable
    forecast: Forecast
    shape: Shape | None  # None if no complete sample is there to test
    index: Index
    paper: Shape | None  # the shape, if the caller asked for the paper's fit at a k
    layer: tuple[float, float] | None
    unit: str

    @classmethod
    def of(
        cls,
        record: Record,
        k: int | None,
        as_is: bool,
        seed: int,
        layer: tuple[float, float] | None,
        unit: str,
    ) -> Self:
        table = RiskTable(record)
        shape: Shape | None
        if record.is_complete:
            shape = Shape(table, k, as_is, seed)
            index, paper = _of_fit(shape.fit), None if k is None else shape
            if k is None and _is_catalogue(record):
                index = _of_table(table, table.positive - 1)
        else:
            index, paper = _of_table(table, _known_among(table, k)), None
            shape = _above_the_entries(table, as_is, seed)
        return cls(table, Forecast._of(table, seed), shape, index, paper, layer, unit)

    @property
    def record(self) -> Record:
        return self.table.record

    @property
    def tail(self) -> Tail:
        if self.record.censored_count:
            return "censored"
        return self.shape.tail if self.shape else "open"

    @property
    def annual(self) -> Annual | None:
        return None if self.forecast._why_no_years else self.forecast.annual

    def indices(self) -> list[Index]:
        """From a small k to the largest."""
        table = self.table
        if self.shape and self.record.is_complete:
            return [*map(_of_fit, self.shape.fits)]
        known = self.index.k - np.count_nonzero(table.censored > self.index.threshold)
        return [_of_table(table, k) for k in spread_of_k(table, int(known))]

    def loss(self, low: float, high: float) -> Estimate:
        """The mean loss in a layer: in a year if there are years, or else per event."""
        answer = self.annual or self.forecast
        is_rough = self.record.censored_count or self.table.positive < FEWEST_VALUES
        if not (high == np.inf and is_rough):
            return answer._loss(*map(float, checks.finite_layers(low, high)))
        # Beyond the data, such a layer takes the index on trust, and has no limits.
        top, alpha = max(low, self.table.maximum), self.index.estimate[0]
        above = self.annual.rate(top) if self.annual else self.forecast._chance(top)[0]
        beyond = above * top / (alpha - 1) if alpha > 1 else np.inf
        return answer._loss(low, top)[0] + beyond, np.nan, np.nan

    @cached_property
    def layer_loss(self) -> Estimate:
        assert self.layer is not None
        return self.loss(*self.layer)


def _of_fit(fit: Fit) -> Index:
    estimate = np.nan, np.nan, np.nan
    if np.isfinite(fit.alpha_conditional):
        estimate = fit.alpha_conditional, *fit.alpha_interval()
    return Index(fit.k, fit.threshold, estimate, fit)


def _of_table(table: RiskTable, known: int) -> Index:
    """A Pareto index: the known sizes over the integral of the number at risk."""
    top = table.top(known)
    law = stats.gamma(known, scale=1 / top.exposure.sum())
    k = known + int(np.count_nonzero(table.censored > top.threshold))
    return Index(k, top.threshold, (law.mean(), *law.interval(1 - TEST_LEVEL)))


def _is_catalogue(record: Record) -> bool:
    """Magnitudes with a stated completeness all count towards the b-value."""
    return record.scale.base is not None and record.entry is not None


def _known_among(table: RiskTable, k: int | None) -> int:
    """How many known sizes the index rests on."""
    record = table.record
    if table.positive < 2:
        raise ValueError(
            "Fewer than two positive values lie below their caps, so they show no "
            "tail. Pass caps=[] if those sizes are no caps."
        )
    if k is None:
        if _is_catalogue(record) or table.positive < checks.FEWEST_VALUES:
            return table.positive - 1
        return choose_k(table.known, rule="cautious")
    k = checks.whole_number("k", k, 2, int(np.sum(record.size > 0)) - 1)
    known = np.count_nonzero(table.known > np.sort(record.size)[-k - 1])
    if not known:
        raise ValueError(
            f"The top k={k} values all lie at caps, so they show no tail. Use a larger "
            "k, or caps=[] if those sizes are no caps."
        )
    return min(int(known), table.positive - 1)


def _above_the_entries(table: RiskTable, as_is: bool, seed: int) -> Shape | None:
    """The events above the highest entry are a complete sample, if none is censored."""
    record = table.record
    sizes = (
        table.known[table.known > table.entries[-1]]
        if not record.censored_count
        else []
    )
    if len(np.unique(sizes)) < _FEWEST_TO_TEST:
        return None
    above = Record(np.array(sizes), scale=record.scale, step=record.step)
    return Shape(RiskTable(above), None, as_is, seed)
