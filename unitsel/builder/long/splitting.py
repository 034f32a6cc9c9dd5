"""Turns the long takes of a corpus into one take for each sentence."""

import hashlib
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from unitsel.builder.alignment.acoustic_model import AcousticModel, alignment_features
from unitsel.builder.alignment.agreement import disagreement, is_wrong
from unitsel.builder.alignment.aligner import train_model
from unitsel.builder.alignment.transcript import Transcript
from unitsel.builder.corpus import Corpus, Take
from unitsel.builder.long.lengths import pair_by_lengths
from unitsel.builder.long.sound import LongSound
from unitsel.builder.long.spotting import MARGIN, spot_sentences
from unitsel.builder.prompts.candidates import sentence_texts
from unitsel.errors import CorpusError, TextError, UnitselWarning
from unitsel.formats.audio import probe_audio
from unitsel.formats.audio_output import wav_header
from unitsel.formats.timed_text import TimedText, read_timed_text
from unitsel.language import FrontEnd
from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.atomic import replacing
from unitsel.runtime.parallel import progress_bar
from unitsel.runtime.textfile import read_text

_LONG_SECONDS = 60
_LONG_TEXT = 300  # characters; a recording with fewer is not even opened
_TRAINING_FRAMES = 90_000
_PAIRED_SENTENCES = 4000  # pairing by lengths takes quadratic time
_ROUNDS = 2
_SNAP = 40  # frames by which a given time may move into a pause
_RUN_ON = 0.3  # seconds between cues
_SHORTEST_ASIDE = 30  # frames of speech between sentences that are worth a mention
_SENTENCE_END = re.compile(r"[.!?…][\"'”’»)\]]*$")

Span = tuple[int, int, str]  # frames, and what is said in them


@dataclass
class Splitter:
    """`model` is a voice's aligner. Without one, the first long recording teaches its own."""

    front_end: FrontEnd
    work: Path
    model: AcousticModel | None = None

    def split(self, corpus: Corpus, show_progress: bool = False) -> Corpus:
        """What is passed over joins `skipped`."""
        long = sorted(filter(_is_long, corpus.takes), key=lambda take: -len(take.text))
        result, parts = Corpus([], dict(corpus.skipped)), {}
        with progress_bar("Splitting", len(long), show_progress and bool(long)) as bar:
            for take in long:
                try:
                    parts[take.name] = self._split(take, result.skipped)
                except (CorpusError, TextError) as error:
                    parts[take.name], result.skipped[take.name] = [], str(error)
                bar.update()
        result.takes = [part for take in corpus.takes for part in parts.get(take.name, [take])]
        if not result.takes:
            raise CorpusError(f"{long[0].name}: {result.skipped[long[0].name]}")
        return result

    def _split(self, take: Take, skipped: dict[str, str]) -> list[Take]:
        digest = hashlib.blake2b(take.name.encode(), digest_size=6).hexdigest()
        folder = self.work / f"sentences-{digest}"
        folder.mkdir(exist_ok=True)
        sound = LongSound.read(take.audio, folder / "samples")
        if take.timed_text:
            spans = list(_timed_spans(read_timed_text(take.timed_text), sound))
        else:
            spans = self._spotted_spans(
                read_text(take.text_file) if take.text_file else take.text, sound
            )
        if not any(end > start for start, end, _ in spans):
            raise CorpusError("none of its text was found in the recording")
        takes = []
        for number, (start, end, text) in enumerate(spans, 1):
            name, path = f"{take.name}-{number:04}", folder / f"{number:04}.wav"
            if end > start:
                _write_once(path, sound.between(start, end), sound.sample_rate)
                takes.append(
                    Take(name, text, path, speaker=take.speaker, start=start * sound.frame_seconds)
                )
            else:
                skipped[name] = f"not found in the recording: {text[:200]}"
        for start, end in _asides(spans, sound.pauses) * sound.frame_seconds:
            skipped[f"{take.name} at {start:.1f} s"] = (
                f"{end - start:.1f} s of speech that is not in the text, or a retake"
            )
        sound.samples.unlink()
        return takes

    def _spotted_spans(self, text: str, sound: LongSound) -> list[Span]:
        texts, sentences = _sentences(text, self.front_end)
        if self.model is None:
            sizes = np.array([sum(len(slot.variants[0]) for slot in s.slots) for s in sentences])
            share = min(1.0, _PAIRED_SENTENCES / len(sizes))
            pauses = sound.pauses[: max(2, round(share * len(sound.pauses)))]
            model = self._train(
                sound.mel, sentences, pair_by_lengths(sizes[:_PAIRED_SENTENCES], pauses)
            )
            opening = sound.mel[: 2 * _TRAINING_FRAMES]
            early = sentences[: 50 + 2 * len(sentences) * len(opening) // len(sound.mel)]
            for _ in range(_ROUNDS - 1):
                model = self._train(opening, early, spot_sentences(opening, early, model))
            self.model = model
        spans = spot_sentences(sound.mel, sentences, self.model).tolist()
        return [(start, end, text) for (start, end), text in zip(spans, texts, strict=True)]

    def _train(
        self, mel: Floats, sentences: Sequence[Transcript], spans: Integers
    ) -> AcousticModel:
        """On these pairs, and then on those of them that agree."""
        rows = np.flatnonzero(spans[:, 1] > spans[:, 0])
        rows = np.random.default_rng(0).permutation(rows)
        chosen = rows[np.cumsum(np.diff(spans[rows])) < _TRAINING_FRAMES].tolist()
        pairs = [(alignment_features(mel[slice(*spans[r])]), sentences[r].graph) for r in chosen]
        train = partial(train_model, phone_count=len(self.front_end.phone_set))
        if pairs:
            model = train([sound for sound, _ in pairs], [graph for _, graph in pairs])
            sound = [p for p in pairs if not is_wrong(disagreement(model.scores(p[0]), p[1]))]
            if len(sound) > 0.95 * len(pairs):
                return model
            if sound:
                return train([features for features, _ in sound], [graph for _, graph in sound])
        raise CorpusError("the recording does not say its text")


def _is_long(take: Take) -> bool:
    if take.timed_text:
        return True
    probed = probe_audio(take.audio) if len(take.text) > _LONG_TEXT and not take.labels else None
    return probed is not None and probed[1] > _LONG_SECONDS


def _sentences(text: str, front_end: FrontEnd) -> tuple[list[str], list[Transcript]]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnitselWarning)
        utterances = list(front_end.analyse(text))
    if not utterances:
        raise CorpusError("its text has nothing to say")
    texts = [" ".join(own.split()) for own in sentence_texts(text, utterances)]
    return texts, [Transcript.of([utterance], front_end) for utterance in utterances]


def _timed_spans(cues: Sequence[TimedText], sound: LongSound) -> Iterator[Span]:
    """Each end moves into a pause, if one is near."""
    pauses = sound.pauses
    for cue in _whole_sentences(cues):
        given = [min(round(t / sound.frame_seconds), len(sound.mel)) for t in (cue.start, cue.end)]
        moved = list(given)
        for side, frame in enumerate(given):
            distances = np.maximum(pauses[:, 0] - frame, frame - pauses[:, 1])
            start, end = pauses[distances.argmin()].tolist()
            if distances.min() <= _SNAP:
                margin = min(MARGIN, (end - start) // 2)
                moved[side] = start + margin if side else end - margin
        start, end = moved if moved[1] > moved[0] else given
        yield start, end, cue.text


def _whole_sentences(cues: Sequence[TimedText]) -> list[TimedText]:
    """Cues that a sentence runs through without a pause become one."""
    joined = list(cues[:1])
    for cue in cues[1:]:
        last = joined[-1]
        runs_on = cue.start - last.end < _RUN_ON and last.end - last.start < _LONG_SECONDS / 3
        if runs_on and not _SENTENCE_END.search(last.text):
            joined[-1] = TimedText(last.start, cue.end, f"{last.text} {cue.text}")
        else:
            joined.append(cue)
    return joined


def _asides(spans: Sequence[Span], pauses: Integers) -> Integers:
    """The stretches of speech, (n, 2) in frames, that lie between the sentences."""
    is_speech = np.ones(pauses[-1, 1], bool)
    for start, end in pauses:
        is_speech[start:end] = False
    found = sorted((start, end) for start, end, _ in spans if end > start)
    asides = []
    for start, end in zip([0, *(e for _, e in found)], [*(s for s, _ in found), None], strict=True):
        frames = start + np.flatnonzero(is_speech[start:end])
        if len(frames) >= _SHORTEST_ASIDE:
            asides.append((frames[0], frames[-1] + 1))
    return np.array(asides, np.int64).reshape(-1, 2)


def _write_once(path: Path, samples: Integers, sample_rate: int) -> None:
    """A file that an interrupted build has left keeps its date, and so its analysis."""
    content = wav_header(sample_rate, len(samples)) + samples.tobytes()
    if not path.exists() or path.read_bytes() != content:
        with replacing(path) as draft:
            draft.write_bytes(content)
