"""What the studio counts, keeps reachable and builds, without its page."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

import unitsel
from support import copy_recordings, run_unitsel, samples_of, starter, vowel
from unitsel.builder.corpus import read_corpus
from unitsel.errors import CorpusError, VoiceError
from unitsel.language import load_front_end
from unitsel.runtime.arrays import from_pcm16
from unitsel.studio.checks import sound_faults
from unitsel.studio.session import Session
from unitsel.voice.recordings import own_minutes, read_recordings
from unitsel.voice.store import StoredVoice


@pytest.fixture
def without_a_recogniser(monkeypatch):
    monkeypatch.setattr("unitsel.hearing.find_spec", lambda name: None)


@pytest.fixture
def session_with(tmp_path):
    def opened(*lines, language=None):
        (prompts := tmp_path / "prompts.txt").write_text("\n".join(lines), "utf-8")
        return Session(tmp_path / "takes", tmp_path / "voice", prompts, language)

    return opened


def recorded(session):
    return [session.text(n) for n, has in enumerate(session.progress()["recorded"]) if has]


def built_from(session):
    return [take.text for take in read_corpus(session.takes.path, session.takes.path).takes]


def said(voice, text):
    return np.pad(voice.synthesize(text).samples, 12000), 24000


@pytest.mark.usefixtures("without_a_recogniser")
class TestTakesStayReachable:
    def test_after_a_second_prompts_file(self, session_with, voice):
        session_with("Kot śpi na oknie.", "Pies je.").save(0, *said(voice, "Kot śpi na oknie."))
        session = session_with("Całkiem inne zdanie.")
        assert recorded(session) == ["Kot śpi na oknie."] and session.progress()["seconds"] > 0.8
        again = session_with("Pies je.", "Kot śpi na oknie.")
        assert again.progress()["recorded"] == [False, True]

    def test_after_a_typo_is_corrected_and_when_a_take_is_restored(self, session_with, voice):
        session_with("Pies je.", "Kot spi na oknie.").save(1, *said(voice, "Kot spi na oknie."))
        session = session_with("Pies je.", "Kot śpi na oknie.")
        assert recorded(session) == built_from(session) == ["Kot śpi na oknie."]
        assert session.progress()["flags"][1]["faults"] == ["corrected"]
        session.save(1, *said(voice, "Kot śpi na oknie!"))
        (session.takes.path / "prompt0002.txt").write_text("Kot śpi na oknie!", "utf-8")
        session.restore(1)
        assert recorded(session) == ["Kot śpi na oknie."]
        session.restore(1)
        assert recorded(session) == ["Kot śpi na oknie!"]

    def test_a_deleted_take_stops_counting(self, session_with, voice):
        (session := session_with("Pies je.")).save(0, *said(voice, "Pies je."))
        (session.takes.path / "prompt0001.wav").unlink()
        progress = session.progress()
        assert (progress["recorded"], progress["seconds"], progress["coverage"]) == ([False], 0, 0)

    def test_an_existing_corpus_is_continued(self, session_with, voice, tmp_path):
        copy_recordings(tmp_path / "takes", slice(0, 3))
        texts, session = [r.text for r in starter()[1][:3]], session_with("Pies je kość.")
        assert recorded(session) == texts
        before = session.take(1)
        session.save(0, *said(voice, "Pies je kość."))
        session.save(1, *said(voice, texts[0]))
        corpus = read_corpus(tmp_path / "takes", tmp_path)
        assert len(corpus.takes) == 4 and not corpus.skipped and session.take(1) != before
        (session := session_with("Pies je kość.")).restore(1)
        assert session.take(1) == before


@pytest.mark.usefixtures("without_a_recogniser")
def test_a_folder_of_release_0_2_opens_whole(tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("folder-0.2.0"), tmp_path / "takes")
    session = Session(folder, tmp_path / "voice", None, None)
    assert [text for _, text in session.prompts] == ["Kot śpi.", "Pies je.", "Ola czyta."]
    assert recorded(session) == ["Kot śpi.", "Pies je."]
    assert session.progress()["flags"][1]["words"] == ["je"]
    assert [take.misread for take in read_corpus(folder, folder).takes] == [(), (5,)]
    earlier = (folder / ".earlier" / "prompt0001.00001.wav").read_bytes()
    session.restore(0)
    assert (folder / "prompt0001.wav").read_bytes() == earlier and session.text(0) == "Kot śpi."


def test_the_counter_and_the_verdict_count_the_same_minutes(corpus, built, session_with, tmp_path):
    copy_recordings(tmp_path / "takes", slice(0, 60))
    recordings = read_recordings(voice := StoredVoice.open(built))
    minutes = own_minutes(recordings, 24000)
    assert session_with("Pies je.").progress()["seconds"] / 60 == pytest.approx(minutes)
    aligned = voice.index.speech_samples(voice.index.phones > 0) / 24000 / 60
    assert minutes == pytest.approx(aligned, rel=0.1)


def test_flagged_words_stay_out_until_the_flag_is_dismissed(session_with, voice, recogniser):
    session = session_with("Mama sprzedała nowy rower.", "Mama kupiła rower.")
    for number in (0, 1):
        session.save(number, *said(voice, "Mama kupiła nowy rower."))
    flags = session.progress()["flags"]
    assert (flags[0]["words"], flags[1]["added"]) == (["sprzedała"], ["nowy"])
    folder = session.takes.path
    assert [take.misread for take in read_corpus(folder, folder).takes] == [(5,), (5, 12)]
    session.dismiss(1)
    session.build(False)
    wrong, dismissed = read_recordings(StoredVoice.open(session.voice))
    assert [key for key in wrong.measures if key.startswith("misheard")] == ["misheard 5"]
    assert not any(key.startswith("misheard") for key in dismissed.measures)
    assert not StoredVoice.open(session.voice).index.usable[5:12].any()
    assert 0 in session.progress()["result"]["again"]


def test_quiet_speech_in_noise_is_no_silence():
    stored, recordings = starter()
    speech = np.pad(from_pcm16(samples_of(stored, recordings[0])), 12000)
    noise = np.random.default_rng(0).normal(0, 0.003, len(speech))
    assert {"faint", "noisy"} <= set(sound_faults(0.03 * speech + noise, 24000))
    assert sound_faults(noise, 24000) == ["silent"]


@pytest.mark.usefixtures("without_a_recogniser")
def test_a_language_or_an_output_that_is_wrong_is_refused_at_once(session_with, tmp_path):
    english = ["The weather is lovely today.", "She said that they were not there."]
    with pytest.raises(CorpusError, match="--language en"):
        session_with(*english)
    assert session_with(*english, language="pl").language == "pl"
    session_with(*english, language="en").save(0, vowel(120, 1), 16000)
    assert session_with(*english).language == "en"
    (tmp_path / "voice").mkdir()
    (tmp_path / "voice" / "notes.txt").touch()
    with pytest.raises(VoiceError, match="with -o"):
        session_with(*english)


@pytest.mark.usefixtures("without_a_recogniser")
def test_the_first_prompts_have_every_sound_in_about_a_minute(tmp_path):
    front_end, session = load_front_end(), Session(tmp_path / "a", tmp_path / "b", None, None)
    text = " ".join(prompt.text for prompt in session.prompts[:25])
    phones = [p for own in front_end.analyse(text) for word in own.words for p in word.phones]
    ordinary = [phone for phone in front_end.phone_set.phones[1:] if not phone.is_marginal]
    assert min(phones.count(phone.symbol) for phone in ordinary) >= 4


@pytest.mark.usefixtures("without_a_recogniser")
def test_a_voice_is_asked_for_what_it_lacks_and_gets_it(scratch_voice, voice, tmp_path):
    listed = run_unitsel("prompts", "--voice", scratch_voice, "--method", "greedy", "-q").out
    assert re.match(r"prompt0001\|\w", listed)
    stored = StoredVoice.open(scratch_voice)
    session = Session(tmp_path / "more", scratch_voice, None, None, stored)
    before = session.progress()
    assert not {p.text for p in session.prompts} & {r.text for r in read_recordings(stored)}
    session.save(0, *said(voice, session.text(0)))
    assert session.progress()["coverage"] > before["coverage"] > 0.5
    session.build(False)
    assert len(StoredVoice.open(scratch_voice).recording_names) == 61


def test_a_retake_replaces_only_when_asked(scratch_voice, tmp_path):
    corpus = copy_recordings(tmp_path / "again", slice(0, 3))
    recording = starter()[1][1]
    retake = unitsel.Voice.load().synthesize(recording.text, rate=0.9)
    soundfile.write(corpus / "wavs" / f"{recording.name}.wav", retake.samples, 24000)

    def source():
        units = unitsel.Voice.load(scratch_voice).synthesize(recording.text, explain=True).units
        return {unit.recording for unit in units}

    result = run_unitsel("voice", "add", scratch_voice, corpus, "-q")
    assert "Added 0" in result.out and recording.name in result.err and "--replace" in result.err
    assert "1 of them" in run_unitsel("voice", "add", scratch_voice, corpus, "--replace").out
    result = run_unitsel("voice", "add", scratch_voice, corpus, "-q")
    assert "Added 0" in result.out and "60 recordings" in result.out and not result.err
    assert run_unitsel("voice", "reindex", scratch_voice).status == 0
    assert source() == {f"{recording.name}~2"}
