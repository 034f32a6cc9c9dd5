import csv
from itertools import combinations

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from support import median_f0, run_unitsel
from unitsel.phonetics import build_inventory
from unitsel.phonetics.inventory import METHODS
from unitsel.phonetics.reduction import Elements, classify
from unitsel.phonetics.segmentation import Frames


@given(st.integers(0, 1000), st.integers(1, 5))
def test_the_optima_agree_with_trying_everything(seed, count):
    frames = Frames(np.random.default_rng(seed).normal(size=(9, 2)), np.zeros(9))
    for method, measure in ((frames.optimum, np.sum), (frames.minimax, np.max)):
        edges = method(count)
        rivals = (np.array([0, *cuts, 9]) for cuts in combinations(range(1, 9), len(edges) - 2))
        best = min(measure(frames.dispersions(rival)) for rival in rivals)
        assert len(edges) - 1 <= count
        assert measure(frames.dispersions(edges)) == pytest.approx(best)


@pytest.mark.parametrize("method", METHODS.values())
def test_steps_are_found(method):
    features = np.repeat([[0.0], [5], [1], [9]], [4, 7, 3, 6], axis=0)
    assert method(Frames(features, np.zeros(20)), 4).tolist() == [0, 4, 11, 14, 20]


def test_three_into_four_moves_earlier_boundaries():
    frames = Frames(np.arange(12.0)[:, None], np.zeros(12))
    assert frames.three_into_four(3).tolist() == [0, 4, 8, 12]
    assert 6 in frames.bisection(3)


def test_a_representative_is_near_loud_and_of_usual_pitch():
    features = np.array([[0.0], [0.1], [-0.2], [1], [-0.9]])
    level, f0 = np.array([-40.0, -10, -10, -10, -30]), np.array([100.0, 200, 110, 110, 100])
    assert classify(Elements(None, None, None, features, level, f0), 1).representative == [2]


def test_each_stage_is_spoken(take, tmp_path):
    few, many = (build_inventory(take[0], tmp_path / str(k), classes=k) for k in (3, 25))
    assert many.reduced_distortion < many.classified_distortion < few.classified_distortion
    rows = list(csv.DictReader((tmp_path / "25" / "inventory.csv").read_text().splitlines()))
    assert sum(int(row["members"]) for row in rows) == many.segments
    assert all(0 < soundfile.info(tmp_path / "25" / row["file"]).duration < 0.1 for row in rows)
    original, copy = (
        soundfile.read(tmp_path / "25" / f"{name}.wav")[0] for name in ("original", "classified")
    )
    assert len(copy) == len(original)
    assert median_f0(copy, 16000) == pytest.approx(median_f0(original, 16000), rel=0.05)


def test_too_little_speech_is_refused(take, tmp_path):
    result = run_unitsel("inventory", take[0], "-o", tmp_path / "out")
    result.assert_one_line("cannot make 200 classes")
    assert not list(tmp_path.iterdir())
