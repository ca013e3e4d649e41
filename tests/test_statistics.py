import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st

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


def test_five_wins_out_of_five_cannot_go_below_a_sixteenth():
    low, high = [1, 2, 3, 4, 5], [11, 13, 15, 17, 19]
    assert stats.exact_signed_rank(high, low) == 0.0625
    assert stats.exact_rank_sum(high, low) == pytest.approx(2 / 252)
    assert stats.exact_signed_rank(low, low) == stats.exact_rank_sum(low, low) == 1


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=2, max_size=5))
@settings(max_examples=25)
def test_exact_tests_with_ties_are_scipys_permutation_tests(pairs):
    first, second = zip(*pairs, strict=True)
    exhaustive = scipy.stats.PermutationMethod()
    assert stats.exact_rank_sum(first, second) == pytest.approx(
        scipy.stats.mannwhitneyu(first, second, method=exhaustive).pvalue
    )
    differences = [a - b for a, b in pairs if a != b]
    if len(differences) > 1:
        expected = scipy.stats.wilcoxon(differences, method=exhaustive).pvalue
        assert stats.exact_signed_rank(first, second) == pytest.approx(expected)
