import re
import shlex
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pyloudnorm
import pytest
import scipy.signal
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from support import run_synthesize, run_unitsel, vowel
from unitsel.errors import UnitselWarning
from unitsel.language import Item
from unitsel.listening.design import Design, Stimuli, assignment, schedule
from unitsel.listening.preparation import signals
from unitsel.listening.preparation.experiment import read_experiment
from unitsel.listening.sessions import Sessions
from unitsel.listening.store import Store

SPEAKER = """
import math, struct, sys, wave
text = sys.argv[1] if len(sys.argv) > 1 else sys.stdin.buffer.read().decode()
with wave.open(sys.argv[2] if len(sys.argv) > 2 else sys.stdout.buffer, "wb") as out:
    out.setparams((1, 2, 16000, 0, "NONE", ""))
    count = 500 * len(text.strip())
    out.writeframes(b"".join(struct.pack("<h", int(9000 * math.sin(i / 5))) for i in range(count)))
"""


def audio_of(folder):
    return {path.name: path.read_bytes() for path in (folder / "audio").iterdir()}


def clip(folder, system, item):
    return soundfile.read(folder / "audio" / Store(folder).plan()[1].speech[system][item])[0]


def levels_of(folder):
    clips = [soundfile.read(path) for path in (folder / "audio").iterdir()]
    assert {rate for _, rate in clips} == {16000}
    assert max(np.abs(samples).max() for samples, _ in clips) < 0.9
    looped = [np.tile(s, 20 if len(s) < 8000 else 1) for s, _ in clips]
    return [pyloudnorm.Meter(16000).integrated_loudness(samples) for samples in looped]


def test_stimuli_share_rate_and_loudness_and_give_nothing_away(prepared):
    folder = prepared(checks=1)
    assert levels_of(folder) == pytest.approx([-26] * 13, abs=0.1)
    for name, data in audio_of(folder).items():
        assert "voice" not in name
        assert data[36:40] == b"data"
        assert int.from_bytes(data[40:44], "little") == len(data) - 44


def test_a_peaky_recording_lowers_every_stimulus(write, tmp_path):
    samples = 0.02 * vowel(100, 0.6)
    samples[100] = 0.9
    soundfile.write(tmp_path / "lowvoice" / "s0.wav", samples, 16000)
    assert "so that none clips" in run_unitsel("listen", "prepare", write()).err
    levels = levels_of(tmp_path / "trial")
    assert max(levels) < -27
    assert np.ptp(levels) < 0.1


def test_original_loudness_keeps_the_differences(prepared):
    folder = prepared(loudness="original")
    peaks = [np.abs(clip(folder, name, "s0")).max() for name in ("lowvoice", "highvoice")]
    assert peaks == pytest.approx([0.5, 0.05], rel=0.05)


def test_the_seed_decides_the_experiment(prepared):
    def made(seed):
        folder = prepared(seed=seed, snr=5, practice=1, checks=1)
        return audio_of(folder), schedule(*Store(folder).plan(), 1, 0)

    first, other, again = made(1), made(2), made(1)
    assert first == again
    assert first[0] != other[0]


@pytest.mark.parametrize("snr", [-6, 0, 12])
def test_noise_has_the_level_and_spectrum_of_active_speech(snr):
    voiced = vowel((100, 200), 1)
    speech = np.pad(voiced, 16000)
    spectrum = signals.long_term_spectrum([speech])
    mixed = signals.in_noise(speech, 16000, snr, spectrum, np.random.default_rng(0))
    noise = mixed[6400:-6400] - speech
    assert 10 * np.log10(np.mean(voiced**2) / np.mean(noise**2)) == pytest.approx(snr, abs=0.1)
    bands = [scipy.signal.welch(x, nperseg=64)[1][1:9] / np.var(x) for x in (voiced, noise)]
    assert np.abs(10 * np.log10(bands[0] / bands[1])).max() < 2


def test_results_are_never_destroyed(prepared, write):
    folder = prepared()
    Sessions(Store(folder)).enrol("a" * 32, "", "pl")
    before = audio_of(folder), (folder / "results.sqlite").read_bytes()
    run_unitsel("listen", "prepare", write(snr=3)).assert_one_line("holds results")
    assert (audio_of(folder), (folder / "results.sqlite").read_bytes()) == before


def test_commands_get_text_without_a_shell(prepared, tmp_path):
    (tmp_path / "speaker.py").write_text(SPEAKER)
    text, command = '-x; echo "ż" $(date) {output}', [sys.executable, "speaker.py"]
    systems = {"in": {"command": command}, "arg": {"command": [*command, "{text}", "{output}"]}}
    folder = prepared(systems=systems, items=[text])
    assert [len(clip(folder, name, "01")) for name in systems] == [500 * len(text)] * 2


def test_voices_follow_their_options(prepared):
    systems = {
        "plain": {"voice": "starter"},
        "slow": {"voice": "starter", "rate": 0.5, "settings": {"join": {"pitch": "1e-3"}}},
    }
    items = {"material": "unpredictable", "count": 2}
    folder = prepared("intelligibility", systems=systems, items=items, practice=1)
    assert len(clip(folder, "slow", "u001")) > 1.7 * len(clip(folder, "plain", "u001"))
    trials = schedule(*Store(folder).plan(), 0, 0)
    assert len({trial.item.text for trial in trials}) == len(trials) == 3


def test_a_practice_sentence_never_takes_the_id_of_an_item(write):
    systems, items = {"a": {"command": ["say"]}}, [{"id": "practice01", "text": "Kot śpi."}]
    path = write("intelligibility", systems=systems, items=items, practice=2)
    practice = read_experiment(path)[0].design.practice
    assert [item.id for item, _ in practice] == ["practice02", "practice03"]


def test_the_documented_continuum_goes_from_a_recording_to_a_report(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "listening.md").read_text("utf-8")
    experiment, commands = re.search(r"(# rise.yaml.*?)```.*?```sh\n(.*?)```", page, re.S).groups()
    monkeypatch.chdir(tmp_path)
    Path("rise.yaml").write_text(experiment)
    for program, *arguments in map(shlex.split, commands.splitlines()):
        result = {"unitsel": run_unitsel, "synthesize": run_synthesize}[program](*arguments)
        assert result.status == 0, result.err
    store, token = Store(Path("rise")), "a" * 32
    sessions = Sessions(store)
    sessions.enrol(token, "", "pl")
    for position, trial in enumerate(schedule(*store.plan(), 0, 0)):
        for slot in range(len(trial.audio)):
            sessions.heard(token, position, slot, 1)
        sessions.answer(token, position, trial.expected, 1)
    lines = run_unitsel("listen", "report", "rise").out.splitlines()
    expected = [f"0{step} vs 0{step + 2} 1 4 100.00" for step in range(1, 6)]
    assert [" ".join(line.split()[:6]) for line in lines[-5:]] == expected


def test_a_continuum_is_paired_by_distance(prepared, tmp_path):
    (tmp_path / "steps").mkdir()
    for step in ("01", "02", "03", "10"):
        soundfile.write(tmp_path / "steps" / f"{step}.wav", vowel(100 + int(step), 0.1), 16000)
    folder = prepared("abx", systems=None, items=None, continuum="steps", distance=2, repeats=4)
    trials = schedule(*Store(folder).plan(), 0, 0)
    pairs = [("01", "03"), ("03", "01"), ("02", "10"), ("10", "02")]
    assert sorted((t.systems, t.expected) for t in trials) == sorted(
        (pair, side) for pair in pairs for side in "ab"
    )
    assert all(t.audio[2] == t.audio["ab".index(t.expected)] for t in trials)


def test_items_come_from_a_spreadsheet_or_from_the_folders(write, tmp_path):
    (tmp_path / "items.csv").write_text("ID;Text;Level\r\ns1;Żółw, wąż;2\r\n", encoding="cp1250")
    assert read_experiment(write(items="items.csv"))[0].design.items == [
        Item("s1", "Żółw, wąż", "2")
    ]
    assert [i.id for i in read_experiment(write(items=None))[0].design.items][-2:] == ["s2", "s3"]


def test_levels_of_a_table_are_tidied_and_a_gap_is_pointed_out(write, tmp_path):
    (tmp_path / "items.csv").write_text("id,level\ns0,1\ns1,1.0\ns2,\n")
    with pytest.warns(UnitselWarning, match="items: 's2' has no level"):
        items = read_experiment(write(items="items.csv"))[0].design.items
    assert [item.level for item in items] == ["1", "1", ""]


def test_text_that_yaml_would_convert_stays_text(write):
    path = write(items=None)
    path.write_text(f"{path.read_text()}title: 2024-13-01\nquestion: =\n")
    settings = read_experiment(path)[0].settings
    assert (settings.title, settings.texts["pl"]["question"]) == ("2024-13-01", "=")


def test_the_next_command_can_be_pasted(write, tmp_path):
    advice = run_unitsel("listen", "prepare", write(), "-o", tmp_path / "my test").out
    assert shlex.split(advice.splitlines()[-1])[-1] == str(tmp_path / "my test")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("sead: 3", ":4: sead: unknown key; did you mean seed?"),
        ("test: ab", ":4: test: already given on line 1"),
        ("checks: many", ":4: checks: expected a number from 0 to 50"),
        pytest.param("seed: " + "9" * 5000, ":4: seed: expected a number from 0", id="huge"),
        ("pairs: [[a, b]]", ":4: pairs: it applies only to"),
        ("format: 3\nnovelty: 1", ":4: format: this unitsel reads format 2"),
        ("items: [{id: 010}]", ":3: systems.a: item 010: the folder has no file like 010.wav"),
        ("items: {material: poems}", ":4: items.material: unknown material 'poems'"),
        ("items: gone.txt", ":4: items: cannot read"),
        ("  b: {folder: gone}", ":4: systems.b.folder:"),
        ("  b: {folder: lowvoice, rate: 2}", ":4: systems.b.rate: it does not apply"),
        ("  b: {command: say it}", ":4: systems.b.command: expected a list of arguments"),
        ("  b: {command: [./gone]}\nitems: [{id: s0, text: a}]", ":4: systems.b: item s0: cannot"),
        ("  b:\n    voice: starter\n    strategy: best", ":6: systems.b.strategy:"),
        ("  b: {voice: starter, settings: {alfa: 1}}", ":4: systems.b.settings:"),
        ("  b: {voice: nobody}", ":4: systems.b.voice: unknown voice"),
    ],
)
def test_a_mistake_names_its_key_and_line(write, lines, message):
    path = write()
    path.write_text(f"test: mos\nsystems:\n  a: {{folder: lowvoice}}\n{lines}\n")
    run_unitsel("listen", "prepare", path).assert_one_line(f"{path}{message}")
    assert not path.with_suffix("").exists()


@pytest.mark.parametrize(
    ("keys", "message"),
    [({"design": "full"}, "more than once"), ({"items": ["Kot.", "kot"]}, "the same text")],
)
def test_no_sentence_can_come_twice_in_dictation(write, keys, message):
    run_unitsel("listen", "prepare", write("intelligibility", **keys)).assert_one_line(message)


def test_a_missing_extra_is_named(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyloudnorm", None)
    run_unitsel("listen", "prepare", write()).assert_one_line(".[listening]")


@given(st.integers(1, 6), st.integers(1, 20), st.integers(0, 999), st.integers(0, 4))
def test_the_square_is_balanced(systems, count, seed, checks):
    items = [Item(str(i), "", str(i % 3)) for i in range(count)]
    conditions = [[str(system)] for system in range(systems)]
    design = Design("mos", "latin", seed, conditions, items, 1, [], checks)
    groups = [assignment(design, group) for group in range(systems)]
    assert len({(item, *name) for group in groups for item, name in group}) == systems * count
    for group in groups:
        for level in "012":
            shares = Counter(name for item, (name,) in group if item.level == level)
            assert np.ptp([shares[name] for (name,) in conditions]) <= 1
    speech = {name: {item.id: "" for item in items} for (name,) in conditions}
    trials = schedule(design, Stimuli(speech, {}, dict.fromkeys("2345", ""), ""), 0, 0)
    assert sorted(trial.item for trial in trials if trial.role == "test") == sorted(items)
    assert len(trials) == count + checks


def test_a_word_list_stays_with_one_system(write):
    design = read_experiment(write(design="latin-levels"))[0].design
    heard = [{(item.level, *name) for item, name in assignment(design, g)} for g in (0, 1)]
    assert [len(heard[0]), len(heard[1]), len(heard[0] | heard[1])] == [2, 2, 4]
