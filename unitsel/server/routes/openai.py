"""The routes that clients of OpenAI's speech service call."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
from fastapi import APIRouter, Response

from unitsel.errors import NothingToSay
from unitsel.options import RATE_RANGE
from unitsel.server import schema
from unitsel.server.encoding import COMMON_RATE, MEDIA_TYPES, check_format, encode
from unitsel.server.routes.speech import REFUSED, Served
from unitsel.server.work.jobs import Job
from unitsel.web.hosting import Refusal

WARNINGS_HEADER = "Unitsel-Warnings"
_MODEL = "unitsel"
_SILENCE = 0.3  # seconds, for a scene break such as "* * *", at which an error would stall a book
_STOCK_VOICES = {
    *("alloy", "ash", "ballad", "cedar", "coral", "echo", "fable"),
    *("marin", "nova", "onyx", "sage", "shimmer", "verse"),
}
_AUDIO = {"content": {kind: {} for kind in MEDIA_TYPES.values()}, "description": "Mono, 24 kHz."}

router = APIRouter(prefix="/v1", responses={"4XX": REFUSED})


@router.get("/models")
async def list_models() -> dict[str, Any]:
    model = {"id": _MODEL, "object": "model", "created": 0, "owned_by": _MODEL}
    return {"object": "list", "data": [model]}


@router.get("/audio/models")
async def list_audio_models() -> dict[str, Any]:
    return {"models": [{"id": _MODEL}]}


@router.get("/audio/voices")
async def list_audio_voices(service: Served) -> dict[str, Any]:
    return {"voices": [{"id": name, "name": name} for name in service.voices.manifests]}


@router.post("/audio/speech", response_class=Response, responses={200: _AUDIO})
async def synthesize_like_openai(body: schema.OpenAIRequest, service: Served) -> Response:
    """OpenAI's speech route. The `Unitsel-Warnings` header says what was skipped."""
    name = body.voice if isinstance(body.voice, str) else body.voice.id
    is_stock = name in _STOCK_VOICES and name not in service.voices.manifests
    voice = service.admit(body.input, None if is_stock else name, "input")
    kind = body.response_format
    check_format(kind, "response_format")
    ours = schema.SpeechRequest(
        text=body.input or " ", rate=float(np.clip(body.speed, *RATE_RANGE))
    )

    def work(job: Job) -> Iterator[bytes]:
        try:
            speech, pcm = yield from service.whole(voice, ours, job)
            rate = speech.sample_rate
        except Refusal as refusal:
            if not isinstance(refusal.__cause__, NothingToSay):
                raise
            pcm, rate = np.zeros(round(_SILENCE * COMMON_RATE), np.int16), COMMON_RATE
        audio = yield from encode(pcm, rate, kind, COMMON_RATE)
        job.headers["content-length"] = str(len(audio))
        if job.warnings:
            job.headers[WARNINGS_HEADER.lower()] = json.dumps(job.warnings)  # printable ASCII
        yield audio

    return service.respond(body, work, MEDIA_TYPES[kind])
