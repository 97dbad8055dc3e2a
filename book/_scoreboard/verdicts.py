"""How often a report gives each verdict, on laws whose truth is known."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from scipy import stats

import tailcore as tc
from tailcore._numerics.arrays import Floats

from .laws import BOUNDED, FAST_TAPERS, HELD_OUT, UNBOUNDED, Tapered

TABLE = Path(__file__).with_name("verdicts.csv")
VERDICTS = ["open", "bends", "taper", "wall"]
RUNS = 400
SEED = 1  # the rule was chosen on other draws


class Case(NamedTuple):
    group: str
    law: str
    n: int
    k: int | None  # None for the range of k, which starts at the cautious one
    runs: int


def cases() -> Iterator[tuple[Case, Any]]:
    """The laws with no k given, then ever longer records of earthquake-like tails."""
    for group, laws in [
        ("unbounded", UNBOUNDED),
        ("bounded", BOUNDED),
        ("held out", HELD_OUT),
        ("fast tapers", FAST_TAPERS),
    ]:
        for name, law in laws.items():
            for n in (400, 4000):
                yield Case(group, name, n, None, RUNS), law

    deaths = tc.datasets.earthquakes()["deaths"]
    wall, taper = tc.fit(deaths, 100), tc.fit_tapered(deaths, 100)
    fitted = {
        "wall": tc.simulation.Truncated(
            stats.pareto(wall.alpha), wall.endpoint / wall.threshold
        ),
        "taper": Tapered(taper.alpha, taper.taper_scale / taper.threshold),
    }
    for name, law in fitted.items():
        for k in (50, 100, 200, 400, 800, 1600):
            yield Case("earthquakes", name, k + 1, k, RUNS), law


def run(case: Case, law: Any, n_jobs: int = -1) -> dict[str, Any]:
    """A row of the table: the case, and the share of its samples with each verdict."""

    def measure(x: Floats) -> dict[str, int]:
        k = case.k or tc.choose_k(x, rule="cautious")
        with warnings.catch_warnings(action="ignore"):  # of a far maximum, by chance
            tail = tc.report.Report(x, case.k).tail
        return {"k": k} | {verdict: tail == verdict for verdict in VERDICTS}

    table = tc.simulation.replicate(
        measure, law, n=case.n, runs=case.runs, seed=SEED, n_jobs=n_jobs, progress=False
    )
    shares = {verdict: table[verdict].mean() for verdict in VERDICTS}
    return case._asdict() | {"k": table["k"].max()} | shares


def main(n_jobs: int = -1) -> None:
    listed, rows = list(cases()), []
    for case, law in listed:
        rows.append(run(case, law, n_jobs))
        shares = ", ".join(f"{name} {rows[-1][name]:.3f}" for name in VERDICTS)
        done = f"{len(rows)}/{len(listed)}"
        print(f"{done} {case.law}, n = {case.n:,}: {shares}", flush=True)
    pd.DataFrame(rows).to_csv(TABLE, index=False, float_format="%.4g")
