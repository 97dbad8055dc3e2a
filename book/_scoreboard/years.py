"""Score answers in years where the truth is known, and write ``years.csv``.

The blocks of a real record are a population, and each method sees 20 of them, drawn
whole. From a law it sees g years. It is asked for the return level at each T of at most
a third of the population, for the yearly rate above the true 5-year level, and for the
yearly means of two layers: a low one, between the first and the third quartile of the
sizes, and a high one, from the true 2-year level to the 20-year level (or the 5-year).

The columns are those of ``scores.csv``. The baseline is the forecast for one event,
converted to years.
"""

import contextlib
import logging
import warnings
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from tailcore._numerics.arrays import Floats

from . import year_records as records
from .scoring import run_cases, scores
from .year_methods import BASELINE, METHODS, Asked, Method, Sample

TABLE = Path(__file__).with_name("years.csv")
PERIODS = np.array([5.0, 20, 100])
RUNS, LAW_RUNS = 200, 100
_LONG_RUN = 100_000  # years of a law, from which its truth is counted


class Case(NamedTuple):
    kind: str
    name: str
    tuned: bool
    g: int


def cases() -> Iterator[Case]:
    for name in records.TUNED_RECORDS | records.HELD_OUT_RECORDS:
        yield Case("real", name, name in records.TUNED_RECORDS, 20)
    for g in 10, 20, 50:
        for name in records.TUNED_LAWS | records.HELD_OUT_LAWS:
            if g >= 20 or name != "annual maxima alone":  # a forecast needs 20 values
                yield Case("law", name, name in records.TUNED_LAWS, g)


def questions(population: Sample) -> tuple[Asked, Floats]:
    """What is asked, and the true answers."""
    sizes, _, years = population
    periods, maxima = PERIODS[years / 3 >= PERIODS], population.maxima()

    def level(period: Floats) -> Floats:
        return np.quantile(maxima, 1 - 1 / period, method="inverted_cdf")

    levels = level(periods)
    low = np.quantile(sizes, [0.25, 0.75])
    bottoms, tops = np.column_stack([low, level(np.array([2, periods[:2][-1]]))])
    layers = [np.sum(sizes.clip(a, b) - a) for a, b in zip(bottoms, tops, strict=True)]
    yearly = np.array([np.sum(sizes > levels[0]), *layers]) / years
    return Asked(periods, levels[0], bottoms, tops), np.append(levels, yearly)


def draw(case: Case, runs: int) -> tuple[Sample, list[Sample]]:
    """The population, and the samples."""
    rng, g = np.random.default_rng([zlib.crc32(case.name.encode()), case.g]), case.g
    if case.kind == "law":
        law = (records.TUNED_LAWS | records.HELD_OUT_LAWS)[case.name]
        population = Sample(*law(np.random.default_rng(0), _LONG_RUN), _LONG_RUN)
        return population, [Sample(*law(rng, g), g) for _ in range(runs)]
    sizes, block = (records.TUNED_RECORDS | records.HELD_OUT_RECORDS)[case.name]()
    blocks = [sizes[block == i] for i in range(block.max() + 1)]
    samples = []
    for _ in range(runs):  # A block drawn twice looks like ties, so that is kept rare.
        chosen = rng.choice(len(blocks), g, replace=len(blocks) > 10 * g)
        year = np.repeat(np.arange(g), [len(blocks[i]) for i in chosen])
        samples.append(Sample(np.concatenate([blocks[i] for i in chosen]), year, g))
    return Sample(sizes, block, len(blocks)), samples


def log_errors(
    method: Method, samples: list[Sample], asked: Asked, truth: Floats
) -> Floats:
    answers = np.full((len(samples), 3, len(truth)), np.nan)
    for run, sample in enumerate(samples):
        with contextlib.suppress(ValueError):
            answers[run] = method(sample, asked)
    # A lower limit of zero is right to give, and would make the mean width infinite.
    errors: Floats = np.log(np.maximum(answers / truth, 1e-6))
    return errors.swapaxes(0, 1)


def run(
    case: Case, methods: Mapping[str, tuple[Method, int]] = METHODS
) -> pd.DataFrame:
    population, samples = draw(case, RUNS if case.kind == "real" else LAW_RUNS)
    asked, truth = questions(population)
    names = [*(f"T = {t:g}" for t in asked.periods), "rate", "low layer", "high layer"]
    logging.disable(logging.WARNING)
    with warnings.catch_warnings(action="ignore"):
        errors = {
            name: log_errors(method, samples[:most], asked, truth)
            for name, (method, most) in methods.items()
        }
        tables = [
            scores(each, errors[BASELINE]).assign(method=name, question=names)
            for name, each in errors.items()
        ]
    table = pd.concat(tables).assign(**case._asdict()).dropna(subset="coverage")
    return table.set_index([*Case._fields, "method", "question"]).reset_index()


def main() -> None:
    run_cases(run, cases(), TABLE)
