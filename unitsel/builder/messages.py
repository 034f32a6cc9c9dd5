"""Adds messages to a voice, and removes them. Call these inside `workspace(folder)`."""

import hashlib
import io
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import soundfile

from unitsel.builder.alignment.adaptation import ANOTHER_TEXT_ABOVE, adapted_alignment
from unitsel.builder.alignment.agreement import disagreement
from unitsel.builder.alignment.labelling import transcribe
from unitsel.builder.alignment.refinement import refine_boundaries
from unitsel.builder.corpus import Corpus
from unitsel.builder.lexicon import voice_front_end
from unitsel.builder.verdict import reference_for
from unitsel.dsp.frames import hop_length
from unitsel.errors import CorpusError, UnitselWarning, VoiceError
from unitsel.formats.audio import probe_audio, read_audio
from unitsel.language import FrontEnd
from unitsel.runtime.arrays import Floats
from unitsel.runtime.atomic import flush_to_disk, replacing
from unitsel.synthesis.messages import is_wordless, message_key
from unitsel.voice.messages import (
    LONGEST_SECONDS,
    LONGEST_TEXT,
    Message,
    imported_takes,
    read_messages,
    write_messages,
)
from unitsel.voice.store import StoredVoice

_SHORTEST, _LONGEST_ALIGNED = 0.1, 120  # seconds


def add_message(
    folder: Path, audio: Path, written: str, takes: dict[str, str] | None = None
) -> Message:
    """It replaces a message with the same text, or one of the studio's `takes` that it repeats."""
    voice, messages = StoredVoice.open(folder), read_messages(folder)
    front_end = voice_front_end(folder, voice.manifest.language)
    text, (samples, rate) = checked_text(written, front_end), _read(audio)
    soundfile.write(flac := io.BytesIO(), samples, rate, "PCM_24", format="FLAC")
    path = folder / f"message-{hashlib.sha256(flac.getvalue()).hexdigest()[:12]}.flac"
    with replacing(path) as draft:
        draft.write_bytes(flac.getvalue())
        flush_to_disk(draft)
    message = Message(text, path, _word_times(samples, rate, text, voice, front_end))
    others = [each for each in messages if message_key(each.text) != message_key(text)]
    others = [each for each in others if not (takes and each.audio == path)]
    write_messages(folder, [*others, message], takes or {})
    return message


def add_corpus_messages(folder: Path, corpus: Corpus) -> None:
    """A take is given once, so that it does not undo what `voice message` has done since.

    The voice is saved by now, so a message that cannot be kept gets only a warning.
    """
    for take in corpus.messages:
        own = hashlib.sha256(take.audio.read_bytes() + take.text.encode()).hexdigest()[:12]
        try:
            if imported_takes(folder).get(take.name) != own:
                add_message(folder, take.audio, take.text, {take.name: own})
        except CorpusError as error:
            warnings.warn(f"left out {take.name}: {error}", UnitselWarning, stacklevel=2)


def remove_message(folder: Path, text: str) -> None:
    messages = read_messages(folder)
    kept = [each for each in messages if message_key(each.text) != message_key(text)]
    if len(kept) == len(messages):
        raise VoiceError(f"{folder} has no message {text[:60]!r}")
    write_messages(folder, kept, {})


def checked_text(written: str, front_end: FrontEnd) -> str:
    text = " ".join(written.split())
    if len(text) > LONGEST_TEXT:
        raise CorpusError(f"a message's text may have {LONGEST_TEXT:,} characters")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnitselWarning)
        if not any(map(str.isalnum, text)) or not list(front_end.analyse(text)):
            advice = "name a sound that has none in brackets, such as [laugh]"
            raise CorpusError(f"a message's text needs a word: {advice}")
    return text


def _read(audio: Path) -> tuple[Floats, int]:
    if (probe_audio(audio) or (0, 0))[1] <= LONGEST_SECONDS:
        samples, rate = read_audio(audio)
        if not samples.any():
            raise CorpusError(f"{audio} is silent")
        if _SHORTEST <= len(samples) / rate <= LONGEST_SECONDS:
            return samples.clip(-1, 1), rate
    raise CorpusError(f"{audio}: a message lasts from {_SHORTEST} s to {LONGEST_SECONDS // 60} min")


def _word_times(
    samples: Floats, rate: int, text: str, voice: StoredVoice, front_end: FrontEnd
) -> list[list[float]]:
    """None, if the sound does not say the text. A small voice's aligner may be the poorer one."""
    if is_wordless(text) or len(samples) > _LONGEST_ALIGNED * rate:
        return []
    transcript, fits = transcribe(text, front_end), []
    for aligner in (voice, reference_for(voice)):
        with suppress(CorpusError):
            scores, alignment = adapted_alignment(samples, rate, transcript, aligner)
            fits.append((disagreement(scores, transcript.graph) or 0.0, scores, alignment))
    if not fits or (best := min(fits, key=lambda fit: fit[0]))[0] > ANOTHER_TEXT_ABOVE:
        return []
    edges = hop_length(rate) * refine_boundaries(*best[1:])
    said = transcript.realise(best[2], edges, len(samples))
    seconds = np.maximum.accumulate(np.round(np.array(said.boundaries) / rate, 4)).tolist()
    times, first = [], 1
    for pronunciation, paused in zip(said.pronunciations, said.paused, strict=True):
        count = sum(map(len, pronunciation))
        times.append(seconds[first : first + count + 1])
        first += count + paused
    return times
