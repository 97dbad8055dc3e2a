"""The questions that every fitted tail answers, with their checks and warnings."""

from abc import abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._immutable import Immutable
from .._numerics.arrays import Floats
from .._sample import checks
from .._text import Summarised, with_limits
from .._warnings import BelowThresholdWarning, warn


class FittedTail(Immutable, Summarised):
    """A law for the sizes above a threshold, fitted to the top k of n values.

    A subclass gives the bare formulas, which get checked one-dimensional arrays, never
    warn, and run with NumPy's warnings off. Plots and backtests call those.
    """

    _name: ClassVar[str]  # in plots and backtests

    if TYPE_CHECKING:

        @property
        def n(self) -> int: ...
        @property
        def k(self) -> int: ...
        @property
        def threshold(self) -> float: ...

    @abstractmethod
    def _quantile(self, p: Floats) -> Floats: ...
    @abstractmethod
    def _exceedance(self, x: Floats) -> Floats: ...
    @abstractmethod
    def _layer(self, low: Floats, high: Floats) -> Floats: ...
    @property
    def _share(self) -> float:
        """The probability of exceeding the threshold."""
        return (self.k + 1) / (self.n + 1)

    @np.errstate(all="ignore")
    def upper_quantile(self, p: ArrayLike) -> Any:
        """Return the size that is exceeded with probability p, a number or an array.

        A size below the threshold gives a :class:`BelowThresholdWarning`.
        """
        p = self._asked_probabilities(p)
        return shaped_like(p, self._quantile(p.ravel()))

    @np.errstate(all="ignore")
    def exceedance_probability(self, x: ArrayLike) -> Any:
        """Return the probability of exceeding x: the inverse of the quantile.

        It is 0 from an endpoint on. An x below the threshold gives a
        :class:`BelowThresholdWarning`.
        """
        x = self._asked_sizes(x)
        return shaped_like(x, self._exceedance(x.ravel()))

    @np.errstate(all="ignore")
    def layer_mean(self, low: ArrayLike, high: ArrayLike) -> Any:
        """Return the mean of min(max(X - low, 0), high - low).

        That is the mean loss in the layer from low to high, per event of the whole
        sample, and the integral of :meth:`exceedance_probability` over the layer.
        """
        low, high = self._asked_layers(low, high)
        return shaped_like(low, self._layer(low.ravel(), high.ravel()))

    def _asked_probabilities(self, p: ArrayLike) -> Floats:
        p = checks.probabilities(p)
        if (p > self._share).any():
            self._warn_below_threshold(f"p={p.max():g}")
        return p

    def _asked_sizes(self, x: ArrayLike, name: str = "x") -> Floats:
        x = checks.sizes(x, name)
        if (x < self.threshold).any():
            self._warn_below_threshold(f"{name}={x.min():g}")
        return x

    def _warn_below_threshold(self, asked: str) -> None:
        warn(
            f"{asked} lies below the threshold {self.threshold:g}: only the top "
            f"{self._share:.3g} of the sample was fitted. Count the sample directly, "
            "or use a larger k.",
            BelowThresholdWarning,
        )

    def _asked_layers(self, low: ArrayLike, high: ArrayLike) -> tuple[Floats, Floats]:
        low, high = checks.layers(low, high)
        return self._asked_sizes(low, "low"), high

    @property
    def _round_rarity(self) -> int:
        """The m of a 1-in-m size to show: a power of ten that the sample reaches.

        Where that size would lie below the threshold, m is the sample size.
        """
        rarity: int = 10 ** int(np.log10(self.n + 1))
        return rarity if self._share >= 1 / rarity else self.n

    def _written(self, size: float) -> str:
        """A size, with enough digits to tell it from the threshold."""
        return with_limits(size, self.threshold, size, 4)[0]

    def _title(self, what: str) -> str:
        top = f"the top {self.k:,} of {self.n:,} values"
        return f"{what} {top}, above {self.threshold:,.7g}"


class ParametricTail(FittedTail):
    """A fitted tail with a formula, which therefore reaches to infinity."""

    @np.errstate(all="ignore")
    def expected_shortfall(self, p: ArrayLike) -> Any:
        """Return the mean size beyond the upper quantile at p.

        It is ``inf`` for a tail with an index of 1 or less that neither ends nor
        tapers. At p = 0 it is the end of the tail.
        """
        p = self._asked_probabilities(p)
        chance = p.ravel()
        size = self._quantile(chance)
        beyond = self._layer(size, np.full(len(size), np.inf)) / chance
        at_end = (chance == 0) | np.isinf(size)
        return shaped_like(p, np.where(at_end, size, size + beyond))


def shaped_like(asked: Floats, answers: Floats) -> Any:
    return answers.reshape(asked.shape) if asked.ndim else float(answers.item())
