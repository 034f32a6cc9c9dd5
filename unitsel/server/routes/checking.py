"""The route that checks a reading. It has a thread of its own, so speech never waits for it."""

from dataclasses import asdict
from typing import Any

import anyio
from fastapi import APIRouter, Request
from pydantic import Base64Bytes, Field

from unitsel import hearing
from unitsel.errors import CorpusError, TextError, UnitselError
from unitsel.formats.audio import decode_audio
from unitsel.server.routes.speech import REFUSED, Served, Service
from unitsel.server.schema import TextRequest
from unitsel.web.hosting import Refusal

LARGEST_BODY = 16 * 10**6  # bytes
LONGEST_SECONDS, LONGEST_TEXT, _MOST_WAITING = 60, 2000, 32

router = APIRouter(prefix="/v1", responses={"4XX": REFUSED})


class CheckRequest(TextRequest):
    audio: Base64Bytes = Field(description="WebM, Ogg, MP4, WAV, FLAC or MP3, in base64.")
    literal: bool = Field(default=False, description="The text may have pseudo-words.")


@router.post("/check")
async def check(body: CheckRequest, request: Request, service: Served) -> dict[str, Any]:
    """A verdict on each word of a reading. The voice gives the language. Nothing is stored."""
    if not hearing.is_installed():
        raise Refusal(501, "missing_extra", f"this route {hearing.ADVICE}")
    if len(body.text) > LONGEST_TEXT:
        message = f"a text to check may have {LONGEST_TEXT:,} characters"
        raise Refusal(413, "text_too_long", message, "text")
    name = service.voices.resolve(body.voice)
    if service.listening.statistics().tasks_waiting >= _MOST_WAITING:
        raise Refusal(429, "busy", "too many readings are waiting to be checked")
    async with service.listening:
        if await request.is_disconnected():
            return {}
        return await anyio.to_thread.run_sync(_check, body, name, service)


def _check(body: CheckRequest, name: str, service: Service) -> dict[str, Any]:
    from unitsel.hearing.checking import Checker
    from unitsel.hearing.recogniser import load_recogniser

    voice = service.voices.with_lexicon(name, body.lexicon)
    try:
        checker = Checker(voice._engine.front_end, voice.language, body.text, body.literal)
        samples, rate = decode_audio(body.audio, LONGEST_SECONDS)
    except TextError as error:
        raise Refusal(400, "bad_text", str(error), "text") from error
    except CorpusError as error:
        raise Refusal(400, "bad_audio", str(error), "audio") from error
    if len(samples) > LONGEST_SECONDS * rate:
        raise Refusal(413, "audio_too_long", f"a reading may last {LONGEST_SECONDS} s", "audio")
    try:
        reading = checker.check(samples, rate, load_recogniser(threads=1))
    except UnitselError as error:
        raise Refusal(503, "no_recogniser", str(error)) from error
    return {"is_right": reading.is_right, **asdict(reading)}
