"""Answers from draws: a median, and a central range."""

from collections.abc import Iterable

import numpy as np

from ..._inference.intervals import Interval
from ..._numerics.arrays import Floats
from ..._sample import checks
from ..._warnings import TailWarning, warn
from ..base import shaped_like

# Odd, so that the median is one of the draws. Sizes and chances are then inverses.
DRAWS = 4001
# A high layer's mean comes from a few heavy draws, so it takes many more.
PRICE_DRAWS = 2**15
_HIGHEST_LEVEL = 0.999  # it leaves two draws beyond each limit

Estimate = tuple[float, float, float]  # with its 95% limits


def estimate(draws: Floats) -> Estimate:
    return float(medians([draws])[0]), *interval(np.array(0.0), [draws], 0.95)


def medians(draws: Iterable[Floats]) -> Floats:
    return np.array([np.partition(row, DRAWS // 2)[DRAWS // 2] for row in draws])


def interval(asked: Floats, draws: Iterable[Floats], level: float) -> Interval:
    level = checks.confidence_level(level)
    if level > _HIGHEST_LEVEL:
        warn(
            f"{DRAWS:,} draws cannot resolve confidence_level={level}, so the "
            f"interval may be too narrow. Use {_HIGHEST_LEVEL} or less.",
            TailWarning,
        )

    def ends(row: Floats) -> Floats:
        outside = int(len(row) * (1 - level) / 2)
        return np.sort(row)[[outside, -1 - outside]]

    limits = np.reshape([*map(ends, draws)], (-1, 2))
    return Interval(*(shaped_like(asked, limit) for limit in limits.T))
