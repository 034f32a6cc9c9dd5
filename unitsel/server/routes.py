"""The routes under /v1."""

import json
from base64 import b64encode
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from fastapi import APIRouter, Depends, Request, Response

from unitsel.runtime.arrays import to_pcm16
from unitsel.server import schema
from unitsel.server.encoding import COMMON_RATE, LOSSLESS, MEDIA_TYPES, check_format, encode
from unitsel.server.jobs import Job, JobResponse, Slots
from unitsel.server.limits import Limits
from unitsel.server.speaking import speak
from unitsel.server.voices import Voices
from unitsel.synthesis.exports import marks_as_data
from unitsel.synthesis.script import RATE_RANGE
from unitsel.synthesis.speech import Speech, join_chunks
from unitsel.web.hosting import Refusal

WARNINGS_HEADER = "Unitsel-Warnings"
_OPENAI_VOICES = {
    *("alloy", "ash", "ballad", "cedar", "coral", "echo", "fable"),
    *("marin", "nova", "onyx", "sage", "shimmer", "verse"),
}


@dataclass(frozen=True)
class Service:
    voices: Voices
    limits: Limits
    slots: Slots

    def admit(self, text: str, voice: str | None, param: str = "text") -> str:
        """Refuse what needs no synthesis to refuse, and give the name of the voice."""
        if len(text) > self.limits.characters:
            message = f"the text has {len(text):,} characters; the limit is "
            raise Refusal(413, "text_too_long", f"{message}{self.limits.characters:,}", param)
        return self.voices.resolve(voice)

    def chunks(self, voice: str, order: schema.SpeechOrder, job: Job) -> Iterator[Speech]:
        return speak(self.voices.get(voice), order, job, self.limits.seconds)


class _JsonLines(Response):
    media_type = "application/x-ndjson"


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


Served = Annotated[Service, Depends(_service)]
# Spelt out, since a `model` would be described with each route's own media type.
_REFUSED = {
    "description": "Refused; `error.code` says why.",
    "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Failure"}}},
}
router = APIRouter(prefix="/v1", responses={"4XX": _REFUSED})


@router.get("/voices")
async def list_voices(service: Served) -> schema.VoiceList:
    """The voices on offer, and the server's limits."""
    entries = [
        schema.VoiceEntry(
            name=name, language=m.language, sample_rate=m.sample_rate, description=m.description
        )
        for name, m in service.voices.manifests.items()
    ]
    return schema.VoiceList(default=service.voices.default, voices=entries, limits=service.limits)


@router.post("/speech", response_model=schema.SpokenFile)
async def synthesize(order: schema.FileOrder, service: Served) -> Response:
    """A sound file with the times of its sentences, words, syllables and phones."""
    voice = service.admit(order.text, order.voice)
    check_format(order.format, "format")

    def work(job: Job) -> Iterator[bytes]:
        speech = join_chunks(service.chunks(voice, order, job))
        rate = speech.sample_rate if order.format in LOSSLESS else COMMON_RATE
        audio = encode(to_pcm16(speech.samples), speech.sample_rate, order.format, rate, job.check)
        about = {"voice": voice, "format": order.format, "warnings": job.warnings}
        body = _line(about | _marked(speech, audio) | {"sample_rate": rate})
        job.headers["content-length"] = str(len(body))
        yield body

    return JobResponse(service.slots, work, "application/json")


_LINES = {
    "description": "One JSON object a line: chunks, and then the end or a failure.",
    "model": schema.Chunk | schema.StreamEnd | schema.Failure,
}


@router.post("/speech/stream", response_class=_JsonLines, responses={200: _LINES})
async def stream(order: schema.SpeechOrder, service: Served) -> Response:
    """The same speech phrase by phrase, each with its marks. Disconnect to cancel."""
    voice = service.admit(order.text, order.voice)

    def work(job: Job) -> Iterator[bytes]:
        duration = None
        try:
            for chunk in service.chunks(voice, order, job):
                duration = chunk.start + chunk.duration
                audio = to_pcm16(chunk.samples).tobytes()
                yield _line({"start": chunk.start} | _marked(chunk, audio))
        except Refusal as refusal:
            if duration is None:
                raise
            yield f"{refusal.body}\n".encode()
        else:
            yield _line({"done": True, "duration": duration, "warnings": job.warnings})

    return JobResponse(service.slots, work, _JsonLines.media_type)


_AUDIO = {"content": {kind: {} for kind in MEDIA_TYPES.values()}, "description": "Mono, 24 kHz."}


@router.post("/audio/speech", response_class=Response, responses={200: _AUDIO})
async def synthesize_like_openai(order: schema.OpenAIOrder, service: Served) -> Response:
    """OpenAI's speech route. The `Unitsel-Warnings` header says what was skipped."""
    name = order.voice if isinstance(order.voice, str) else order.voice.id
    is_stock = name in _OPENAI_VOICES and name not in service.voices.manifests
    voice = service.admit(order.input, None if is_stock else name, "input")
    kind = order.response_format
    check_format(kind, "response_format")
    ours = schema.SpeechOrder(text=order.input, rate=float(np.clip(order.speed, *RATE_RANGE)))

    def work(job: Job) -> Iterator[bytes]:
        pcm = np.concatenate([to_pcm16(c.samples) for c in service.chunks(voice, ours, job)])
        audio = encode(pcm, service.voices.get(voice).sample_rate, kind, COMMON_RATE, job.check)
        job.headers["content-length"] = str(len(audio))
        if job.warnings:
            job.headers[WARNINGS_HEADER.lower()] = json.dumps(job.warnings)  # printable ASCII
        yield audio

    return JobResponse(service.slots, work, MEDIA_TYPES[kind])


def _marked(speech: Speech, audio: bytes) -> dict[str, Any]:
    sound = {"sample_rate": speech.sample_rate, "duration": speech.duration}
    return sound | marks_as_data(speech) | {"audio": b64encode(audio).decode()}


def _line(content: dict[str, Any]) -> bytes:
    # ASCII, so that no client takes a character of the text for the end of a line.
    return json.dumps(content, separators=(",", ":")).encode() + b"\n"
