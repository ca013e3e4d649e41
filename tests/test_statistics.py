import pytest

from raygi.analysis import stats
from raygi.search import pareto


def test_ten_wins_out_of_ten():
    low, high = [n / 100 for n in range(10)], [0.5 + n / 50 for n in range(10)]
    assert stats.signed_rank(high, low) == pytest.approx(0.00506, abs=1e-5)
    assert stats.rank_sum(high, low) == pytest.approx(0.000157, abs=1e-6)
    assert (stats.effect_size(high, low), stats.effect_size(low, low)) == (1, 0.5)
    assert stats.signed_rank(low, low) == 1


def test_holm():
    assert stats.holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])
    assert stats.holm([]) == []


def test_the_interval_holds_the_median():
    low, high = stats.median_interval(range(101))
    assert 35 < low < 50 < high < 65


def test_fronts_put_the_feasible_first_and_keep_the_extremes():
    scores = [(0, 1, 9), (0, 5, 5), (0, 9, 1), (0, 6, 6), (0.1, 0, 0), (0, 5.1, 4.9)]
    assert pareto.fronts(scores) == [[0, 1, 2, 5], [3], [4]]
    assert pareto.best_first(scores)[:2] == [0, 2]
