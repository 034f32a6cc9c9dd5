"""The voice that programs load and speak with."""

import os
from collections.abc import AsyncIterator, Iterator
from dataclasses import replace
from typing import Any

from unitsel.formats.documents import Book
from unitsel.language import check_size
from unitsel.lexicon import Lexicon
from unitsel.options import Options
from unitsel.selection.costs.settings import Overrides, voice_settings
from unitsel.synthesis.engine import Engine, Origin
from unitsel.synthesis.joining import chunks_of
from unitsel.synthesis.marking import mark_words, place_syllables
from unitsel.synthesis.planning.planner import plan
from unitsel.synthesis.speech import Speech, WordMark, join_chunks
from unitsel.voice.locate import DEFAULT_VOICE, locate_voice


class Voice:
    """A loaded voice. Get one from `Voice.load`.

    It is safe to use from many threads. It is pickled by reference to its folder.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self.name, self.language = engine.name, engine.language
        self.sample_rate = engine.sample_rate

    @classmethod
    def load(
        cls,
        voice: str | os.PathLike[str] | None = None,
        *,
        lexicon: Lexicon | None = None,
        settings: Overrides | None = None,
    ) -> "Voice":
        """Load a voice by name or folder; the bundled one by default.

        `lexicon` is a file of pronunciations, or a mapping from words to them. `settings`, a
        mapping or a YAML file, override the voice's cost weights.
        """
        folder = locate_voice(DEFAULT_VOICE if voice is None else voice)
        return cls(Engine(Origin(folder, voice_settings(folder, settings)), lexicon))

    def with_lexicon(self, lexicon: Lexicon) -> "Voice":
        """The same voice, without loading it again, with this lexicon in place of the user's."""
        return type(self)(self._engine.with_lexicon(lexicon))

    def syllable_starts(self, text: str) -> list[int]:
        """The offset of each syllable that is written out, found without making any sound."""
        check_size(text)
        marks: list[WordMark] = []
        for utterance in self._engine.front_end.analyse(text):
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
        return chunks_of(plan(text, self._engine, options))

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
        engine = self._engine
        language = engine.describer, engine.front_end.phone_set, engine.phone_marker.visemes
        speech = render_pho(pho, engine.renderer, *language, rate, pitch, explain)
        for word in speech.words:
            word.voice = self.name
        return speech
