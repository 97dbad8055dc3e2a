import numpy as np
import pytest
from numpy.testing import assert_allclose

import tailcore as tc
from samples import draw
from tailcore._sample.ties import spread_ties
from tailcore._sample.top import largest


def test_ties_fill_their_cell_evenly_and_lone_values_stay():
    x = np.exp(np.array([9.0, 5, 5, 3, 3, 3, 3, 1]) / 10)
    # The cells are (4, 7) and (2, 4). The last is shared with values below the top.
    assert_allclose(10 * np.log(spread_ties(x[:5], x)), [9, 6.25, 4.75, 3.75, 3.25])


@pytest.mark.parametrize("scale", [1, 0.37, 1e6])
def test_ties_stay_out_of_a_real_gap(scale):
    x = scale * np.r_[1000, np.repeat([3.0, 2, 1], [50, 150, 300])]
    assert spread_ties(x[:250], x)[1] < 4.5 * scale
    with pytest.warns(tc.TailWarning, match="far beyond"):
        chance = tc.forecast(x).exceedance_probability(10 * scale)
    assert 0.001 < chance < 0.005  # one value in 501 passes


@pytest.mark.filterwarnings("ignore::tailcore.BelowThresholdWarning")
def test_whole_numbers_are_exact_counts_unless_a_step_is_given():
    counts = np.repeat([1, 2, 3, 4, 5, 6], [456, 36, 5, 1, 1, 1])
    answer = tc.forecast(counts)
    assert_allclose(answer.exceedance_probability([1, 2]), [0.088, 0.016], rtol=0.1)
    low, high = answer.exceedance_probability_interval([1, 2])
    assert (low < [0.088, 0.016]).all() and (high > [0.088, 0.016]).all()
    assert (high < [0.12, 0.04]).all()
    assert answer.exceedance_probability(2.9) == answer.exceedance_probability(2)
    assert answer.upper_quantile([0.05, 0.005]).tolist() == [2, 4]
    assert answer.layer_mean(0, 3) == pytest.approx(counts.clip(0, 3).mean(), rel=0.01)
    rounded = tc.report.Report(counts, step=1).return_periods(1)["probability"][0]
    assert rounded > 2 * 0.088  # the upper half of the first cell passes too

    die = tc.forecast(np.tile(np.arange(1, 7), 100))
    low, high = die.exceedance_probability_interval([3, 4, 5])
    assert (6 * low < [3, 2, 1]).all() and (6 * high > [3, 2, 1]).all()
    assert (high - low < 0.1).all()
    assert die.exceedance_probability(6) < 0.003


@pytest.mark.parametrize(
    "blur",
    [lambda m: m + 1e-15, lambda m: m.astype(np.float32), lambda m: m * 0.1 * 10],
)
def test_the_error_of_floating_point_changes_nothing(blur):
    clean = np.round(3.95 + np.random.default_rng(0).exponential(0.43, 3000), 1)
    mixed = np.r_[blur(clean[:1500]), clean[1500:]]
    found, wanted = (tc.report.Report(m, log_base=10) for m in (mixed, clean))
    assert found.tail == wanted.tail and "step of 0.1." in " ".join(str(found).split())
    assert_allclose(found.estimates()["estimate"], wanted.estimates()["estimate"], 1e-4)
    assert tc.forecast(10**mixed).upper_quantile(1e-3) == pytest.approx(
        tc.forecast(10**clean).upper_quantile(1e-3), rel=1e-4
    )


@pytest.mark.parametrize("k", [5, 120, 499])
def test_spread_values_fall_strictly_and_do_not_depend_on_k(k):
    x = draw("rounded", 500)
    spread = spread_ties(largest(x, k), x)
    assert (np.diff(spread) < 0).all()
    assert_allclose(spread, spread_ties(largest(x), x)[: k + 1])


@pytest.mark.filterwarnings("ignore::tailcore.BelowThresholdWarning")
def test_counts_survive_floating_point_and_one_odd_value():
    counts = np.repeat([1, 2, 3, 4, 5, 6], [456, 36, 5, 1, 1, 1])
    noise = 1e-15 * (np.arange(500) % 2)
    for x in counts * 0.1 * 10, counts + noise, counts - noise, np.append(counts, 2.5):
        chances = tc.forecast(x).exceedance_probability([1, 2])
        assert_allclose(chances, [0.088, 0.017], rtol=0.1)
