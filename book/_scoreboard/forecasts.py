"""Score each method's rare sizes where the truth is known, and write ``scores.csv``.

A real sample serves as a population, whose quantiles are known exactly. Each method
sees m values drawn from it, or from a law, and is asked for three sizes: a near one at
p = 4/m, one at the edge, 1/m, and a far one at 1/(4m), or 1/(10m) for a law.

The table has a row for each case, m, method and distance. ``coverage`` and ``above``
are the shares of the truths inside and above the 95% interval, and ``width`` is its
mean length in logs. ``error`` (the mean absolute log error) and ``score`` (the width,
plus 40 times the distance of a miss) are ratios to the baseline's, on the same runs.
``answered`` counts the runs in which both gave an estimate.
"""

import contextlib
import io
import logging
import warnings
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from . import laws, samples
from .methods import METHODS, PEERS, Floats, Method
from .scoring import run_cases, scores

TABLE = Path(__file__).with_name("scores.csv")
RUNS = 200
DISTANCES = ["near", "edge", "far"]
# The peers are slow, so they get fewer runs, and sit out the largest samples.
PEER_RUNS, PEER_MOST_VALUES = 40, 400


class Case(NamedTuple):
    kind: str
    name: str
    tuned: bool
    m: int


def cases() -> Iterator[Case]:
    for name in samples.TUNED | samples.HELD_OUT:
        m = min(400, len(samples.population(name)) // 20)
        yield Case("real", name, name in samples.TUNED, m)
    for m in 100, 400, 4000:
        for name in laws.LAWS | laws.HELD_OUT:
            yield Case("law", name, name in laws.LAWS, m)


def draw(case: Case, runs: int) -> tuple[Floats, Floats, Floats]:
    """The samples in rows, the three probabilities, and the true sizes."""
    rng = np.random.default_rng([zlib.crc32(case.name.encode()), case.m])
    if case.kind == "real":
        values, p = samples.population(case.name), np.array([4, 1, 1 / 4]) / case.m
        truth = np.quantile(values, 1 - p, method="inverted_cdf")
        return rng.choice(values, (runs, case.m)), p, truth
    law, p = (laws.LAWS | laws.HELD_OUT)[case.name], np.array([4, 1, 1 / 10]) / case.m
    return law.isf(1 - rng.random((runs, case.m))), p, law.isf(p)


def log_errors(method: Method, drawn: Floats, p: Floats, truth: Floats) -> Floats:
    """Log estimates, lows and highs over the truth. NaN where a sample is refused."""
    answers = np.full((len(drawn), 3, len(p)), np.nan)
    for run, x in enumerate(drawn):
        with contextlib.suppress(ValueError, RuntimeError):
            answers[run] = method(x, p)
    errors: Floats = np.log(answers / truth)
    return errors.swapaxes(0, 1)


def run(case: Case, runs: int = RUNS, peer_runs: int = PEER_RUNS) -> pd.DataFrame:
    drawn, p, truth = draw(case, runs)
    # The methods rightly warn of ties and extrapolations, and the peers also print.
    with warnings.catch_warnings(action="ignore"):
        errors = {name: log_errors(f, drawn, p, truth) for name, f in METHODS.items()}
        if peer_runs and case.m <= PEER_MOST_VALUES:
            logging.disable(logging.WARNING)
            with contextlib.redirect_stdout(io.StringIO()):
                for name, peer in PEERS.items():
                    errors[name] = log_errors(peer, drawn[:peer_runs], p, truth)
        table = pd.concat(
            {
                (*case, name): scores(e, errors["baseline"]).set_axis(DISTANCES)
                for name, e in errors.items()
            },
            names=[*Case._fields, "method", "distance"],
        )
    return table.reset_index()


def main() -> None:
    run_cases(run, cases(), TABLE)
