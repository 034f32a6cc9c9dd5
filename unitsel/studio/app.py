"""The routes of the recording page. They are internal."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
from fastapi import Body, Depends, FastAPI, Query, Request, Response
from fastapi import Path as PathPart
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.types import ASGIApp

from unitsel.builder.report import REPORT
from unitsel.errors import UnitselError
from unitsel.studio.session import LONGEST_TAKE, SHORTEST_TAKE, Session
from unitsel.studio.trials import Kind
from unitsel.web.hosting import Access, Guard, Pages, Refusal

_PAGES = Pages(Path(__file__).with_name("static"))
_LOWEST_RATE, _HIGHEST_RATE = 8000, 192_000


class Saying(BaseModel):
    text: str = Field(max_length=1000)
    kind: Kind | None = None  # by default, the voice that is kept


def create_app(session: Session, access: Access | None = None) -> ASGIApp:
    app = FastAPI(openapi_url=None)
    for kind_of_error in (UnitselError, RequestValidationError, OSError):
        app.add_exception_handler(kind_of_error, _refuse)
    place = PathPart(ge=0)

    def check_ticket(number: Annotated[int, PathPart(ge=0)], ticket: str = "") -> None:
        if number >= len(session.prompts) or ticket != session.ticket(number):
            raise Refusal(409, "other_folder", "this page is of another folder or other prompts")

    @app.get("/api/script")
    def script() -> dict[str, Any]:
        numbers = range(len(session.prompts))
        prompts = [
            {
                "text": session.text(n),
                "ticket": session.ticket(n),
                "isMessage": session.is_message(n),
            }
            for n in numbers
        ]
        voice = {"folder": str(session.voice), "extends": session.trials.extends}
        return {"language": session.language, "prompts": prompts, **voice, **session.progress()}

    @app.get("/api/takes/{number}")
    def take(number: Annotated[int, place]) -> Response:
        if not any(session.progress()["recorded"][number : number + 1]):
            raise Refusal(404, "no_take", "this prompt has not been recorded")
        return Response(session.take(number), media_type="audio/wav")

    @app.post("/api/takes/{number}", dependencies=[Depends(check_ticket)])
    def save(
        number: Annotated[int, place],
        rate: Annotated[int, Query(ge=_LOWEST_RATE, le=_HIGHEST_RATE)],
        sound: Annotated[bytes, Body(media_type="application/octet-stream")],
    ) -> dict[str, Any]:
        """The body is mono float32, little-endian."""
        if len(sound) % 4 or not SHORTEST_TAKE <= len(sound) / 4 / rate <= LONGEST_TAKE:
            raise Refusal(
                422, "wrong_length", f"a take lasts from {SHORTEST_TAKE} to {LONGEST_TAKE} s"
            )
        samples = np.nan_to_num(np.frombuffer(sound, "<f4")).clip(-1, 1)
        return session.save(number, samples, rate) | session.progress()

    @app.post("/api/restore/{number}", dependencies=[Depends(check_ticket)])
    def restore(number: Annotated[int, place]) -> dict[str, Any]:
        session.restore(number)
        return script()

    @app.post("/api/dismiss/{number}", dependencies=[Depends(check_ticket)])
    def dismiss(number: Annotated[int, place]) -> dict[str, Any]:
        session.dismiss(number)
        return session.progress()

    @app.post("/api/message/{number}", dependencies=[Depends(check_ticket)])
    def message(body: Saying) -> dict[str, Any]:
        return {"place": session.add_message(body.text), **script()}

    @app.post("/api/build/{number}", dependencies=[Depends(check_ticket)])
    def build(replace: bool = False) -> dict[str, Any]:
        session.build(replace)
        return session.progress()

    @app.post("/api/keep/{number}", dependencies=[Depends(check_ticket)])
    def keep(kind: Kind) -> dict[str, Any]:
        session.keep(kind)
        return session.progress()

    @app.get("/report")
    def report() -> Response:
        if not (path := session.voice / REPORT).is_file():
            raise Refusal(404, "not_found", "the voice has not been built")
        policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; media-src data:"
        return Response(path.read_bytes(), 200, {"content-security-policy": policy}, "text/html")

    @app.post("/api/speak")
    def speak(body: Saying) -> Response:
        return Response(session.speak(body.text, body.kind), media_type="audio/wav")

    @app.get("/")
    def front_page() -> Response:
        return _PAGES.response("index.html")

    @app.get("/{name}")
    def page_file(name: str) -> Response:
        return _PAGES.response(name)

    return Guard(app, access or Access(), 4 * _HIGHEST_RATE * LONGEST_TAKE)


def _refuse(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        return Refusal(422, "invalid_request", f"{first['loc'][-1]}: {first['msg']}").response()
    return (error if isinstance(error, Refusal) else Refusal(409, "failed", str(error))).response()
