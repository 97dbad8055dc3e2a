"""Score the forecast on censored and left-truncated samples: ``incomplete.csv``.

Each sample has 2,000 recorded events, and the question is the true size at p = 0.001.
The baseline is the forecast from the recorded sizes, with their limits and entries left
unsaid. The columns are those of ``scores.csv``.
"""

import warnings
import zlib
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import tailcore as tc
from tailcore._numerics.arrays import Floats

from .laws import Tapered
from .scoring import run_cases, scores

TABLE = Path(__file__).with_name("incomplete.csv")
RUNS, N, P = 200, 2000, 0.001

LAWS: dict[str, Any] = {
    "Pareto": stats.pareto(1.5),
    "lognormal": stats.lognorm(1.5),
    "tapered": Tapered(0.7, 300),
}
# Limits and entries are drawn as the chance of passing them, so they suit every law.
Chances = Callable[[np.random.Generator, int], Floats]


def fixed(value: float) -> Chances:
    return lambda rng, count: np.full(count, value)


def limits(share: float) -> Chances:
    """A limit for each claim, which stops this share of the top half."""
    # A value and a limit with uniform chances each come first half of the time.
    return lambda rng, count: np.where(
        rng.random(count) < 2 * share, rng.uniform(0, 0.5, count), 0
    )


def deductibles(rng: np.random.Generator, count: int) -> Floats:
    return np.where(rng.random(count) < 0.2, 1, 10 ** rng.uniform(-1.5, 0, count))


def stepped(rng: np.random.Generator, count: int) -> Floats:
    """Half of the years keep 1 event in 100, three tenths 1 in 10, and the rest all."""
    return rng.choice([0.01, 0.1, 1], count, p=[0.5, 0.3, 0.2])


DESIGNS: dict[str, tuple[Chances, Chances]] = {  # the limits, and the entries
    "limits, 2%": (limits(0.02), fixed(1)),
    "limits, 10%": (limits(0.1), fixed(1)),
    "limits, 30%": (limits(0.3), fixed(1)),
    "one cap": (fixed(0.02), fixed(1)),
    "deductibles": (fixed(0), deductibles),
    "limits and deductibles": (limits(0.1), deductibles),
    "stepped completeness": (fixed(0), stepped),
}


def draw(law: Any, design: str, rng: np.random.Generator) -> tc.Events:
    limit, entry = (chances(rng, 8 * N) for chances in DESIGNS[design])
    limit = limit * entry  # a policy's limit lies above its deductible
    chance = 1 - rng.random(8 * N)
    kept = np.flatnonzero(chance < entry)[:N]
    return tc.Events(
        law.isf(np.maximum(chance, limit)[kept]),
        censored=(chance < limit)[kept],
        entry=law.isf(entry[kept]),
    )


def run(case: tuple[str, str], runs: int = RUNS) -> pd.DataFrame:
    name, design = case
    law, rng = LAWS[name], np.random.default_rng(zlib.crc32(f"{case}".encode()))

    def log_errors(x: Any) -> Floats:
        answer = tc.forecast(x)
        found = answer.upper_quantile(P), *answer.upper_quantile_interval(P)
        errors: Floats = np.log(np.array(found) / law.isf(P))
        return errors

    with warnings.catch_warnings(action="ignore"):
        samples = [draw(law, design, rng) for _ in range(runs)]
        ours = np.array([log_errors(x) for x in samples]).T[:, :, None]
        bare = np.array([log_errors(x.to_frame()["size"]) for x in samples]).T[
            :, :, None
        ]
    table = pd.concat([scores(ours, bare), scores(bare, bare)])
    labels = {"law": name, "design": design, "method": ["forecast", "baseline"]}
    return table.assign(**labels)[[*labels, *table.columns]]


def main() -> None:
    run_cases(run, product(LAWS, DESIGNS), TABLE)
