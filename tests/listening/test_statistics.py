"""Worked examples. Each says where its expected figures come from."""

from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from unitsel.language import load_front_end
from unitsel.listening.analysis import statistics
from unitsel.listening.analysis.scoring import Scorer

# Student's (1908) extra hours of sleep: the differences between two drugs in ten patients.
SLEEP = [1.2, 2.4, 1.3, 1.3, 0.0, 1.0, 1.8, 0.8, 4.6, 1.4]
# Darwin's differences in height between crossed and self-fertilised maize.
MAIZE = [6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75]


def test_the_interval_of_the_sleep_data():
    # 1.58 ± 2.262 × 1.230 / √10
    assert statistics.mean_interval(SLEEP) == approx((1.58, 0.700, 2.460), abs=1e-3)


def test_table_4_of_the_dssp_paper():
    table = [
        [3.0, 3.5, 3.5, 3.5],
        [3.1, 3.0, 3.1, 3.1],
        [3.1, 3.1, 3.1, 3.2],
        [2.3, 2.9, 2.8, 2.8],
        [2.5, 2.6, 2.9, 2.8],
    ]
    levels, systems = statistics.two_way_anova(np.array(table))
    # By statsmodels' anova_lm.
    assert levels[:4] == approx((4, 12, 15.957198, 0.000095), abs=1e-6)
    assert systems[:4] == approx((3, 12, 4.132296, 0.031541), abs=1e-6)
    # As published; the printed table is rounded.
    assert (levels.p, systems.p) == (approx(0.000183, abs=1e-4), approx(0.02842, abs=0.004))


def test_repeated_measures_match_statsmodels():
    scores = np.array(
        [
            [[4, 3, 3], [3, 3, 1]],
            [[5, 4, 2], [3, 2, 2]],
            [[4, 4, 3], [4, 2, 1]],
            [[5, 3, 4], [2, 3, 2]],
            [[3, 4, 2], [3, 1, 1]],
        ]
    )
    a, b, both = (statistics.within_effect(scores, factors) for factors in ([0], [1], [0, 1]))
    assert a[:4] == approx((1, 4, 160, 0.000225), abs=1e-6)
    assert b[:4] == approx((2, 8, 26, 0.000316), abs=1e-6)
    assert both[:4] == approx((2, 8, 0.032258, 0.968382), abs=1e-6)
    # By the textbook formula on the covariance matrix.
    assert b.epsilon == approx(0.607914, abs=1e-6)
    assert b.corrected_p == approx(stats.f.sf(26, 2 * 0.607914, 8 * 0.607914), rel=1e-4)


def test_wilcoxon():
    assert statistics.wilcoxon(MAIZE) == approx((24, stats.wilcoxon(MAIZE).pvalue))
    assert statistics.wilcoxon(SLEEP) == (0, 2 / 2**9)  # one zero, and nine of one sign
    assert statistics.wilcoxon([0, 0]) == (0, 1)
    sums = [np.dot(signs, [2, 2, 2, 4, 5]) for signs in product((0, 1), repeat=5)]
    p = np.mean([abs(total - 7.5) >= 5.5 for total in sums])
    assert statistics.wilcoxon([0.3 - 0.2, 0.1, -0.1, 1, 2]) == (2, p)
    assert statistics.wilcoxon(list(range(1, 21))) == approx((0, 2 / 2**20))
    # Normal, with the variance of twenty tied ranks: 20 × 10.5² / 4.
    z = (105 - 52.5) / 551.25**0.5
    assert statistics.wilcoxon([1] * 15 + [-1] * 5) == approx((52.5, 2 * stats.norm.sf(z)))


def test_binomial_and_bonferroni():
    assert statistics.binomial(9, 10) == approx(22 / 1024)
    assert statistics.binomial(9, 10, "greater") == approx(11 / 1024)
    assert statistics.bonferroni([0.01, None, 0.6]) == [0.02, None, 1]


@pytest.mark.parametrize(
    ("text", "typed", "errors"),
    [
        ("Morze, Bóg i chart.", "może buk i hart", (0, 4, 0, 12)),
        ("lód", "LUT", (0, 1, 0, 3)),
        ("kąt", "kont", (0, 1, 0, 4)),
        ("Nie ma dwa.", "niema 2", (0, 3, 0, 7)),
        ("Dlaczego?", "dla czego", (0, 1, 0, 7)),
        ("kosz", "kos", (1, 1, 1, 3)),
        ("Kot je ser.", "kot ser", (1, 3, 2, 8)),
        ("kot", "", (1, 1, 3, 3)),
        ("kot", "???", (1, 1, 3, 3)),
        ("kot", "nie mam pojęcia", (1, 1, 3, 3)),
    ],
)
def test_errors_are_counted_by_sound(text, typed, errors):
    assert Scorer(load_front_end()).errors(text, typed) == errors
