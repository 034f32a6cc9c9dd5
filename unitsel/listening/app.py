"""The web application that listeners use. No route gives results or names."""

import logging
from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import FastAPI, Header, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.types import ASGIApp

from unitsel.listening.folder import checked_audio
from unitsel.listening.sessions import LONGEST_ANSWER, Sessions, State
from unitsel.listening.store import Store, StoreError
from unitsel.web.hosting import Access, Guard, Pages, Refusal

_PAGES = Pages(Path(__file__).with_name("static"))
_LARGEST_BODY = 16_384
_SHOWN = ("test", "scale", "texts", "scales", "no_preference", "has_spoken_checks", "questionnaire")

Token = Annotated[str, Header(alias="x-listener", pattern="^[0-9a-f]{32}$")]
Short = Annotated[str, Field(max_length=100)]
Count = Annotated[int, Field(strict=True, ge=0, le=1_000_000)]


class Consent(BaseModel):
    consent: Literal[True]
    page: Literal["pl", "en"]
    label: str = Field("", max_length=100)
    parameters: dict[Short, Short] = Field({}, max_length=10)


class Hearing(BaseModel):
    position: Count
    slot: Count
    count: Count


class SubmittedAnswer(BaseModel):
    position: Count
    answer: str = Field(max_length=LONGEST_ANSWER)
    seconds: float = Field(ge=0, le=1e9)


def create_app(
    store: Store, access: Access | None = None, excluded: Collection[str] = ()
) -> ASGIApp:
    folder, sessions = checked_audio(store), Sessions(store, excluded)
    app = FastAPI(openapi_url=None)
    for kind_of_error in (Refusal, RequestValidationError, StoreError, OSError):
        app.add_exception_handler(kind_of_error, _refuse)

    def sound(name: str) -> Response:
        # A file response would add a date and an ETag, by which X could be matched to A or B.
        return Response((folder / name).read_bytes(), media_type="audio/wav")

    @app.get("/api/experiment")
    def experiment() -> dict[str, Any]:
        sections = store.sections()
        shown = [{key: getattr(own.settings, key) for key in _SHOWN} for own in sections]
        first = sections[0]
        return {"id": first.stimuli.volume[:12], "page": first.settings.page, "sections": shown}

    @app.get("/api/volume")
    def volume() -> Response:
        return sound(store.plan()[1].volume)

    @app.post("/api/start")
    def start(token: Token, body: Consent) -> State:
        return sessions.enrol(token, body.label, body.page, body.parameters)

    @app.get("/api/state")
    def state(token: Token) -> State:
        return sessions.state(token)

    @app.get("/api/audio/{position}/{slot}")
    def audio(token: Token, position: int, slot: int) -> Response:
        return sound(sessions.audio(token, position, slot))

    @app.get("/api/picture/{position}/{slot}")
    def picture(token: Token, position: int, slot: int) -> Response:
        path = folder / sessions.picture(token, position, slot)
        return Response(
            path.read_bytes(), media_type=f"image/{path.suffix[1:]}".replace("jpg", "jpeg")
        )

    @app.post("/api/heard")
    def heard(token: Token, body: Hearing) -> State:
        sessions.heard(token, body.position, body.slot, body.count)
        return {}

    @app.post("/api/answer")
    def answer(token: Token, body: SubmittedAnswer) -> State:
        return sessions.answer(token, body.position, body.answer, body.seconds)

    @app.get("/")
    def front_page() -> Response:
        return _PAGES.response("index.html")

    @app.get("/{name}")
    def page_file(name: str) -> Response:
        return _PAGES.response(name)

    return Guard(app, access or Access(), _LARGEST_BODY)


def _refuse(request: Request, error: Exception) -> Response:
    if isinstance(error, Refusal):
        return error.response()
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        field = str(first["loc"][-1])
        return Refusal(422, "invalid_request", f"{field}: {first['msg']}", field).response()
    logging.getLogger("unitsel").error("%s", error)
    return Refusal(503, "unavailable", "the server cannot reach its files").response()
