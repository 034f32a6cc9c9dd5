"""Speaks one request within the server's limits."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any, cast

from unitsel.api import Voice
from unitsel.errors import TextError, UnitselError
from unitsel.hosting import Refusal
from unitsel.language import FrontEnd, Hint
from unitsel.server.jobs import Job
from unitsel.server.schema import SpeechOrder
from unitsel.synthesis.renderer import Renderer, Request, Sound
from unitsel.synthesis.speech import Speech
from unitsel.utterance import Phrase, Utterance


@dataclass
class _Excerpt:
    """A front end that reads the whole text and passes on the words that touch a span."""

    whole: FrontEnd
    start: int
    end: int

    def __getattr__(self, name: str) -> Any:
        return getattr(self.whole, name)

    def analyse(self, text: str, hints: Sequence[Hint] = ()) -> Iterator[Utterance]:
        if hints:  # a letter to be named, not the text: a span does not come with SSML
            yield from self.whole.analyse(text, hints)
            return
        for utterance in self.whole.analyse(text):
            words = utterance.words
            if words[0].span[0] >= self.end:
                return
            kept = tuple(w for w in words if w.span[0] < self.end and w.span[1] > self.start)
            if len(kept) == len(words):
                yield utterance
            elif kept:
                yield self.whole.rephrase(Utterance((Phrase(kept),)), [w.pause for w in kept])


@dataclass
class _Meter:
    """A renderer that stops at the limit or for a lost client, even within one long chunk."""

    renderer: Renderer
    job: Job
    longest: int
    seconds: float = 0.0

    def __getattr__(self, name: str) -> Any:
        return getattr(self.renderer, name)

    def render(self, request: Request) -> Sound:
        self.job.check()
        sound = self.renderer.render(request)
        self.seconds += len(sound.samples) / self.renderer.sample_rate
        _check_length(self.seconds, self.longest)
        return sound


def _check_length(seconds: float, longest: int) -> None:
    if seconds > longest:
        message = f"the audio would last more than {longest:,} s: send the text in parts"
        raise Refusal(413, "audio_too_long", message)


def speak(voice: Voice, order: SpeechOrder, job: Job, longest: int) -> Iterator[Speech]:
    own = copy(voice)  # shares the loaded data
    own._renderer = cast(Renderer, _Meter(voice._renderer, job, longest))
    if order.span:
        own._front_end = cast(FrontEnd, _Excerpt(voice._front_end, *order.span))
    options = order.model_dump(include={"rate", "pitch", "mode", "emphasis", "ssml"})
    try:
        for chunk in own.stream(order.text, **options):
            _check_length(chunk.start + chunk.duration, longest)
            yield chunk
    except Refusal:
        raise
    except TextError as error:
        raise Refusal(400, "bad_text", "; ".join([str(error), *job.warnings])) from error
    except UnitselError as error:
        raise Refusal(400, "cannot_speak", str(error)) from error
