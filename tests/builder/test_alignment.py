"""The aligner, and fitting given labels to a text."""

import numpy as np
import pytest
import scipy.signal

from support import vowel
from unitsel.builder.alignment.acoustic_model import alignment_features
from unitsel.builder.alignment.aligner import Slot, align, make_graph, train_model
from unitsel.builder.alignment.labelling import transcribe
from unitsel.builder.alignment.pauses import label_pauses
from unitsel.builder.alignment.reconcile import reconcile
from unitsel.builder.alignment.refinement import await_voicing
from unitsel.dsp.spectrum import mel_spectrum
from unitsel.errors import CorpusError
from unitsel.formats.labels.segments import Segment
from unitsel.language import load_front_end

RATE = 16000
FORMANTS = {1: (700, 1200), 2: (300, 2300), 3: (450, 800)}


def toy_sound(phone, seconds, random):
    if phone in FORMANTS:
        return vowel(random.uniform(100, 140), seconds, formants=FORMANTS[phone])
    noise = random.normal(0, 0.1 if phone else 0.0005, round(seconds * RATE))
    return scipy.signal.lfilter([1, -0.9 if phone == 4 else 0.5], [1], noise)


def toy_recording(random, word_count):
    """Features, words, and the true phones with their end times."""
    words = [[random.integers(4, 6), random.integers(1, 4)] for _ in range(word_count)]
    phones = [0]
    for word in words[:-1]:
        phones += word + [0] * (random.random() < 0.25)
    phones += [*words[-1], 0]
    seconds = [random.uniform(0.06, 0.16) if phone else 0.25 for phone in phones]
    samples = np.concatenate(
        [toy_sound(*pair, random) for pair in zip(phones, seconds, strict=True)]
    )
    return alignment_features(mel_spectrum(samples, RATE)), words, phones, np.cumsum(seconds)


@pytest.fixture(scope="module")
def model():
    random = np.random.default_rng(0)
    corpus = [toy_recording(random, 5) for _ in range(40)]
    graphs = [make_graph([Slot([word]) for word in words]) for _, words, _, _ in corpus]
    return train_model([features for features, *_ in corpus], graphs, 6)


@pytest.mark.parametrize("word_count", [8, 120])
def test_a_flat_start_finds_boundaries_and_unwritten_pauses(model, word_count):
    features, words, phones, ends = toy_recording(np.random.default_rng(1), word_count)
    alignment = align(model.scores(features), make_graph([Slot([word]) for word in words]))
    assert alignment.phone.tolist() == phones
    errors = (alignment.boundaries[1:-1] - 0.5) / 100 - ends[:-1]
    assert np.mean(np.abs(errors) <= 0.025) > 0.9


def test_the_variant_that_was_said_is_chosen(model):
    features, words, phones, _ = toy_recording(np.random.default_rng(2), 4)
    slots = [Slot([[consonant, sound % 3 + 1], [consonant, sound]]) for consonant, sound in words]
    assert align(model.scores(features), make_graph(slots)).phone.tolist() == phones


def test_too_much_text_cannot_be_aligned(model):
    features, *_ = toy_recording(np.random.default_rng(3), 1)
    assert align(model.scores(features), make_graph([Slot([[4, 1]])] * 40)) is None


def fit(labels, text="Ala ma kota."):
    front_end = load_front_end()
    segments = [
        Segment(label.removeprefix("$j"), i / 10, (i + 1) / 10, is_excluded="$j" in label)
        for i, label in enumerate(labels.split())
    ]
    words = [word for utterance in front_end.analyse(text) for word in utterance.words]
    return reconcile(segments, words, front_end.phone_set, 100, 10 * len(segments))


@pytest.mark.parametrize(
    ("labels", "symbols"),
    [
        ("_ a l a m a k o t a _", "_ a l a m a k o t a _"),
        ("a l a _ m a k o t a", "_ a l a _ m a k o t a _"),
        ("_ a l I m a k o d a _", "_ a l y m a k o d a _"),
        ("_ ? a l a m a o t a x _", "_ a l a m a o t a x _"),
        ("_ a l a m o~ k Q t a _", "_ a l a m o w~ k o t a _"),
    ],
)
def test_labels_decide_what_was_said(labels, symbols):
    said = fit(labels)
    assert said.symbols("_") == symbols.split()
    assert len(said.boundaries) == len(symbols.split()) + 1
    assert said.boundaries == sorted(said.boundaries)
    assert said.excluded == []


def test_marked_and_missing_sounds_are_excluded():
    assert fit("_ a l a $jm $ja k o t a _").excluded == [4, 5]
    assert fit("_ a l a k o t a _", "Ala śpi kota.").excluded == [4]


def test_labels_of_another_text_are_refused():
    with pytest.raises(CorpusError, match="do not match"):
        fit("_ p j e s b i e g n' e _")


def test_pauses_are_relabelled_by_length():
    seconds = np.array([0, 0.1, 0.12, 0.3, 0.33, 0.31, 0.8, 0.85, 0.11])
    expected = np.array([2, 0, 0, 2, 2, 0, 3, 2, 2])
    assert label_pauses(seconds, expected).tolist() == [0, 1, 1, 2, 2, 2, 3, 3, 1]


@pytest.mark.parametrize(("consonant", "start"), [("S", 12.5), ("Z", 10.2), ("t", 10.2)])
def test_a_vowel_after_voiceless_noise_starts_with_its_voice(consonant, start):
    phone_set, mel = load_front_end("pl").phone_set, np.full((20, 26), -60.0)
    mel[:13, 12:], mel[13:, :8] = -30, -20
    phones = np.array([phone_set.numbers[symbol] for symbol in (consonant, "u")])
    assert await_voicing(np.array([0, 10.2, 20]), phones, mel, phone_set).tolist() == [0, start, 20]


def test_variants_can_be_ruled_out():
    counts = [len(transcribe("tę", load_front_end("pl"), own).variants[0]) for own in (True, False)]
    assert counts == [2, 1]
