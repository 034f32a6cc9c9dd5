"""The routes under /v1."""

import json
from base64 import b64encode
from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import Annotated, Any

import anyio
import numpy as np
from fastapi import APIRouter, Depends, Request, Response
from pydantic import BaseModel

from unitsel import hearing
from unitsel.errors import TextError
from unitsel.runtime.arrays import Integers, to_pcm16
from unitsel.server import schema
from unitsel.server.encoding import COMMON_RATE, LOSSLESS, check_format, encode
from unitsel.server.limits import Limits
from unitsel.server.speaking import passages, speak
from unitsel.server.texts.library import TextLibrary
from unitsel.server.voices import Voices
from unitsel.server.work.cache import AnswerCache
from unitsel.server.work.jobs import Job, JobResponse, Work
from unitsel.server.work.scheduler import Scheduler
from unitsel.synthesis.digests import digest
from unitsel.synthesis.exports import marks_as_data
from unitsel.synthesis.speech import Speech, join_chunks
from unitsel.web.hosting import Refusal

_PASSAGES_IN_A_TURN = 50


class Service:
    def __init__(
        self, voices: Voices, limits: Limits, library: TextLibrary, is_public: bool
    ) -> None:
        self.voices, self.limits, self.library, self.is_public = voices, limits, library, is_public
        self.scheduler = Scheduler(limits.requests, limits.queue)
        self.listening = anyio.Lock()  # held while a reading is checked
        self.cache = AnswerCache(limits.cache_megabytes * 10**6)

    def respond(self, body: BaseModel, work: Work, media_type: str) -> Response:
        """The answer may be kept, and given again to the same body."""
        key = media_type, digest(type(body), body.model_dump())
        return JobResponse(self.scheduler, self.cache, key, work, media_type)

    def admit(self, text: str, voice: str | None, param: str = "text") -> str:
        """Refuse what needs no synthesis to refuse, and give the name of the voice."""
        if len(text) > self.limits.characters:
            message = f"the text has {len(text):,} characters; the limit is "
            raise Refusal(413, "text_too_long", f"{message}{self.limits.characters:,}", param)
        return self.voices.resolve(voice)

    def chunks(self, voice: str, body: schema.SpeechRequest, job: Job) -> Iterator[Speech]:
        return speak(self.voices, voice, body, job, self.limits.seconds)

    def whole(
        self, voice: str, body: schema.SpeechRequest, job: Job
    ) -> Generator[bytes, None, tuple[Speech, Integers]]:
        """Returns the marks and the samples. After each phrase it yields nothing."""
        marks, parts = [], []
        for chunk in self.chunks(voice, body, job):
            parts.append(to_pcm16(chunk.samples))
            marks.append(replace(chunk, samples=chunk.samples[:0].copy()))
            yield b""
        return join_chunks(marks), np.concatenate(parts)


class _JsonLines(Response):
    media_type = "application/x-ndjson"


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


Served = Annotated[Service, Depends(_service)]
# Spelt out, since a `model` would be described with each route's own media type.
REFUSED = {
    "description": "Refused; `error.code` says why.",
    "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Failure"}}},
}
router = APIRouter(prefix="/v1", responses={"4XX": REFUSED})


@router.get("/voices")
async def list_voices(service: Served) -> schema.VoiceList:
    """The voices on offer, and the server's limits."""
    entries = [
        schema.VoiceEntry(
            name=name,
            language=m.language,
            sample_rate=m.sample_rate,
            description=m.description,
            messages=service.voices.messages(name),
        )
        for name, m in service.voices.manifests.items()
    ]
    return schema.VoiceList(
        default=service.voices.default,
        voices=entries,
        limits=service.limits,
        can_check=hearing.is_installed(),
    )


@router.post("/speech", response_model=schema.SpokenFile)
async def synthesize(body: schema.FileRequest, service: Served) -> Response:
    """A sound file with the times of its sentences, words, syllables and phones."""
    voice = service.admit(body.text, body.voice)
    check_format(body.format, "format")

    def work(job: Job) -> Iterator[bytes]:
        speech, pcm = yield from service.whole(voice, body, job)
        rate = speech.sample_rate if body.format in LOSSLESS else COMMON_RATE
        audio = yield from encode(pcm, speech.sample_rate, body.format, rate)
        sound = {"sample_rate": rate, "duration": len(pcm) / speech.sample_rate}
        about = {"voice": voice, "format": body.format, "warnings": job.warnings}
        answer = _line(about | _marked(speech, audio) | sound)
        job.headers["content-length"] = str(len(answer))
        yield answer

    return service.respond(body, work, "application/json")


_LINES = {
    "description": "One JSON object a line: chunks, and then the end or a failure.",
    "model": schema.Chunk | schema.StreamEnd | schema.Failure,
}


@router.post("/speech/stream", response_class=_JsonLines, responses={200: _LINES})
async def stream(body: schema.SpeechRequest, service: Served) -> Response:
    """The same speech phrase by phrase, each with its marks. Disconnect to cancel."""
    voice = service.admit(body.text, body.voice)

    def work(job: Job) -> Iterator[bytes]:
        duration = None
        try:
            for chunk in service.chunks(voice, body, job):
                duration = chunk.start + chunk.duration
                audio = to_pcm16(chunk.samples).tobytes()
                yield _line({"start": chunk.start} | _marked(chunk, audio))
        except Refusal as refusal:
            if duration is None:
                raise
            yield f"{refusal.body}\n".encode()
        else:
            yield _line({"done": True, "duration": duration, "warnings": job.warnings})

    return service.respond(body, work, _JsonLines.media_type)


@router.post("/plan", response_model=schema.TextPlan)
async def plan(body: schema.PlanRequest, service: Served) -> Response:
    """Cuts a text that is too long for one request into passages, with the pauses between them."""
    name, longest = service.voices.resolve(body.voice), service.limits.characters

    def work(job: Job) -> Iterator[bytes]:
        found = []
        for passage in passages(service.voices, name, body, job, longest):
            found.append(passage.model_dump())
            if not len(found) % _PASSAGES_IN_A_TURN:
                yield b""
        yield _line({"passages": found})

    return service.respond(body, work, "application/json")


@router.post("/syllables", response_model=schema.Syllables)
async def syllables(body: schema.TextRequest, service: Served) -> Response:
    """Where the syllables of a text start, without its sound."""
    name = service.admit(body.text, body.voice)

    def work(job: Job) -> Iterator[bytes]:
        voice = service.voices.with_lexicon(name, body.lexicon)
        try:
            yield _line({"starts": voice.syllable_starts(body.text)})
        except TextError as error:
            raise Refusal(400, "bad_text", str(error)) from error

    return service.respond(body, work, "application/json")


async def health(service: Served) -> schema.Health:
    """It answers however full the queue is."""
    return schema.Health(status="ok", requests=service.scheduler.admitted)


def _marked(speech: Speech, audio: bytes) -> dict[str, Any]:
    sound = {"sample_rate": speech.sample_rate, "duration": speech.duration}
    return sound | marks_as_data(speech) | {"audio": b64encode(audio).decode()}


def _line(content: dict[str, Any]) -> bytes:
    # ASCII, so that no client takes a character of the text for the end of a line.
    return json.dumps(content, separators=(",", ":")).encode() + b"\n"
