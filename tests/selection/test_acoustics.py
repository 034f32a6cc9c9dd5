"""Acoustic targets, and the choice of levels."""

import shutil

import numpy as np
import pytest

import unitsel
from support import run_synthesize, starter
from unitsel.language import load_front_end
from unitsel.selection.costs import acoustics
from unitsel.selection.costs.acoustics import AcousticNetwork, AcousticPredictor, predict
from unitsel.selection.costs.settings import voice_settings
from unitsel.selection.selector import Selector
from unitsel.selection.targets.description import Describer
from unitsel.voice.store import RECORDINGS, StoredVoice, commit_index

TEXT = "Stary zegarmistrz naprawił wczoraj nasz budzik, ale nie chciał pieniędzy."


def rewritten(source, folder, change):
    """A copy of a voice, with `change` applied to its arrays by name."""
    voice = StoredVoice.open(shutil.copytree(source, folder))
    arrays = change({name: voice.array(name) for name in voice.manifest.checksums})
    recordings = (folder / voice.manifest.index / RECORDINGS).read_bytes()
    commit_index(folder, voice.manifest, arrays, recordings)
    return folder


def test_the_kernel_is_the_network_and_beats_each_phones_mean(built):
    voice = StoredVoice.open(built)
    network = AcousticNetwork(*(voice.array(f"acoustic_{n}") for n in AcousticNetwork._fields))
    features, phones = np.array(voice.index.features), voice.index.phones
    rows = network.rows[np.arange(features.shape[1]), features]
    values = network.first[0] + (network.first[rows] * (rows > 0)[..., None]).sum(axis=1)
    for layer in (network.second, network.third):
        values = np.maximum(values, 0) @ layer[:-1] + layer[-1]
    predicted = predict(network, features).reshape(values.shape)
    assert np.abs(predicted - values.clip(-127, 127)).max() < 0.51

    true = voice.array("acoustic_units").reshape(values.shape).astype(float)
    means = np.array([true[phones == phone].mean(axis=0) for phone in phones])
    assert np.mean((true - predicted) ** 2) < 0.7 * np.mean((true - means) ** 2)


def test_a_cost_is_the_weighted_distance_from_the_prediction():
    voice, front_end = starter()[0], load_front_end()
    settings = voice_settings(voice.folder, {"acoustic": {"share": 1}})
    settings["oddness"] = dict.fromkeys(settings["oddness"], 0)
    selector = Selector(voice, front_end.phone_set, settings)
    target = Describer(front_end.phone_set).describe(list(front_end.analyse("Żółty szerszeń.")))
    selection = selector.select(target, "diphone")
    wanted, measured, weights, step = selector.predictor.targets(target.features)
    misses = measured[selection.halves].astype(float) - wanted[1:-1]
    assert selection.target_cost.sum() == pytest.approx(step * np.sqrt(misses**2 @ weights).sum())
    duration = settings["acoustic"]["duration"] * acoustics.DURATION_STEP
    assert step * np.sqrt(weights[acoustics.DURATION]) == pytest.approx(duration, rel=0.05)


def test_a_voice_without_a_network_speaks_by_symbolic_costs(built, tmp_path):
    old = rewritten(
        built, tmp_path / "old", lambda own: {k: v for k, v in own.items() if "acoustic" not in k}
    )
    usual, without, turned_off = (
        unitsel.Voice.load(folder, settings=settings).synthesize(TEXT).samples
        for folder, settings in ((built, {}), (old, {}), (built, {"acoustic": {"share": 0}}))
    )
    assert np.array_equal(without, turned_off) and not np.array_equal(without, usual)


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("rows", lambda rows: rows + 5000),
        ("rows", lambda rows: rows[:-1]),
        ("first", lambda first: first.ravel()),
        ("second", lambda second: second.astype(float)),
        ("units", lambda units: units[:-1]),
    ],
)
def test_a_damaged_network_is_refused(built, tmp_path, name, damage):
    key = f"acoustic_{name}"
    folder = rewritten(built, tmp_path / "v", lambda own: own | {key: damage(own[key])})
    with pytest.raises(unitsel.VoiceError, match="acoustic model"):
        AcousticPredictor(StoredVoice.open(folder), voice_settings(folder)["acoustic"])


def test_any_set_of_levels_can_be_chosen(voice, tmp_path):
    recorded = starter()[1][0].text

    def levels(strategy):
        units = voice.synthesize(f"{recorded} {TEXT}", strategy=strategy, explain=True).units
        return {unit.level for unit in units} - {"half-phone"}

    assert levels("syllable+diphone") == {"syllable", "diphone"}
    assert "word" in levels("word+syllable+diphone") <= {"word", "syllable", "diphone"}
    assert "phrase" in levels("phrase+word+diphone") <= {"phrase", "word", "diphone"}
    assert len(voice.synthesize(recorded, strategy="sentence", explain=True).units) == 1
    wav = tmp_path / "a.wav"
    assert run_synthesize(TEXT, "--strategy", "word+phrase", "-o", wav).status == 0
    run_synthesize(TEXT, "--strategy", "word+foot", "-o", wav).assert_one_line("word+foot")


def test_the_pure_form_has_symbolic_costs_and_no_correction(voice):
    defaults = voice_settings(starter()[0].folder)
    zeros = {
        name: dict.fromkeys(defaults[name], 0) for name in ("acoustic", "oddness", "correction")
    }
    by_settings = unitsel.Voice.load(settings=zeros).synthesize(TEXT).samples
    assert np.array_equal(voice.synthesize(TEXT, prosody="pure").samples, by_settings)
    assert not np.array_equal(voice.synthesize(TEXT).samples, by_settings)
