"""What a voice keeps besides its units: messages, and a lexicon."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

import unitsel
from support import copy_recordings, run_unitsel, starter
from unitsel.builder.corpus import Corpus, Take
from unitsel.builder.messages import add_corpus_messages
from unitsel.synthesis.messages import find_messages
from unitsel.voice.messages import Message

TEXT = "Kocham cię, Zosiu. Nie martw się o mnie."


@pytest.fixture(scope="module")
def keepsake(built, voice, tmp_path_factory):
    """A voice with two messages and a lexicon, and the samples of the messages."""
    parent = tmp_path_factory.mktemp("keepsake")
    folder = shutil.copytree(built, parent / "voice")
    sounds = {
        TEXT: np.pad(0.3 * voice.synthesize(TEXT, pauses=3).samples, 9000),
        "[śmiech]": np.random.default_rng(0).normal(0, 0.05, 20000),
    }
    for text, samples in sounds.items():
        soundfile.write(parent / "a.wav", samples, 24000)
        sounds[text] = soundfile.read(parent / "a.wav", dtype="float32")[0]
        assert run_unitsel("voice", "message", folder, parent / "a.wav", text).status == 0
    (parent / "names.csv").write_bytes("słowo;wymowa\r\nSiobhan;szywon\r\n".encode("cp1250"))
    assert run_unitsel("voice", "reindex", folder, "--lexicon", parent / "names.csv").status == 0
    return folder, sounds


def phones(voice, text):
    return "".join(p.symbol for s in voice.synthesize(text).words[0].syllables for p in s.phones)


def test_a_message_comes_back_untouched_with_its_marks(keepsake, voice):
    folder, sounds = keepsake
    speaker = unitsel.Voice.load(folder)
    for asked, text in [(TEXT, TEXT), ("kocham cię zosiu nie martw się o mnie", TEXT)]:
        assert np.array_equal(speaker.synthesize(asked).samples, sounds[text])
    laugh = speaker.synthesize("[Śmiech]")
    assert np.array_equal(laugh.samples, sounds["[śmiech]"]) and not laugh.words
    truth, marks = voice.synthesize(TEXT, pauses=3).words, speaker.synthesize(TEXT).words
    assert [word.text for word in marks] == [word.text for word in truth]
    assert [w.start for w in marks] == pytest.approx([w.start + 0.375 for w in truth], abs=0.06)


@pytest.mark.parametrize("threads", [1, 2])
def test_messages_are_played_inside_a_text(keepsake, threads):
    folder, sounds = keepsake
    text = "Raz. " * 5 + f"No tak [śmiech] i co z tego? {TEXT} Pa."
    speech = unitsel.Voice.load(folder).synthesize(text, threads=threads)
    assert all(sound.tobytes() in speech.samples.tobytes() for sound in sounds.values())
    written = [text[word.text_start : word.text_end] for word in speech.words]
    assert written[5:12] == ["No", "tak", "i", "co", "z", "tego", "Kocham"] and written[-1] == "Pa"
    assert (np.diff([word.start for word in speech.words]) > 0).all()


def test_help_with_a_word_of_a_message_is_synthesised(keepsake):
    speaker = unitsel.Voice.load(keepsake[0])
    assert [word.text for word in speaker.synthesize(TEXT, span=(0, 6)).words] == ["Kocham"]
    assert speaker.synthesize(TEXT, mode="syllables", explain=True).units


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("Tak! Dobrze. TAK", ["Tak", "TAK"]),
        ("„Tak.” Tak?", ["Tak"]),
        ("Nie tak. Tak nie. Tak, nie. Taki.", []),
        ("Było\ntak\nciemno.", []),
        ("Ten śmiech. Ha [ śmiech ] ha.", ["śmiech"]),
        ("jak się masz? Jak się masz.", ["jak się masz"]),
        ("jak się masz", ["jak się masz"]),
        ("Jak sie\u0328 masz?", ["Jak sie\u0328 masz"]),
    ],
)
def test_a_message_stands_only_for_whole_sentences(text, found):
    messages = [Message(each, Path(), []) for each in ("Tak.", "[śmiech]", "Jak się masz?")]
    assert [text[start:end] for start, end, _ in find_messages(text, messages)] == found


@given(st.text("ab [].?!\n(„", min_size=1).filter(lambda text: set(text) & {"a", "b"}))
def test_a_messages_own_text_always_asks_for_it(text):
    text = " ".join(text.split())
    assert len(find_messages(text, [Message(text, Path(), [])])) == 1


def test_messages_and_names_survive_add_reindex_and_pack(keepsake, tmp_path):
    folder, pack = shutil.copytree(keepsake[0], tmp_path / "voice"), tmp_path / "a.voice"
    (more := tmp_path / "more.txt").write_text("Niamh niw\n", "utf-8")
    corpus = copy_recordings(tmp_path / "more", slice(60, 62))
    for command in (
        ["add", folder, corpus, "--lexicon", more],
        ["reindex", folder],
        ["pack", folder, "-o", pack, "--licence", "CC0"],
    ):
        assert run_unitsel("voice", *command).status == 0
    speaker = unitsel.Voice.load(pack)
    assert np.array_equal(speaker.synthesize(TEXT).samples, keepsake[1][TEXT])
    assert (phones(speaker, "Siobhan"), phones(speaker, "Niamh")) == ("Syvon", "n'if")
    more.write_text("Niamh nim\n", "utf-8")
    for other in (unitsel.Voice.load(pack, lexicon=more), speaker.with_lexicon(more)):
        assert (phones(other, "Siobhan"), phones(other, "Niamh")) == ("Syvon", "n'im")


def test_messages_are_listed_removed_and_refused(keepsake, tmp_path):
    folder = shutil.copytree(keepsake[0], tmp_path / "voice")

    def message(*arguments):
        return run_unitsel("voice", "message", folder, *arguments)

    assert message("--remove", "[ŚMIECH]").status == 0
    assert message().out == f"{TEXT}\n" and len(list(folder.glob("*.flac"))) == 1
    message("--remove", "Nie ma.").assert_one_line("no message")
    message(folder / "voice.yaml", "Tak.").assert_one_line("cannot read")
    message(next(folder.glob("*.flac")), "…").assert_one_line("needs a word")
    row = {"text": "Tak.", "audio": "../a.flac", "times": []}
    (folder / "messages.json").write_text(json.dumps({"format": 1, "messages": [row]}))
    with pytest.raises(unitsel.VoiceError, match="damaged"):
        unitsel.Voice.load(folder)


def test_a_studios_message_does_not_undo_later_changes(keepsake, tmp_path):
    folder, sound = (
        shutil.copytree(keepsake[0], tmp_path / "voice"),
        next(keepsake[0].glob("*.flac")),
    )
    corpus = Corpus(messages=[Take("_message0001", "[kaszel]", sound)])
    add_corpus_messages(folder, corpus)
    for text in ("[śpiew]", "[gwizd]"):  # one sound may have several texts
        run_unitsel("voice", "message", folder, sound, text)
    assert run_unitsel("voice", "message", folder, "--remove", "[kaszel]").status == 0
    add_corpus_messages(folder, corpus)
    assert run_unitsel("voice", "message", folder).out.splitlines()[1:] == ["[śpiew]", "[gwizd]"]


def test_the_verdict_lists_a_sentence_that_is_not_played_whole(scratch_voice):
    recording = starter()[1][7]
    run_unitsel("voice", "ban", scratch_voice, recording.name, "--between", 0.5, 0.6)
    result = run_unitsel("voice", "reindex", scratch_voice, "-q")
    assert "Not played as recorded" in result.out
    assert f"{recording.name}: {recording.text}" in result.out
