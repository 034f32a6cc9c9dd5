"""Plans or speaks one request within the server's limits."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

from unitsel.errors import TextError, UnitselError
from unitsel.options import Options
from unitsel.server.schema import PlannedPassage, PlanRequest, SpeechRequest
from unitsel.server.voices import Voices
from unitsel.server.work.jobs import Job
from unitsel.synthesis.cast import DIALOGUE
from unitsel.synthesis.joining import chunks_of
from unitsel.synthesis.pauses import BOUNDARY_SECONDS, boundary_between
from unitsel.synthesis.planning.planner import plan
from unitsel.synthesis.speech import Speech
from unitsel.web.hosting import Refusal

_LONGEST_PASSAGE = 1500  # characters: a client fetches little that it may not play
_GAP = re.compile(r"[\W_]*")


def speak(
    voices: Voices, name: str, body: SpeechRequest, job: Job, longest: int
) -> Iterator[Speech]:
    engine = voices.with_lexicon(name, body.lexicon)._engine
    given = body.model_dump(exclude={"text", "voice", "lexicon", "format", "direct_speech"})
    with _refusing(job):
        options = Options(**given | _cast(voices, body.dialogue_voice))
        for chunk in chunks_of(plan(body.text, engine, options, direct_speech=body.direct_speech)):
            job.seconds = chunk.start + chunk.duration
            if job.seconds > longest:
                message = f"the audio would last more than {longest:,} s: send the text in parts"
                raise Refusal(413, "audio_too_long", message)
            yield chunk


def passages(
    voices: Voices, name: str, body: PlanRequest, job: Job, longest: int
) -> Iterator[PlannedPassage]:
    """Each can be spoken by a request of its own, with at most `longest` characters."""
    with _refusing(job):
        options = Options(headings=body.headings, **_cast(voices, body.dialogue_voice))
        whole = plan(
            body.text, voices[name]._engine, options, longest=min(longest, _LONGEST_PASSAGE)
        )
        closing = 0.0
        for passage in whole.passages:
            text, styles = passage.document.text, passage.document.styles
            gap = _GAP.match(text)
            boundary = boundary_between(passage.boundaries, 0, gap.end() if gap else 0)
            runs = pairwise([*styles, (len(text), styles[0][1])])
            yield PlannedPassage(
                text_start=passage.start,
                text_end=passage.end,
                pause=0 if passage.is_first else closing + BOUNDARY_SECONDS[boundary],
                headings=list(passage.titles[::2]),
                direct_speech=[(a, b) for (a, style), (b, _) in runs if style.voice == DIALOGUE],
            )
            closing = passage.closing


def _cast(voices: Voices, dialogue_voice: str | None) -> dict[str, Any]:
    """A request names voices, and never folders."""
    name = None if dialogue_voice is None else voices.resolve(dialogue_voice, "dialogue_voice")
    return {"cast": voices, "dialogue_voice": name and voices[name]}


@contextmanager
def _refusing(job: Job) -> Iterator[None]:
    try:
        yield
    except Refusal:
        raise
    except TextError as error:
        raise Refusal(400, "bad_text", "; ".join([str(error), *job.warnings])) from error
    except UnitselError as error:
        raise Refusal(400, "cannot_speak", str(error)) from error
