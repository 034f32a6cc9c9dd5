"""The voice that programs load and speak with."""

import copy
import math
import os
import re
from collections.abc import AsyncIterator, Iterator
from dataclasses import replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from unitsel.errors import NothingToSay, TextError, UnitselError, VoiceError
from unitsel.formats.documents import Book
from unitsel.formats.ssml import Document, parse_ssml
from unitsel.language import (
    LONGEST_TEXT,
    DirectSpeech,
    FrontEnd,
    RuleProsody,
    load_front_end,
    rephrase,
    required_part,
)
from unitsel.options import Options
from unitsel.renderers.protocol import Renderer
from unitsel.renderers.units.concatenation import Concatenator
from unitsel.selection.description import Describer
from unitsel.selection.phrasing import PhrasingModel
from unitsel.selection.settings import Overrides, voice_settings
from unitsel.selection.strategies import parse_strategy
from unitsel.synthesis.cast import Speaker
from unitsel.synthesis.cues import (
    add_passages,
    bleep,
    cue_lines,
    emphasise,
    excerpt,
    point_into_source,
)
from unitsel.synthesis.marking import mark_words, place_syllables
from unitsel.synthesis.messages import MessageSpan, find_messages, with_messages
from unitsel.synthesis.phone_marks import PhoneMarker
from unitsel.synthesis.read_ahead import read_ahead
from unitsel.synthesis.rendering import LineRenderer
from unitsel.synthesis.speech import Speech, WordMark, join_chunks
from unitsel.synthesis.structure import add_heading_numbers, heading_edges, with_structure
from unitsel.synthesis.teaching import Teacher
from unitsel.synthesis.timeline import Timeline
from unitsel.utterance import Utterance
from unitsel.voice.locate import DEFAULT_VOICE, locate_voice, named_voices
from unitsel.voice.manifest import Manifest, own_lexicon, read_manifest
from unitsel.voice.messages import read_messages
from unitsel.voice.store import StoredVoice

LONGEST_TOKEN = 1000
_OVERLONG_TOKEN = re.compile(rf"(?<!\S)\S{{{LONGEST_TOKEN + 1}}}")
_LOWEST_FEMALE_HERTZ = 160  # the middle pitch from which SSML's gender is "female"
_LEVEL_PROBE = "21 34 58 67 90 143 876"  # every language can say it
_DIALOGUE = "—"  # the dialogue voice's key in a cast, which no name can be


class Voice:
    """A loaded voice. Get one from `Voice.load`; it is safe to use from many threads."""

    def __init__(
        self,
        manifest: Manifest,
        front_end: FrontEnd,
        renderer: Renderer,
        phrasing: PhrasingModel | None = None,
        folder: Path | None = None,
    ) -> None:
        self.name, self.language = manifest.name, manifest.language
        self.sample_rate = renderer.sample_rate
        self._front_end = front_end
        self._renderer = renderer
        self._phrasing = phrasing
        self._lexicon = own_lexicon(folder) if folder else None
        self._messages = read_messages(folder) if folder else []
        self._describer = Describer(front_end.phone_set)
        self._phone_marker = PhoneMarker(front_end)
        self._others: dict[Path, Voice] = {}  # those that have joined it in a text

    @classmethod
    def load(
        cls,
        voice: str | os.PathLike[str] | None = None,
        *,
        lexicon: str | os.PathLike[str] | None = None,
        settings: Overrides | None = None,
    ) -> "Voice":
        """Load a voice by name or folder; the bundled one by default.

        `lexicon` is a file of pronunciations. `settings`, a mapping or a YAML file, override the
        voice's cost weights.
        """
        folder = locate_voice(DEFAULT_VOICE if voice is None else voice)
        manifest = read_manifest(folder, needs_recordings=False)
        given = None if lexicon is None else Path(lexicon)
        front_end = load_front_end(manifest.language, given, beneath=own_lexicon(folder))
        if not manifest.audio:
            from unitsel.renderers.formant.synthesizer import FormantSynthesizer

            voice_settings(folder, settings)  # none applies, but a wrong one is still an error
            synthesizer = FormantSynthesizer(folder, manifest.sample_rate, front_end.phone_set)
            return cls(manifest, front_end, synthesizer, folder=folder)
        stored = StoredVoice.open(folder)
        renderer = Concatenator(stored, front_end, voice_settings(stored.folder, settings))
        return cls(stored.manifest, front_end, renderer, PhrasingModel.of(stored), folder)

    def with_lexicon(self, lexicon: str | os.PathLike[str]) -> "Voice":
        """The same voice, without loading it again, with this lexicon in place of the user's."""
        voice = copy.copy(self)
        voice._front_end = load_front_end(self.language, Path(lexicon), beneath=self._lexicon)
        return voice

    def syllable_starts(self, text: str) -> list[int]:
        """The offset of each syllable that is written out, found without making any sound."""
        marks: list[WordMark] = []
        for utterance in self._front_end.analyse(_checked_size(Document(text)).text):
            times = [0.0] * (sum(word.segment_count for word in utterance.words) + 2)
            mark_words(utterance.words, times, marks, text)
        for word in marks:
            place_syllables(word)
        return sorted({syllable.text_start for word in marks for syllable in word.syllables})

    def synthesize(
        self, text: str | Book, options: Options | None = None, **keywords: Any
    ) -> Speech:
        """Speak a text or a document. The keywords are those of `Options`, and override them."""
        return join_chunks(self.stream(text, options, **keywords))

    def stream(
        self, text: str | Book, options: Options | None = None, **keywords: Any
    ) -> Iterator[Speech]:
        """The same speech as `synthesize`, phrase by phrase. To cancel, stop iterating."""
        options = replace(options, **keywords) if options else Options(**keywords)
        if options.avoid or options.pin:
            return self._steered(text, options)
        if isinstance(text, Book):
            headings = [heading.text_start for heading in text.headings] or options.headings
            text, options = text.text, replace(options, headings=headings)
        plays_sentences = parse_strategy(options.strategy).plays_sentences
        cast = {"": self._speaker(self, options)}
        document = self._document(text, options, cast)
        headings = heading_edges(document, options)
        if not options.literal and options.mode in ("normal", "words"):
            add_heading_numbers(document, headings)
        add_passages(document, self._front_end, options)
        if options.emphasis is not None:
            emphasise(document, self._front_end, options.emphasis)
        phrase = partial(self._phrase, plays_sentences and cast[""].rules is None)
        lines = cue_lines(document, self._front_end, phrase, options)
        if options.span is not None:
            lines = excerpt(lines, document, self._front_end, options.span)
        lines = with_structure(lines, document, headings, options)
        if plays_sentences and (messages := self._messages_in(document, options)):
            lines = with_messages(lines, messages, self._front_end)
        if modes := {style.mode or options.mode for _, style in document.styles} - {"normal"}:
            teacher = Teacher(
                self._front_end,
                document.text,
                lambda utterance, key: bool(cast[key].renderer.as_recorded(utterance)),
            )
            for mode in modes:
                teacher.check(mode)
            lines = teacher.break_down(lines, options.pauses)
        line_renderer = LineRenderer(cast, self._describer, options.strategy, options.explain)
        groups = read_ahead(line_renderer.render, lines, options.threads)
        timeline = Timeline(document.text, self.sample_rate, self._phone_marker)
        return _checked(timeline.chunks(groups), document)

    async def astream(
        self, text: str | Book, options: Options | None = None, **keywords: Any
    ) -> AsyncIterator[Speech]:
        """`stream` for asyncio. The work is done on a thread, a chunk at a time."""
        from asyncio import to_thread

        chunks = await to_thread(self.stream, text, options, **keywords)
        while (chunk := await to_thread(next, chunks, None)) is not None:
            yield chunk

    def synthesize_pho(
        self, pho: str, *, rate: float = 1.0, pitch: float = 1.0, explain: bool = False
    ) -> Speech:
        """Render the text of an MBROLA .pho file, with its own durations and pitch."""
        from unitsel.synthesis.timed import render_pho

        Options(rate=rate, pitch=pitch)  # checks their ranges
        language = self._describer, self._front_end.phone_set, self._phone_marker.visemes
        speech = render_pho(pho, self._renderer, *language, rate, pitch, explain)
        for word in speech.words:
            word.voice = self.name
        return speech

    def _messages_in(self, document: Document, options: Options) -> list[MessageSpan]:
        """Not those that another voice says, that are taught, or that `span` cuts."""
        first, end = options.span or (0, math.inf)
        return [
            found
            for found in find_messages(document.text, self._messages)
            if not (style := document.style_at(found.start)).voice
            and (style.mode or options.mode) == "normal"
            and first <= (place := document.in_source(found.start, found.end))[0]
            and place[1] <= end
        ]

    def _steered(self, text: str | Book, options: Options) -> Iterator[Speech]:
        if not isinstance(self._renderer, Concatenator):
            raise UnitselError(f"{self.name} has no recordings to avoid or pin")
        voice = copy.copy(self)
        voice._renderer = self._renderer.steered(options.avoid, options.pin)
        chunks = voice.stream(
            text, options, avoid=(), pin=(), explain=options.explain or bool(options.pin)
        )
        return _with_all_pins(chunks, options)

    def _document(self, text: str, options: Options, cast: dict[str, Speaker]) -> Document:
        """The text, with who says each part. The voices that it needs join `cast`."""
        document = Document(text)
        if options.ssml and len(text) <= LONGEST_TEXT:
            find_voice = cache(partial(self._find_voice, options, cast))
            document = parse_ssml(text, "SSML", self._renderer.register.middle, find_voice)
        _checked_size(document)
        if (other := options.dialogue_voice) is not None:
            finder = required_part(self._front_end, DirectSpeech, "a dialogue voice")
            other = other if isinstance(other, Voice) else self._other(locate_voice(other))
            cast[_DIALOGUE] = self._speaker(other, options)
            document.restyle(
                finder.direct_speech(document.text),
                lambda style: style._replace(voice=style.voice or _DIALOGUE),
            )
        return document

    def _find_voice(
        self, options: Options, cast: dict[str, Speaker], names: str, gender: str
    ) -> str | None:
        """The first of SSML's names that is known, or else a voice of that gender. Never a path."""
        known = named_voices() if options.cast is None else options.cast
        wanted = [name for name in (names, *names.split()) if name == self.name or name in known]
        by_gender = [self.name, DEFAULT_VOICE, *known] if gender in ("male", "female") else []
        for name in [*wanted, *by_gender]:
            try:
                found = self if name == self.name else known[name]
                voice = found if isinstance(found, Voice) else self._other(found)
                is_female = voice._renderer.register.middle >= _LOWEST_FEMALE_HERTZ
                if name in wanted or is_female == (gender == "female"):
                    cast[name] = self._speaker(voice, options)
                    return name
            except (KeyError, UnitselError):
                continue
        return None

    def _other(self, folder: Path) -> "Voice":
        if folder not in self._others:
            self._others[folder] = Voice.load(folder)
        return self._others[folder]

    def _speaker(self, voice: "Voice", options: Options) -> Speaker:
        """`voice` as a member of this one's cast."""
        if voice.language != self.language:
            raise VoiceError(
                f"{voice.name} speaks {voice.language}, and {self.name} {self.language}"
            )
        rules, prosody = None, voice._renderer.prosody(options.prosody)
        if prosody == "rules":
            rules = required_part(self._front_end, RuleProsody, "prosody by rule")
        gain = 1.0 if voice._renderer is self._renderer else self._level / voice._level
        return Speaker(
            voice.name, voice._renderer, self.sample_rate, gain, rules, prosody == "pure"
        )

    @cached_property
    def _level(self) -> float:
        return float(np.std(self.synthesize(_LEVEL_PROBE).samples)) or 1.0

    def _phrase(self, plays_recordings: bool, utterance: Utterance) -> Utterance:
        if self._phrasing is None or (plays_recordings and self._renderer.as_recorded(utterance)):
            return utterance
        pauses = self._phrasing.pauses(utterance.words)
        if pauses == [word.pause for word in utterance.words]:
            return utterance
        return rephrase(self._front_end, utterance, pauses)


def _checked_size(document: Document) -> Document:
    if len(document.text) > LONGEST_TEXT:
        raise TextError(f"the text is longer than {LONGEST_TEXT:,} characters")
    for part in (document.text, *(hint.value for hint in document.hints)):
        if token := _OVERLONG_TOKEN.search(part):
            raise TextError(
                f"a token is longer than {LONGEST_TOKEN:,} characters: {token[0][:20]!r}..."
            )
    return document


def _with_all_pins(chunks: Iterator[Speech], options: Options) -> Iterator[Speech]:
    unused = dict.fromkeys(options.pin)
    for chunk in chunks:
        for unit in chunk.units:
            unused.pop(unit.choice.pinned_by if unit.choice else "", None)
        chunk.units = chunk.units if options.explain else []
        yield chunk
    if unused:
        raise UnitselError(f"cannot pin {next(iter(unused))}: the text lacks its phones there")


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
