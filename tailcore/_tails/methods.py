"""The ``methods`` of a backtest or a return-level plot: any rule for rare sizes."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Floats
from .._paper.columns import QUANTILES
from .._record.events import Events
from .._record.record import Record
from .._sample import checks
from .base import FittedTail
from .fit import Fit
from .forecast import forecast

Method = str | FittedTail | Callable[[Floats], FittedTail]
Methods = Method | Iterable[Method] | Mapping[str, Method]


class Predictor(NamedTuple):
    """A fitted tail, and the name of its formula: a :class:`Fit` has several."""

    tail: FittedTail
    name: str

    @np.errstate(all="ignore")
    def sizes(self, p: Floats) -> Floats:
        """The upper quantiles, with no warning about an extrapolation."""
        if isinstance(self.tail, Fit):
            return self.tail._quantile(p, self.name)
        return self.tail._quantile(p)


def collected(methods: Methods) -> list[Method] | Mapping[str, Method]:
    """One method or several, in a form that can be read many times."""
    if isinstance(methods, str) or not isinstance(methods, Iterable):
        return [methods]
    return methods if isinstance(methods, Mapping) else list(methods)


def predictors(
    methods: Methods, record: Record, fit: Callable[[], Fit]
) -> dict[str, Predictor]:
    """Fit each method to a record. ``fit`` gives the paper's fit, if it is needed."""
    methods = collected(methods)
    if isinstance(methods, Mapping):
        found = {key: _predictor(m, record, fit) for key, m in methods.items()}
    else:
        found = {}
        for method in methods:
            each = _predictor(method, record, fit)
            if each.name in found:
                raise ValueError(
                    f"Two of the methods are called {each.name!r}. To tell them "
                    "apart, pass a dict with a name for each."
                )
            found[each.name] = each
    if not found:
        raise ValueError("methods is empty: name at least one.")
    return found


def _predictor(method: object, record: Record, fit: Callable[[], Fit]) -> Predictor:
    events = Events._of(record)
    if isinstance(method, str):
        checks.choice("method", method, [*QUANTILES, "forecast"])
        return Predictor(forecast(events) if method == "forecast" else fit(), method)
    tail = method
    if callable(method):  # It gets plain sizes, where those say everything.
        tail = method(np.array(events) if record.is_complete else events)
    if not isinstance(tail, FittedTail):
        raise TypeError(
            "A method must be a name, a fitted tail, or a function that fits one to a "
            f"sample, not {tail!r:.60}."
        )
    if tail.n != len(events):
        raise ValueError(
            f"The {tail._name} tail was fitted to {tail.n:,} values, and this sample "
            f"has {len(events):,}. Fit it to the same sample."
        )
    return Predictor(tail, tail._name)
