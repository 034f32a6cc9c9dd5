"""The voice that programs load and speak with."""

import copy
import os
import re
from collections.abc import AsyncIterator, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from unitsel.errors import NothingToSay, TextError, UnitselError
from unitsel.formats.ssml import Document, parse_ssml
from unitsel.language import FrontEnd, RuleProsody, load_front_end, rephrase, required_part
from unitsel.renderers.protocol import Renderer
from unitsel.renderers.units.concatenation import Concatenator
from unitsel.selection.description import Describer
from unitsel.selection.phrasing import PhrasingModel
from unitsel.selection.settings import PROSODIES, voice_settings
from unitsel.selection.strategies import parse_strategy
from unitsel.synthesis.cues import bleep, cue_lines, emphasise, excerpt, point_into_source
from unitsel.synthesis.layout import LAYOUTS
from unitsel.synthesis.marking import mark_words, place_syllables
from unitsel.synthesis.read_ahead import read_ahead
from unitsel.synthesis.rendering import LineRenderer
from unitsel.synthesis.script import PITCH_RANGE, RATE_RANGE
from unitsel.synthesis.speech import Speech, WordMark, join_chunks
from unitsel.synthesis.teaching import MODES, Teacher
from unitsel.synthesis.timeline import Timeline
from unitsel.utterance import Utterance
from unitsel.voice.locate import DEFAULT_VOICE, locate_voice
from unitsel.voice.manifest import Manifest, read_manifest
from unitsel.voice.store import StoredVoice

LONGEST_TEXT = 10_000_000  # characters
LONGEST_TOKEN = 1000
_OVERLONG_TOKEN = re.compile(rf"(?<!\S)\S{{{LONGEST_TOKEN + 1}}}")


class Voice:
    """A loaded voice. Get one from `Voice.load`; it is safe to use from many threads."""

    def __init__(
        self,
        manifest: Manifest,
        front_end: FrontEnd,
        renderer: Renderer,
        phrasing: PhrasingModel | None = None,
    ) -> None:
        self.name, self.language = manifest.name, manifest.language
        self.sample_rate = renderer.sample_rate
        self._front_end = front_end
        self._renderer = renderer
        self._phrasing = phrasing
        self._describer = Describer(front_end.phone_set)

    @classmethod
    def load(
        cls,
        voice: str | os.PathLike[str] | None = None,
        *,
        lexicon: str | os.PathLike[str] | None = None,
        settings: Mapping[str, Any] | None = None,
    ) -> "Voice":
        """Load a voice by name or folder; the bundled one by default.

        `lexicon` is a file of pronunciations. `settings` override the voice's cost weights.
        """
        folder = locate_voice(DEFAULT_VOICE if voice is None else voice)
        manifest = read_manifest(folder, needs_recordings=False)
        front_end = load_front_end(manifest.language, None if lexicon is None else Path(lexicon))
        if not manifest.audio:
            from unitsel.renderers.formant.synthesizer import FormantSynthesizer

            voice_settings(folder, settings)  # none applies, but a wrong one is still an error
            synthesizer = FormantSynthesizer(folder, manifest.sample_rate, front_end.phone_set)
            return cls(manifest, front_end, synthesizer)
        stored = StoredVoice.open(folder)
        renderer = Concatenator(stored, front_end, voice_settings(stored.folder, settings))
        return cls(stored.manifest, front_end, renderer, PhrasingModel.of(stored))

    def with_lexicon(self, lexicon: str | os.PathLike[str]) -> "Voice":
        """The same voice, without loading it again, with this lexicon in place of its own."""
        voice = copy.copy(self)
        voice._front_end = load_front_end(self.language, Path(lexicon))
        return voice

    def syllable_starts(self, text: str) -> list[int]:
        """The offset of each syllable that is written out, found without making any sound."""
        marks: list[WordMark] = []
        for utterance in self._front_end.analyse(_read(text, False, 0).text):
            times = [0.0] * (sum(word.segment_count for word in utterance.words) + 2)
            mark_words(utterance.words, times, marks, text)
        for word in marks:
            place_syllables(word)
        return sorted({syllable.text_start for word in marks for syllable in word.syllables})

    def synthesize(
        self,
        text: str,
        *,
        rate: float = 1.0,
        pitch: float = 1.0,
        strategy: str = "multilevel",
        prosody: str | None = None,
        mode: str = "normal",
        emphasis: int | None = None,
        span: tuple[int, int] | None = None,
        ssml: bool = False,
        explain: bool = False,
        threads: int = 1,
        layout: str = "auto",
    ) -> Speech:
        """Speak `text`, which is markup only if `ssml` says so.

        `rate` (0.4 to 2.5) and `pitch` (0.5 to 2) are ratios. `mode` is "normal", "words",
        "syllables", "sounds", "school-sounds" or "letters". With the `layout` "verse" each line
        ends in a pause, and with "prose" none does. `emphasis` is the place in `Speech.words` of a
        word to stress.
        `span` limits the speech to the words that touch these offsets, in the forms that
        they have in the whole text. `prosody` is "symbolic", "rules" or "pure"; by default the
        voice's settings choose. `explain` fills `Speech.units`. More `threads` speed up a long
        text, and change nothing in it.
        """
        return join_chunks(
            self.stream(
                text,
                rate=rate,
                pitch=pitch,
                strategy=strategy,
                prosody=prosody,
                mode=mode,
                emphasis=emphasis,
                span=span,
                ssml=ssml,
                explain=explain,
                threads=threads,
                layout=layout,
            )
        )

    def stream(
        self,
        text: str,
        *,
        rate: float = 1.0,
        pitch: float = 1.0,
        strategy: str = "multilevel",
        prosody: str | None = None,
        mode: str = "normal",
        emphasis: int | None = None,
        span: tuple[int, int] | None = None,
        ssml: bool = False,
        explain: bool = False,
        threads: int = 1,
        layout: str = "auto",
    ) -> Iterator[Speech]:
        """The same speech as `synthesize`, phrase by phrase. To cancel, stop iterating."""
        _check_range("rate", rate, RATE_RANGE)
        _check_range("pitch", pitch, PITCH_RANGE)
        plays_sentences = parse_strategy(strategy).plays_sentences
        if prosody is not None and prosody not in PROSODIES:
            raise UnitselError(f"unknown prosody {prosody!r}: choose {', '.join(PROSODIES)}")
        if mode not in MODES:
            raise UnitselError(f"unknown mode {mode!r}: choose {', '.join(MODES)}")
        if layout not in LAYOUTS:
            raise UnitselError(f"unknown layout {layout!r}: choose {', '.join(LAYOUTS)}")
        document = _read(text, ssml, self._renderer.register.middle)
        if emphasis is not None:
            emphasise(document, self._front_end, emphasis)
        rules, prosody = None, self._renderer.prosody(prosody)
        if prosody == "rules":
            rules = required_part(self._front_end, RuleProsody, "prosody by rule")
        phrase = partial(self._phrase, plays_sentences and rules is None)
        lines = cue_lines(document, self._front_end, phrase, rate, pitch, layout)
        if span is not None:
            lines = excerpt(lines, document, self._front_end, span)
        if mode != "normal":
            lines = Teacher(self._front_end, document.text, mode).break_down(lines)
        line_renderer = LineRenderer(
            self._renderer, self._describer, strategy, explain, rules, prosody == "pure"
        )
        groups = read_ahead(line_renderer.render, lines, threads)
        return _checked(Timeline(document.text, self.sample_rate).chunks(groups), document)

    async def astream(self, text: str, **options: Any) -> AsyncIterator[Speech]:
        """`stream` for asyncio. The work is done on a thread, a chunk at a time."""
        from asyncio import to_thread

        chunks = await to_thread(self.stream, text, **options)
        while (chunk := await to_thread(next, chunks, None)) is not None:
            yield chunk

    def synthesize_pho(
        self, pho: str, *, rate: float = 1.0, pitch: float = 1.0, explain: bool = False
    ) -> Speech:
        """Render the text of an MBROLA .pho file, with its own durations and pitch."""
        from unitsel.synthesis.timed import render_pho

        _check_range("rate", rate, RATE_RANGE)
        _check_range("pitch", pitch, PITCH_RANGE)
        phone_set = self._front_end.phone_set
        return render_pho(pho, self._renderer, self._describer, phone_set, rate, pitch, explain)

    def _phrase(self, plays_recordings: bool, utterance: Utterance) -> Utterance:
        if self._phrasing is None or (plays_recordings and self._renderer.as_recorded(utterance)):
            return utterance
        pauses = self._phrasing.pauses(utterance.words)
        if pauses == [word.pause for word in utterance.words]:
            return utterance
        return rephrase(self._front_end, utterance, pauses)


def _read(text: str, ssml: bool, middle_hertz: float) -> Document:
    if len(text) > LONGEST_TEXT:
        raise TextError(f"the text is longer than {LONGEST_TEXT:,} characters")
    document = parse_ssml(text, middle_hertz=middle_hertz) if ssml else Document(text)
    for part in (document.text, *(hint.value for hint in document.hints)):
        if token := _OVERLONG_TOKEN.search(part):
            raise TextError(
                f"a token is longer than {LONGEST_TOKEN:,} characters: {token[0][:20]!r}..."
            )
    return document


def _check_range(name: str, value: float, limits: tuple[float, float]) -> None:
    if not limits[0] <= value <= limits[1]:
        raise UnitselError(f"{name} must be from {limits[0]:g} to {limits[1]:g}, not {value:g}")


def _checked(chunks: Iterator[Speech], document: Document) -> Iterator[Speech]:
    is_empty = True
    for chunk in chunks:
        is_empty = is_empty and not len(chunk.samples)
        if not is_empty:
            yield point_into_source(bleep(chunk, document), document)
    if is_empty:
        raise NothingToSay(
            "the text has nothing to say" if document.text.strip() else "the text is empty"
        )
