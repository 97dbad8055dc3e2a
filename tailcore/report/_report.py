"""The conclusions from one sample, in words and in tables."""

import os

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._numerics.arrays import Floats
from .._sample import checks
from .._tails.fit import Fit
from .._tails.forecast import Forecast
from .._text import written
from ._analysis import Analysis, Estimate, Tail
from ._display import Display, name_of, paragraphs
from ._export import COLUMNS, save
from ._record import Record
from ._scale import Scale
from ._verdict import Verdict

_PERIODS = (10, 50, 100, 200)


class Report:
    r"""The conclusions to draw from one sample. Intervals are at the 95% level.

    With no k, the fit is at ``choose_k(x, rule="cautious")``, rare sizes come from
    :func:`~tailcore.forecast`, common ones are counted, and only a wall has an
    endpoint. With a k, the sizes and the endpoint are those of that fit: truncated if
    the exact test rejects at the 5% level, and Pareto with index :math:`1/H` if not.

    Values that pile up are taken as censored. With :math:`m` of them among the top k,
    the tail is Pareto with index :math:`(k - m)/(kH)`. Values whose rounding would bias
    the fit are unrounded first. The verdict says when either is done.

    Parameters
    ----------
    x : array_like
        One column of sizes. The name of a Series appears in the results.
    k : int, optional
        How many top values to fit.
    unit : str
        The unit of the sizes.
    years : float, optional
        The time in which all of x was observed. An event with probability p then has
        the return period ``years / (n * p)``.
    layer : (float, float), optional
        The bottom and the top of a layer. Its :meth:`layer_loss` joins the verdict and
        the estimates.
    log_base : float, optional
        Set it if x holds logarithms: 10 for magnitudes. The tail is fitted to
        ``log_base ** x``, and questions and answers are on the scale of x.
    step : float, optional
        The step to which x was rounded, or 0 to leave x as it is. By default it is
        found from the ties.
    caps : array_like, optional
        The values that mean "at least this large", such as policy limits, or ``[]``
        for none. By default they are found from the piles.
    rng : int, numpy.random.Generator or None
        The seed of the draws. The default repeats; None draws afresh.
    nan_policy : {"raise", "omit"}
        What to do with missing values.

    Attributes
    ----------
    fit : Fit
        The fit to ``sizes`` at the chosen k.
    sizes : numpy.ndarray
        The sizes in rising order, after any unrounding and any ``log_base``.

    Examples
    --------
    >>> import tailcore as tc
    >>> report = Report(tc.datasets.earthquakes()["deaths"], k=100, years=110)
    >>> report.tail
    'bends'
    >>> print(report.verdict())
    The tail of “deaths” bends down, but the data cannot tell...
    """

    def __init__(
        self,
        x: ArrayLike,
        k: int | None = None,
        *,
        unit: str = "",
        years: float | None = None,
        layer: tuple[float, float] | None = None,
        log_base: float | None = None,
        step: float | None = None,
        caps: ArrayLike | None = None,
        rng: int | np.random.Generator | None = 0,
        nan_policy: checks.NanPolicy = "raise",
    ) -> None:
        if years is not None and not 0 < checks.single_number("years", years) < np.inf:
            raise ValueError(f"years must be a positive number or None, not {years}.")
        self._name, self._unit, self._years = name_of(x), unit or "", years
        self._scale = Scale(log_base)
        self._layer = None if layer is None else self._checked_layer(layer)
        generator = np.random.default_rng(rng)
        seed = int(
            rng if isinstance(rng, int | np.integer) else generator.integers(2**63)
        )
        values = self._scale.checked(x, nan_policy)
        self._record = Record(values, self._scale, step, caps, seed)
        self._analysis = Analysis(self._record, k, seed)
        self.fit: Fit = self._analysis.fit
        self.sizes: Floats = self._analysis.sizes.copy()
        if self._layer:
            self._loss: Estimate = tuple(self.layer_loss(*self._layer).iloc[0, 2:])

    @property
    def tail(self) -> Tail:
        """The verdict in a word.

        It is "censored" if there are caps. Otherwise it is that of
        :func:`~tailcore.compare`: "open" (no sign of an end), "bends" (a wall or a
        taper, the data cannot tell), "taper" or "wall".
        """
        return self._analysis.tail

    @property
    def forecast(self) -> Forecast | None:
        """The forecast from ``sizes``, or None if they are censored or too few."""
        return self._analysis.forecast

    def verdict(self) -> Display:
        """Say in plain words whether the tail ends, how heavy it is, and how surely."""
        words = Verdict(self._analysis, self._name, self._unit, self._years)
        items = [words.doubts(), words.conclusion(), words.close_call()]
        items += [words.index(), words.rare_sizes()]
        if self._layer:
            items.append(words.layer(*self._layer, self._loss))
        return paragraphs([*items, words.rounding(), words.basis()])

    def compare_k(self) -> pd.DataFrame:
        """Tabulate the index, the exact test and the endpoint at a spread of k.

        Each endpoint is where that fit would end, whether or not the data show a wall.
        """
        rows, values = {}, self._scale.values
        for fit in self._analysis.spread_of_k:
            test = [fit.pvalue_exact, values(fit.endpoint)]
            if self._record.caps:
                test = [np.nan, np.nan]
            rows[fit.k] = [values(fit.threshold), *self._analysis.index(fit), *test]
        columns = ["threshold", "index", "low", "high", "p-value", "endpoint"]
        return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("k")

    def return_periods(self, sizes: ArrayLike | None = None) -> pd.DataFrame:
        """Tabulate the probability of exceeding each size, and its return period.

        The default sizes run from the threshold to the sample maximum. The column
        ``years`` is NaN if the years observed were not given, and ``inf`` from an
        estimated end on. With a k given, a size below the threshold is a ValueError.
        """
        scale, threshold = self._scale, self.fit.threshold
        if sizes is None:
            sizes = scale.between(threshold, self._record.maximum, 5)
        asked = checks.sizes(sizes).ravel()
        if not self._analysis.automatic and (asked < scale.values(threshold)).any():
            raise ValueError(
                f"The size {asked.min():g} lies below the threshold "
                f"{scale.values(threshold):g}, where nothing was fitted. Count the "
                "sample directly, or raise k."
            )
        p = self._analysis.chances(scale.sizes(asked))
        return pd.DataFrame({"size": asked, "probability": p, "years": self._period(p)})

    def layer_loss(self, low: ArrayLike, high: ArrayLike) -> pd.DataFrame:
        """Tabulate the expected loss in each layer from low to high, with its limits.

        An event of size X costs min(max(X - low, 0), high - low). The loss is that of
        a year, or that of one event if the years observed were not given. It comes
        from the forecast, whatever k. A censored or tiny sample has no forecast, so
        its loss comes from the fit, with no limits.
        """
        self._check_layers_make_sense()
        bottoms, tops = (side.ravel() for side in checks.layers(low, high))
        losses = np.reshape([*map(self._analysis.layer, bottoms, tops)], (-1, 3))
        losses *= self.fit.n / self._years if self._years else 1
        columns = [self._loss_name, "low", "high"]
        layers = pd.DataFrame({"from": bottoms, "to": tops})
        return layers.join(pd.DataFrame(losses, columns=columns))

    def estimates(self) -> pd.DataFrame:
        """Tabulate the estimates, with their 95% limits in ``low`` and ``high``.

        The rows for rare sizes also give their probability and, under ``years``,
        their return period. With a k given, sizes below the threshold are left out.
        """
        fit, analysis, blank = self.fit, self._analysis, (np.nan, np.nan)
        unit, values, maximum = self._unit, self._scale.values, self._record.maximum
        capped = maximum in self._record.caps
        rows: list[tuple[object, ...]] = [
            (f"values in {self._name}", fit.n, *blank, ""),
            ("top values used, k", fit.k, *blank, ""),
            ("threshold", values(fit.threshold), *blank, unit),
            ("cap" if capped else "maximum", values(maximum), *blank, unit),
            ("tail index", *analysis.index(fit), ""),
        ]
        if not capped:
            tests = {
                "exact test": fit.pvalue_exact,
                "T_A": fit.pvalue_a,
                "T_B": fit.pvalue_b,
            }
            for name, p in tests.items():
                p = np.nan if self._record.caps else p
                rows.append((f"p-value, {name}", p, *blank, ""))
            rows.append(("endpoint", *map(values, analysis.endpoint()), unit))
        rows = [(*row, *blank) for row in rows]
        digits = len(str(fit.n))
        asked = {f"1-in-{10**j:,} size": 10.0**-j for j in range(1, digits + 1)[-3:]}
        if self._years:
            asked |= {f"{t}-year size": self._years / (fit.n * t) for t in _PERIODS}
        for name, p in asked.items():
            if p < analysis.commonest:
                period = float(self._period(np.array(p)))
                rows.append((name, *map(values, analysis.size(p)), unit, p, period))
        if self._layer:
            name = "{}, layer {} to {}".format(
                self._loss_name, *map(written, self._layer)
            )
            rows.append((name, *self._loss, unit, *blank))
        return pd.DataFrame(rows, columns=COLUMNS).set_index("quantity")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write :meth:`estimates` as CSV. Only an earlier export is ever replaced.

        A name or a unit that a spreadsheet would run, or read as a number, gets an
        apostrophe before it.
        """
        save(self.estimates(), path)

    def _checked_layer(self, layer: tuple[float, float]) -> tuple[float, float]:
        self._check_layers_make_sense()
        ends = checks.sizes(layer, "layer")
        if ends.shape != (2,):
            raise ValueError(
                f"layer must be a bottom and a top, like (1e6, 5e6), not {layer!r:.60}."
            )
        low, high = checks.layers(*ends)
        return float(low), float(high)

    def _check_layers_make_sense(self) -> None:
        if self._scale.base is not None:
            raise ValueError(
                "Logarithms do not add up to a loss, so a report with log_base has no "
                "layers. Pass the sizes themselves."
            )

    @property
    def _loss_name(self) -> str:
        return "loss a year" if self._years else "loss per event"

    def _period(self, p: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return (self._years or np.nan) / (self.fit.n * p)
