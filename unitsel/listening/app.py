"""The web application that listeners use. No route gives results or names."""

import logging
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import FastAPI, Header, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.types import ASGIApp

from unitsel.errors import UnitselError
from unitsel.hosting import Access, Guard, Refusal
from unitsel.listening.sessions import LONGEST_ANSWER, Sessions, State
from unitsel.listening.store import AUDIO, Store, StoreError, read_settings, read_stimuli

_STATIC = Path(__file__).with_name("static")
# Windows may map suffixes to the wrong types, so they are not guessed.
_PAGES = {
    "/": ("index.html", "text/html"),
    "/listen.css": ("listen.css", "text/css"),
    "/icon.svg": ("icon.svg", "image/svg+xml"),
    "/texts.json": ("texts.json", "application/json"),
    **{f"/{name}.js": (f"{name}.js", "text/javascript") for name in ("listen", "trial", "client")},
}
_LARGEST_BODY = 16_384

Token = Annotated[str, Header(alias="x-listener", pattern="^[0-9a-f]{32}$")]
Count = Annotated[int, Field(strict=True, ge=0, le=1_000_000)]


class Consent(BaseModel):
    consent: Literal[True]
    page: Literal["pl", "en"]
    label: str = Field("", max_length=100)


class Hearing(BaseModel):
    position: Count
    slot: Count
    count: Count


class Answer(BaseModel):
    position: Count
    answer: str = Field(max_length=LONGEST_ANSWER)
    seconds: float = Field(ge=0, le=1e9)


def create_app(store: Store, access: Access | None = None) -> ASGIApp:
    folder, sessions = store.path.parent / AUDIO, Sessions(store)
    for name in sorted(store.plan()[1].names()):
        if Path(name).name != name or not (folder / name).is_file():
            raise UnitselError(f"the stimulus {folder / name} is missing")
    app = FastAPI(openapi_url=None)
    for route, (name, kind) in _PAGES.items():
        _add_page(app, route, (_STATIC / name).read_bytes(), kind)
    for kind_of_error in (Refusal, RequestValidationError, StoreError, OSError):
        app.add_exception_handler(kind_of_error, _refuse)

    def sound(name: str) -> Response:
        # A file response would add a date and an ETag, by which X could be matched to A or B.
        return Response((folder / name).read_bytes(), media_type="audio/wav")

    @app.get("/api/experiment")
    def experiment() -> dict[str, Any]:
        with store.transaction() as database:
            settings, identity = read_settings(database), read_stimuli(database).volume[:12]
        shown = {key: getattr(settings, key) for key in ("test", "scale", "page", "texts")}
        return shown | {"id": identity}

    @app.get("/api/volume")
    def volume() -> Response:
        return sound(store.plan()[1].volume)

    @app.post("/api/start")
    def start(token: Token, body: Consent) -> State:
        return sessions.enrol(token, body.label, body.page)

    @app.get("/api/state")
    def state(token: Token) -> State:
        return sessions.state(token)

    @app.get("/api/audio/{position}/{slot}")
    def audio(token: Token, position: int, slot: int) -> Response:
        return sound(sessions.audio(token, position, slot))

    @app.post("/api/heard")
    def heard(token: Token, body: Hearing) -> State:
        sessions.heard(token, body.position, body.slot, body.count)
        return {}

    @app.post("/api/answer")
    def answer(token: Token, body: Answer) -> State:
        return sessions.answer(token, body.position, body.answer, body.seconds)

    return Guard(app, access or Access(), _LARGEST_BODY)


def _add_page(app: FastAPI, route: str, content: bytes, kind: str) -> None:
    app.add_api_route(route, lambda: Response(content, media_type=kind))


def _refuse(request: Request, error: Exception) -> Response:
    if isinstance(error, Refusal):
        return error.response()
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        field = str(first["loc"][-1])
        return Refusal(422, "invalid_request", f"{field}: {first['msg']}", field).response()
    logging.getLogger("unitsel").error("%s", error)
    return Refusal(503, "unavailable", "the server cannot reach its files").response()
