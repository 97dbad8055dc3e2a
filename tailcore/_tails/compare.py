"""Rival tails side by side, and the verdict on whether the tail ends."""

from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._immutable import Immutable
from .._inference import TEST_LEVEL
from .._inference.wall_or_taper import WallOrTaper
from .._sample import checks
from .._sample.rounding import warn_of_rounding
from .base import ParametricTail
from .fit import Fit, quiet_fit
from .gpd import GeneralisedFit, TruncatedGeneralisedFit
from .tapered import ParetoFit, TaperedFit

Tail = Literal["open", "bends", "taper", "wall"]

_MEANINGS = {
    "open": "the data show no sign of an end",
    "bends": "the data cannot tell a wall from a taper",
    "taper": "the tail steepens, but shows no end",
    "wall": "the tail ends, or tapers too fast to tell from an end",
}


def wall_or_taper(pvalue_wall: float, pvalue_taper: float) -> Tail:
    """The verdict on a tail that bends."""
    ends, tapers = pvalue_wall >= TEST_LEVEL, pvalue_taper >= TEST_LEVEL
    if ends == tapers:
        return "bends"
    return "wall" if ends else "taper"


class Comparison(Immutable):
    """The result of :func:`compare`. Each part is computed when first asked for."""

    fit: Fit
    _seed: int

    def __init__(self, fit: Fit, rng: int | np.random.Generator | None = 0) -> None:
        seed = int(np.random.default_rng(rng).integers(2**63))
        vars(self).update(fit=fit, _seed=seed)

    @property
    def pvalue_exact(self) -> float:
        return self.fit.pvalue_exact

    @cached_property
    def pvalue_wall(self) -> float:
        rng = np.random.default_rng([self._seed, 0])
        return WallOrTaper(self.fit._untied).pvalue_wall(rng)

    @cached_property
    def pvalue_taper(self) -> float:
        rng = np.random.default_rng([self._seed, 1])
        return WallOrTaper(self.fit._untied).pvalue_taper(rng)

    @property
    def tail(self) -> Tail:
        if self.pvalue_exact >= TEST_LEVEL:
            return "open"
        return wall_or_taper(self.pvalue_wall, self.pvalue_taper)

    @property
    def fits(self) -> Mapping[str, ParametricTail]:
        return MappingProxyType({tail._name: tail for tail in self._rivals})

    @cached_property
    def _rivals(self) -> tuple[ParametricTail, ...]:
        top, n = self.fit._top, self.fit.n
        others = TaperedFit, GeneralisedFit, TruncatedGeneralisedFit
        return ParetoFit(top, n), self.fit, *(kind(top, n) for kind in others)

    def to_frame(self) -> pd.DataFrame:
        rarities = self.fit.n * np.array([1, 10, 100])
        with np.errstate(all="ignore"):
            p = np.append(1 / rarities, 0)
            sizes = {name: tail._quantile(p) for name, tail in self.fits.items()}
        columns = [*(f"1 in {rarity:,}" for rarity in rarities), "endpoint"]
        return pd.DataFrame.from_dict(sizes, "index", columns=columns)

    def _lines(self) -> list[str]:
        lines = [
            f"p-values: plain Pareto {self.pvalue_exact:.2g}, "
            f"wall {self.pvalue_wall:.2g}, taper {self.pvalue_taper:.2g}.",
            f'Verdict "{self.tail}": {_MEANINGS[self.tail]}.',
        ]
        if self.tail == "bends" and self.pvalue_wall < TEST_LEVEL:
            lines[1] = 'Verdict "bends": neither a wall nor a taper fits.'
        return lines + [
            f"{name}: {tail._caveat}"
            for name, tail in self.fits.items()
            if isinstance(tail, GeneralisedFit) and tail._caveat
        ]

    def __repr__(self) -> str:
        table = self.to_frame().map(self.fit._written).to_string()
        return "\n".join([self.fit._title("Rival tails for"), table, *self._lines()])

    def _repr_html_(self) -> str:
        table = self.to_frame().map(self.fit._written).to_html(border=0)
        title = self.fit._title("Rival tails for")
        return f"<p>{title}</p>{table}<p>{'<br>'.join(self._lines())}</p>"


def compare(
    x: ArrayLike,
    k: int,
    *,
    rng: int | np.random.Generator | None = 0,
    nan_policy: checks.NanPolicy = "raise",
) -> Comparison:
    """Fit rival tails to the k largest values, and test a wall against a taper.

    Both tests use the ratio of the truncated and the tapered Pareto likelihoods, with
    ties spread out. Each simulates it 999 times under its own fit, so no p-value is
    under 0.001. The taper is exponential in x itself, so another power of x can give
    another verdict, and a much faster taper passes for a wall. So does a cap that
    censors the sizes: ask :func:`~tailcore.report.check_sample` first. For a tail that
    fades out to an end, the truncated fit's interval for that end is mostly too low.

    Parameters
    ----------
    x, k, nan_policy
        As for :func:`fit`, but k must be given. A ``Report`` gives a verdict that
        rests on a range of k.
    rng : int, numpy.random.Generator or None
        The seed of the draws. The default repeats; None draws afresh.

    Returns
    -------
    comparison
        It prints as a table, and has these parts.

        ``pvalue_exact``, ``pvalue_wall``, ``pvalue_taper``
            The p-values of "it is plain Pareto", "it ends" and "it tapers".
        ``tail``
            The verdict, with each test at the 5% level. It is "open" unless plain
            Pareto is rejected. Then it is "wall" or "taper" if that one alone is not
            rejected, and otherwise "bends".
        ``fits``
            The fitted tails by name: "weissman" (plain Pareto), "truncated" (the
            paper's, also called ``fit``), "tapered", "gpd" and "truncated_gpd".
        ``to_frame()``
            Each one's endpoint, and its sizes at p = 1/n, 1/(10n) and 1/(100n).

    Examples
    --------
    >>> import tailcore as tc
    >>> tc.compare(tc.datasets.earthquakes()["deaths"], k=100).tail
    'bends'
    >>> tc.compare(tc.datasets.bible_words()["chapters"], k=223).tail
    'wall'
    """
    checks.single_number("k", k)  # or None would ask for k*
    sample = checks.sample(x, nan_policy)
    fit = quiet_fit(sample, k)
    warn_of_rounding(fit._top, sample)
    return Comparison(fit, rng)
