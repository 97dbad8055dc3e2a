"""The known laws of the scoreboard. Each has a method ``isf``, as in SciPy."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from tailcore.simulation import Truncated


@dataclass(frozen=True)
class Tapered:
    """P(X > x) = x^-alpha exp(-(x - 1) / scale), for x >= 1."""

    alpha: float
    scale: float

    def isf(self, p: ArrayLike) -> Any:
        unit = self.alpha * self.scale
        return unit * special.wrightomega(
            1 / unit - np.log(unit) - np.log(p) / self.alpha
        )


@dataclass(frozen=True)
class FastTaper:
    """P(X > x) = exp(-((x - 1) / 100)^power) / x, for x >= 1. It has no end."""

    power: float

    def isf(self, p: ArrayLike) -> Any:
        log_x = np.linspace(0, np.log(5000), 20_000)
        hazard = log_x + (np.expm1(log_x) / 100) ** self.power
        return np.exp(np.interp(-np.log(p), hazard, log_x))


@dataclass(frozen=True)
class Folded:
    """The law of |X|, for a symmetric X."""

    law: Any

    def isf(self, p: ArrayLike) -> Any:
        return self.law.isf(np.asarray(p) / 2)


@dataclass(frozen=True)
class Exponentiated:
    """The law of exp(X)."""

    law: Any

    def isf(self, p: ArrayLike) -> Any:
        return np.exp(self.law.isf(p))


def cut(parent: Any, removed: float) -> Truncated:
    return Truncated(parent, parent.isf(removed))


BURR = stats.burr12(2, 1)  # the paper's: P(X > x) = 1 / (1 + x²)

UNBOUNDED: dict[str, Any] = {
    "Pareto 2": stats.pareto(2),
    "Pareto 0.5": stats.pareto(0.5),
    "Burr": BURR,
    "|t3|": Folded(stats.t(3)),
    "log-gamma": Exponentiated(stats.gamma(2, scale=0.5)),
    "generalised Pareto 0.3": stats.genpareto(0.3),
    "lognormal 1.5": stats.lognorm(1.5),
    "Weibull 0.5": stats.weibull_min(0.5),
    "Pareto 0.5 tapered at 90%": Tapered(0.5, 100),
    "Pareto 0.5 tapered at 99%": Tapered(0.5, 10_000),
}
BOUNDED: dict[str, Any] = {
    "Pareto 2 cut at 90%": cut(stats.pareto(2), 0.1),
    "Pareto 2 cut at 99%": cut(stats.pareto(2), 0.01),
    "Pareto 0.5 cut at 99.9%": cut(stats.pareto(0.5), 0.001),
    "Burr cut at 99%": cut(BURR, 0.01),
}
FAST_TAPERS = {f"taper of power {power}": FastTaper(power) for power in (1, 2, 3, 4)}
LAWS = UNBOUNDED | BOUNDED

# No method was tuned on these.
HELD_OUT: dict[str, Any] = {
    "Fréchet 1": stats.invweibull(1),
    "Burr with slow convergence": stats.burr12(0.75, 2),
    "lognormal 0.5": stats.lognorm(0.5),
    "exponential": stats.expon(),
    "generalised Pareto -0.3": stats.genpareto(-0.3),
    "lognormal 2 cut at 97%": cut(stats.lognorm(2), 0.03),
}
