"""Pauses learnt from a corpus."""

import random

from unitsel.builder.phrasing import learn_phrasing
from unitsel.language import load_front_end
from unitsel.selection.targets.phrasing import PhrasingModel
from unitsel.utterance import Pause
from unitsel.voice.recordings import Recording

FRONT_END = load_front_end()


def speaker(pauses_before):
    """Recordings of someone who pauses at commas and before the given words."""
    choose = random.Random(0).choice
    recordings = []
    for _ in range(120):
        a, b, c, d = (choose(["kot", "dom", "las", "pies", "most", "ser"]) for _ in range(4))
        [utterance] = FRONT_END.analyse(f"{a}, {choose(['mały ', ''])}{b} {c} oraz {d}.")
        words = utterance.words
        pauses = [
            Pause.MEDIUM if after.spoken in pauses_before else word.pause
            for word, after in zip(words, [*words[1:], words[0]], strict=True)
        ]
        recordings.append(Recording("", "", 0, [FRONT_END.rephrase(utterance, pauses)], [], [], []))
    return recordings


def test_a_habit_that_punctuation_misses_is_learnt():
    arrays = learn_phrasing(speaker({"oraz"}))
    learnt, baseline = arrays["phrasing_scores"][:, 2]
    assert learnt > 0.95 and baseline < 0.7
    names = arrays["phrasing_features"].tobytes().decode().split("\n")
    model = PhrasingModel({name: i for i, name in enumerate(names, 1)}, arrays["phrasing_weights"])
    [utterance] = FRONT_END.analyse("Stół, stary fotel oraz lampa.")
    assert model.pauses(utterance.words) == [2, 0, 2, 0, 3]


def test_punctuation_stays_where_the_model_is_no_better():
    assert learn_phrasing(speaker(set())).keys() == {"phrasing_scores"}
    assert learn_phrasing(speaker({"oraz"})[:5]) == {}
