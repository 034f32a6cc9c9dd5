"""Speaks one request within the server's limits."""

from collections.abc import Iterator

from unitsel.errors import TextError, UnitselError
from unitsel.server.jobs import Job
from unitsel.server.schema import SpeechRequest
from unitsel.server.voices import Voices
from unitsel.synthesis.speech import Speech
from unitsel.web.hosting import Refusal


def speak(
    voices: Voices, name: str, body: SpeechRequest, job: Job, longest: int
) -> Iterator[Speech]:
    voice = voices.with_lexicon(name, body.lexicon)
    options = body.model_dump(exclude={"text", "voice", "lexicon", "format"})
    if body.dialogue_voice is not None:
        options["dialogue_voice"] = voices[voices.resolve(body.dialogue_voice, "dialogue_voice")]
    try:
        for chunk in voice.stream(body.text, cast=voices, **options):
            job.seconds = chunk.start + chunk.duration
            if job.seconds > longest:
                message = f"the audio would last more than {longest:,} s: send the text in parts"
                raise Refusal(413, "audio_too_long", message)
            yield chunk
    except Refusal:
        raise
    except TextError as error:
        raise Refusal(400, "bad_text", "; ".join([str(error), *job.warnings])) from error
    except UnitselError as error:
        raise Refusal(400, "cannot_speak", str(error)) from error
