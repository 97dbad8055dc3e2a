"""Rounded values: their step, the harm they do to a fit, and the cure."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._numerics.arrays import Floats, Ints
from .._warnings import RoundingWarning, warn
from . import checks

# A bias of half a standard error takes a 95% interval down to 92%.
HARMFUL = 0.5

_COMMONEST = 6  # the tied values from which a step is guessed
_ON_GRID = 0.8  # the share that must fit it, as catalogues often mix precisions
_SLACK = 0.03  # in steps: single precision, or powers of ten written to a few digits


def unround(
    x: ArrayLike,
    step: float,
    *,
    rng: int | np.random.Generator | None = 0,
    nan_policy: checks.NanPolicy = "raise",
) -> Any:
    """Move each value to a uniform place within half a step of where it is.

    That breaks the ties which bias a fit to rounded values. Unround on the scale on
    which the rounding was done: magnitudes first, and powers of ten afterwards.

    Parameters
    ----------
    x : array_like
        One column of values, each rounded to the nearest step. If they were rounded
        down, add half a step.
    step : float
        Such as 0.1 for magnitudes, or 1 for counts.
        :func:`tailcore.report.check_sample` names the step that it sees.
    rng : int, numpy.random.Generator or None
        The seed of the draws. The default repeats; None draws afresh.
    nan_policy : {"raise", "omit"}
        What to do with missing values.

    Returns
    -------
    numpy.ndarray or pandas.Series
        The values in their order. A Series keeps its name and its labels.

    Examples
    --------
    >>> import tailcore as tc
    >>> magnitudes = tc.unround([4.0, 4.0, 4.1, 5.3], 0.1)
    >>> len(set(magnitudes)), magnitudes.round(1)
    (4, array([4. , 4. , 4.1, 5.3]))
    """
    values = checks.column(x, nan_policy)
    size = checks.single_number("step", step)
    if not 0 < size < np.inf:
        raise ValueError(f"step must be a positive number, like 0.1, not {step}.")
    generator = np.random.default_rng(rng)
    # Shuffled, or a sample simulated from the same seed would steer its own moves.
    moved = values + size * generator.permutation(generator.random(len(values)) - 0.5)
    if isinstance(x, pd.Series):
        return pd.Series(moved, x.dropna().index, name=x.name)
    return moved


def tie_bias(top: Floats, sample: Floats) -> float:
    """How far ties at the threshold move the index, in standard errors.

    Tied values stand for a cell of sizes, and are recorded at its middle. The true
    threshold lies in that cell at rank k + 1. In a Pareto tail, a distance d in log
    rank changes the index by the share d, and its standard error is the share 1/√k.
    A threshold in the middle is luck that the next k may not have, so the distance
    counts as a quarter of the cell at least.
    """
    if not (top[1:] == top[:-1]).any():
        return 0.0
    above, reach = np.count_nonzero(top > top[-1]), np.count_nonzero(sample >= top[-1])
    return float(_bias(len(top) - 1, above, reach))


def first_biased_k(top: Floats) -> int | None:
    """The least k at which ties harm a fit, given all positive values, falling."""
    k, rising = np.arange(1, len(top)), -top
    above = np.searchsorted(rising, rising[1:], "left")
    reach = np.searchsorted(rising, rising[1:], "right")
    tied = np.logical_or.accumulate(top[1:] == top[:-1])
    harmed = tied & (above > 0) & (_bias(k, above, reach) > HARMFUL)
    return int(k[harmed.argmax()]) if harmed.any() else None


def _bias(k: Any, above: Any, reach: Any) -> Any:
    first, last = np.log(above + 0.5), np.log(reach + 0.5)
    off_centre = np.abs(np.log(k + 1) - (first + last) / 2)
    return np.maximum(off_centre, (last - first) / 4) * np.sqrt(k)


def warn_of_rounding(top: Floats, sample: Floats) -> None:
    """Warn if ties bias a fit to these top values and their threshold."""
    bias = tie_bias(top, sample)
    if bias > HARMFUL:
        warn(
            f"At k={len(top) - 1}, {np.count_nonzero(sample == top[-1]):,} values tie "
            f"with the threshold {top[-1]:g}. That can move the estimates by "
            f"{bias:.1f} standard errors, which no interval allows for. If the values "
            "were rounded, spread them first with tailcore.unround. "
            "tailcore.report.check_sample names the step.",
            RoundingWarning,
        )


class Step(NamedTuple):
    """The spacing of a grid of values, or of their logarithms to base 10."""

    size: float
    logarithmic: bool = False

    def moved(self, values: Any, steps: Any) -> Any:
        """The values that lie so many steps further up."""
        moves = steps * self.size
        return values * 10**moves if self.logarithmic else values + moves


def rounding_step(values: Floats) -> Step | None:
    """The step to which values were rounded, or None if none shows."""
    levels, counts = np.unique(values, return_counts=True)
    size = _step_of_ties(levels, counts)
    logs = _step_of_ties(np.log10(levels), counts) if levels[0] > 0 else None
    # 10, 100 and 1,000 lie on both kinds of grid, so take the one with fewer holes.
    if logs and (
        not size or 2 * np.ptp(np.log10(levels)) / logs < np.ptp(levels) / size
    ):
        return Step(logs, logarithmic=True)
    if size:
        return Step(size)
    size = _last_digit(np.unique(np.abs(levels[levels != 0])))
    return Step(size) if size else None


def _step_of_ties(levels: Floats, counts: Ints) -> float | None:
    """The least gap between the commonest values, if most values lie on its grid."""
    common = np.argsort(-counts, kind="stable")[:_COMMONEST]
    common = np.sort(levels[common[counts[common] > 1]])
    if len(common) < 3 or np.diff(common).min() == 0:
        return None
    span = common[-1] - common[0]
    with np.errstate(all="ignore"):
        size = span / np.round(span / np.diff(common).min())
        places = (levels - common[0]) / size
        fits = np.abs(places - np.round(places)) < _SLACK
    if counts[fits].sum() < _ON_GRID * counts.sum() or np.abs(places).max() > 1e12:
        return None
    short = float(f"{size:.2g}")
    return short if abs(short / size - 1) < 0.002 else float(f"{size:.4g}")


def _last_digit(levels: Floats) -> float | None:
    """The largest step of up to six decimals that divides every value."""
    for decimals in range(7 if len(levels) > 1 else 0):
        if levels[-1] >= 10.0 ** (12 - decimals):
            break
        scaled = levels * 10**decimals
        whole = np.round(scaled)
        if (np.abs(scaled - whole) < 1e-14 * scaled).all():
            return float(np.gcd.reduce(whole.astype(np.int64)) / 10**decimals)
    return None
