"""The lattice and the Viterbi search."""

from pathlib import Path

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unitsel
from support import samples_of, starter
from unitsel.dsp.frames import CEPSTRA, ENERGY, PITCH, VOICELESS
from unitsel.language import load_front_end
from unitsel.options import STRATEGIES
from unitsel.selection.costs.acoustics import NO_ACOUSTIC_TARGETS
from unitsel.selection.costs.settings import voice_settings
from unitsel.selection.costs.weights import compile_weights, join_weights
from unitsel.selection.search.lattice import NO_PROSODY_TARGETS, Lattice, build_lattice
from unitsel.selection.search.preselection import prepare_preselection, unit_database
from unitsel.selection.search.pruning import keep_cheapest
from unitsel.selection.search.viterbi import best_path
from unitsel.selection.targets.description import Describer
from unitsel.selection.targets.features import COLUMN_NAMES
from unitsel.voice.index import SORT_DEPTH, Level, sort_sequences
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice

JOIN = join_weights({"spectrum": 1, "pitch": 1.2, "energy": 0.4, "adjacency": 2, "phone_edge": 1.5})
SENTENCE = "Stary zegarmistrz naprawił wczoraj nasz budzik, ale nie chciał pieniędzy."


def describe(text):
    front_end = load_front_end()
    return Describer(front_end.phone_set).describe(list(front_end.analyse(text)))


def join_cost(frames, position, after, unit):
    if after == unit:
        return 0.0
    left, right = frames[after].astype(float), frames[unit].astype(float)
    has_pitch = VOICELESS not in (left[PITCH], right[PITCH])
    return (
        0.25 * np.linalg.norm(left[:CEPSTRA] - right[:CEPSTRA])
        + 0.3 * abs(left[PITCH] - right[PITCH]) * has_pitch
        + 0.2 * abs(left[ENERGY] - right[ENERGY])
        + JOIN.adjacency
        + JOIN.phone_edge * (position % 2 == 0)
    )


def brute_force(rows, frames, position, end, after=None):
    if position == end:
        return 0.0
    return min(
        (
            cost
            + (0 if after is None else join_cost(frames, position, after, unit))
            + brute_force(rows, frames, position + length, end, unit + length)
            for start, length, unit, _, cost in rows
            if start == position
        ),
        default=np.inf,
    )


@given(st.integers(0, 10_000))
def test_viterbi_matches_brute_force(seed):
    random = np.random.default_rng(seed)
    frames = random.integers(-12, 12, (24, 16)).astype(np.int8)
    frames[random.random(24) < 0.3, PITCH] = VOICELESS
    rows = [
        (position, length, int(random.integers(0, 12)), 0, random.random() * 6 * length)
        for position in range(1, 7)
        for length in (1, 1, 2, 2, 4)
        if position + length <= 7 and (length == 1 or random.random() < 0.6)
    ]
    lattice = Lattice(*map(np.array, zip(*rows, strict=True)))
    path = best_path(lattice, frames, JOIN, 0)
    assert lattice.length[path.candidates].sum() == 6
    total = lattice.cost[path.candidates].sum() + path.join_costs.sum()
    assert total == pytest.approx(brute_force(rows, frames, 1, 7), abs=0.01)


def test_a_poor_long_match_loses_to_good_short_ones():
    rows = [
        (1, 4, 1, Level.WORD, 30.0),
        (1, 2, 11, Level.DIPHONE, 1.0),
        (3, 2, 17, Level.DIPHONE, 1.0),
    ]
    lattice = Lattice(*map(np.array, zip(*rows, strict=True)))
    edges = np.zeros((24, 16), np.int8)
    assert best_path(lattice, edges, JOIN, 0).candidates.tolist() == [1, 2]


@given(st.lists(st.integers(0, 2), min_size=1, max_size=80))
def test_sequences_are_sorted(phones):
    order = sort_sequences(np.array(phones, np.uint8))
    ahead = [phones[start : start + SORT_DEPTH] for start in order]
    assert ahead == sorted(ahead)


def diphone_lattice(target, **settings):
    stored, _ = starter()
    weights = compile_weights(voice_settings(stored.folder, settings), stored.manifest.features)
    corpus = unit_database(stored.index, weights, stored.is_borrowed)
    preselection = prepare_preselection(corpus, weights, len(stored.manifest.phones))
    lattice = build_lattice(
        corpus,
        preselection,
        target,
        weights,
        NO_PROSODY_TARGETS,
        NO_ACOUSTIC_TARGETS,
        np.zeros((0, 3), int),
    )
    return lattice, weights


def test_preselection_loses_no_good_unit_and_costs_are_the_weighted_sums():
    index, target = starter()[0].index, describe(SENTENCE)
    lattice, weights = diphone_lattice(target, candidates=10_000)
    for phone in range(len(target.phones) - 1):
        fits = [(index.phones == target.phones[phone + side]) & index.usable for side in (0, 1)]
        starts = np.flatnonzero(fits[0][:-1] & fits[1][1:])
        costs = sum(
            (index.features[starts + side] != target.features[phone + side])
            @ (weights.target[1 - side] * weights.target_step)
            + index.oddness[starts + side] @ weights.oddness
            for side in (0, 1)
        )
        here = lattice.position == 2 * phone + 1
        found = dict(zip(lattice.unit[here] // 2, lattice.cost[here], strict=True))
        for start, cost in zip(starts, costs, strict=True):
            if cost < costs.min() + weights.margin / 4:
                assert found[start] == pytest.approx(cost, abs=0.01)


@numba.njit
def call_keep_cheapest(items, costs, margin, most):
    return keep_cheapest(items, costs, float(margin), most)


@given(st.lists(st.integers(0, 6), max_size=40), st.integers(0, 6), st.integers(1, 45))
def test_the_cheapest_are_kept_in_order_and_ties_go_to_the_first(costs, margin, most):
    items = np.arange(len(costs))
    count = call_keep_cheapest(items, np.array(costs, float), margin, most)
    worst = min(costs, default=0) + (margin or np.inf)
    ranked = sorted((i for i, cost in enumerate(costs) if cost <= worst), key=costs.__getitem__)
    assert items[:count].tolist() == sorted(ranked[:most])


def test_the_stored_features_of_format_1_are_those_of_today():
    stored = StoredVoice.open(Path(__file__).parents[1] / "voices" / "format-1")
    describer = Describer(load_front_end().phone_set)
    targets = [describer.describe(recording.utterances) for recording in read_recordings(stored)]
    for name in ("phones", "opens", "features"):
        today = np.concatenate([getattr(target, name) for target in targets])
        assert np.array_equal(today, getattr(stored.index, name))


def test_pruning_keeps_the_best_and_every_successor():
    index, target = starter()[0].index, describe(SENTENCE)
    lattice, _ = diphone_lattice(target, candidates=3, margin=0)
    listed = set(zip(lattice.position.tolist(), lattice.unit.tolist(), strict=True))
    successors = 0
    for position, unit in zip(
        lattice.position + lattice.length, lattice.unit + lattice.length, strict=True
    ):
        wanted, recorded = position // 2 + 1, unit // 2 + 1
        is_inside = position % 2 and wanted < len(target.phones) and recorded < len(index.phones)
        if is_inside and target.phones[wanted] == index.phones[recorded] and index.usable[recorded]:
            successors += 1
            assert (position, unit) in listed
    assert successors > 20
    assert np.sum((lattice.position == 1) & (lattice.level == Level.DIPHONE)) == 3


def test_features_describe_position_and_neighbours():
    target = describe("Ala ma kota.")
    assert len(set(COLUMN_NAMES) - {""}) > 140
    assert target.opens.tolist() == [4, 4, 2, 1, 3, 1, 3, 1, 2, 1, 4]
    assert target.feature("phone+1")[:-1].tolist() == target.phones[1:].tolist()
    assert target.feature("words_to_break")[1:-1].tolist() == [2, 2, 2, 1, 1, 0, 0, 0, 0]
    # Neighbouring syllables are those of the same word.
    assert target.feature("stress-1")[1:-1].tolist() == [255, 2, 2, 255, 255, 255, 255, 2, 2]


def test_corpus_sentences_come_back_as_their_recordings(voice):
    stored, recordings = starter()
    whole = 0
    for recording in recordings[:40]:
        speech = voice.synthesize(recording.text, explain=True)
        if len(recording.utterances) == 1 and len(speech.units) == 1:
            unit, rate = speech.units[0], speech.sample_rate
            assert unit.recording == recording.name
            shift = round((unit.source_start - unit.start) * rate)
            start, end = (
                round(speech.words[0].start * rate) + 32,
                round(speech.words[-1].end * rate) - 400,
            )
            original = samples_of(stored, recording)[start + shift : end + shift] / 32768
            assert np.array_equal(speech.samples[start:end], original)
            whole += 1
    assert whole >= 38


def test_strategies_use_their_own_levels(voice):
    text = (
        "Dzieci bardzo lubią czytać, kiedy pada deszcz. Babcia powiedziała, że jutro będzie zimno. "
        "Nasza szkoła jest teraz przy nowym parku. Dlaczego nikt jeszcze nie otworzył okna? "
    ) + SENTENCE

    def levels(strategy):
        units = voice.synthesize(text, strategy=strategy, explain=True).units
        return {unit.level for unit in units} - {"half-phone"}

    assert levels("diphone") == {"diphone"}
    assert levels("word") == {"diphone", "word"}
    assert levels("multilevel") >= {"diphone", "syllable", "word"}
    assert "sequence" in levels("nonuniform")
    assert (
        len({voice.synthesize(text, strategy=name).samples.tobytes() for name in STRATEGIES}) == 4
    )


def test_a_missing_diphone_or_phone_is_backed_off_and_never_silent(built):
    text = '<speak><phoneme ph="d^Z @ d^z N J">x</phoneme></speak>'
    speech = unitsel.Voice.load(built).synthesize(text, ssml=True, explain=True)
    assert "half-phone" in {unit.level for unit in speech.units}
    phones = [phone for syllable in speech.words[0].syllables for phone in syllable.phones]
    assert len(phones) == 5
    for phone in phones:
        sound = speech.samples[
            round(phone.start * speech.sample_rate) : round(phone.end * speech.sample_rate)
        ]
        assert np.abs(sound).max() > 0.003


def test_dearer_joins_mean_fewer_joins():
    def joins(alpha):
        units = (
            unitsel.Voice.load(settings={"alpha": alpha}).synthesize(SENTENCE, explain=True).units
        )
        return sum(unit.is_joined for unit in units)

    assert joins(20) < joins(0.02)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"alfa": 1}, "settings: alfa: unknown key"),
        ({"join": {"pitch": -1}}, "join.pitch: expected a number from 0"),
        ({"join": 3}, "join: expected `key: value`"),
        ({"beam": 10**400}, "beam: expected a number"),
    ],
)
def test_bad_weights_are_named(settings, message):
    with pytest.raises(unitsel.VoiceError, match=message):
        unitsel.Voice.load(settings=settings)


def test_a_settings_file_takes_any_number_and_its_faults_have_lines(tmp_path):
    path = tmp_path / "settings.yaml"
    path.write_text("# mine\njoin:\n  energy: 1e-3\n")
    assert voice_settings(tmp_path)["join"]["energy"] == 0.001
    path.write_text("# mine\njoin:\n  energy: 1\n  pitch: high\n")
    with pytest.raises(
        unitsel.VoiceError, match=r"settings\.yaml:4: join\.pitch: expected a number"
    ):
        voice_settings(tmp_path)


def test_settings_as_they_were_first_written_still_load(tmp_path):
    text = "wishes: {pitch: 2}\nconcatenation: {coupling: false}\nalpha: 2\nalpha: 3\n"
    (tmp_path / "settings.yaml").write_text(text)
    with pytest.warns(unitsel.UnitselWarning, match=":4: alpha: given again"):
        settings = voice_settings(tmp_path, {"wishes": {"duration": np.float64(1)}, "beam": True})
    assert settings["prosody_targets"] == {"duration": 1, "pitch": 2}
    assert (settings["concatenation"]["coupling"], settings["alpha"], settings["beam"]) == (0, 3, 1)
