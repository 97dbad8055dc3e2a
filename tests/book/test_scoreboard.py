"""The scoreboard's arithmetic, and that its stored tables are today's."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from _scoreboard import forecasts, incomplete, methods, scoring, year_methods, years

STORED, IN_YEARS = pd.read_csv(forecasts.TABLE), pd.read_csv(years.TABLE)
LEVELS = IN_YEARS[IN_YEARS.question.str.startswith("T =")]
COLUMNS = ["coverage", "width", "error", "score"]


def assert_same(fresh, stored):
    np.testing.assert_allclose(
        fresh[COLUMNS], stored[COLUMNS], rtol=0.006, err_msg="run `make scoreboard`"
    )


def test_scores_match_a_sum_by_hand():
    # Estimates, lows and highs of three runs: a hit, a miss and a refusal.
    errors = np.array([[0.1, -0.5, np.nan], [-1, -1, np.nan], [1, -0.1, np.nan]])
    baseline = np.array([[0.6, 0.6, 9], [-1, -1, -9], [1, 1, 9]])
    row = scoring.scores(*(np.dstack([a] * 3) for a in (errors, baseline))).iloc[0]
    assert (row.answered, row.coverage, row.above) == (2, 0.5, 0.5)
    assert row.error == pytest.approx(0.3 / 0.6)
    assert row.score == pytest.approx((2 + 0.9 + 40 * 0.1) / 2 / 2)


def test_the_generalised_pareto_rival_finds_its_own_law():
    law, p = stats.genpareto(0.3), np.array([0.01, 0.001])
    size, low, high = methods.generalised_pareto(
        law.isf(np.arange(0.5, 4000) / 4000), p
    )
    np.testing.assert_allclose(size, law.isf(p), rtol=0.04)
    assert (low < law.isf(p)).all() and (law.isf(p) < high).all()


def test_a_stored_case_comes_out_again(monkeypatch):
    kept = {name: methods.METHODS[name] for name in ("forecast", "baseline")}
    monkeypatch.setattr(forecasts, "METHODS", kept)
    case = forecasts.Case("law", "Burr cut at 99%", True, 100)
    fresh = forecasts.run(case, peer_runs=0)
    stored = STORED.query("name == @case.name and m == 100 and method in @kept")
    assert_same(fresh, stored)


def test_the_l_moment_rival_finds_its_own_law():
    law, year = stats.genextreme(-0.2, 100, 30), np.arange(2000)
    sample = year_methods.Sample(law.isf((year + 0.5) / 2000), year, 2000)
    asked, _ = years.questions(sample)
    size, low, high = year_methods.gev_l_moments(sample, asked)[:, :3]
    truth = law.isf(1 / asked.periods)
    np.testing.assert_allclose(size, truth, rtol=0.01)
    assert (low < truth).all() and (truth < high).all()


def test_the_true_answers_in_years_are_those_of_a_poisson_law():
    population, _ = years.draw(years.Case("law", "independent Pareto", True, 10), 0)
    asked, truth = years.questions(population)
    rates = -np.log1p(-1 / asked.periods)
    layers = 80 * (asked.bottoms**-0.5 - asked.tops**-0.5)
    expected = [*(40 / rates) ** (1 / 1.5), rates[0], *layers]
    np.testing.assert_allclose(truth, expected, rtol=0.04)


def test_a_stored_case_in_years_comes_out_again():
    kept = ["forecast", year_methods.BASELINE]
    case = years.Case("law", "aftershocks", False, 10)
    fresh = years.run(case, {name: year_methods.METHODS[name] for name in kept})
    stored = IN_YEARS.query("name == @case.name and g == 10 and method in @kept")
    assert_same(fresh, stored)


def test_a_stored_incomplete_case_comes_out_again():
    law, design = "lognormal", "limits and deductibles"
    stored = pd.read_csv(incomplete.TABLE).set_index(["law", "design"]).sort_index()
    assert_same(incomplete.run((law, design)), stored.loc[law, design])


def test_the_readme_quotes_the_tables(root):
    far = STORED.query("kind == 'real' and distance == 'far'")
    per_event = "forecast", "baseline", "fit at k*", "generalised Pareto"
    in_years = year_methods.BASELINE, "GEV by likelihood", "pyextremes"
    ours = LEVELS[LEVELS.method == "forecast"]
    groups = [ours, ours[~ours.tuned], *(LEVELS[LEVELS.method == m] for m in in_years)]
    groups += [far[far.method == name] for name in per_event]
    expected = [
        f"{x.coverage.mean():.0%} | {stats.gmean(x.error):.2f} | "
        f"{stats.gmean(x.score):.2f}"
        for x in groups
    ]
    text = (root / "README.md").read_text(encoding="utf-8")
    assert re.findall(r"\| (\d+% \|.*) \|", text) == expected
