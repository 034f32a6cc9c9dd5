"""Puts the routes, the page and the checks together."""

from importlib.metadata import version
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from unitsel.server.limits import Limits
from unitsel.server.routes import checking, openai
from unitsel.server.routes.pages import LARGE_BODIES, page
from unitsel.server.routes.speech import Service, health, router
from unitsel.server.texts.library import TextLibrary
from unitsel.server.texts.links import Links
from unitsel.server.voices import Voices
from unitsel.web.hosting import Access, Guard, Refusal

_HTTP_CODES = {404: "not_found", 405: "method_not_allowed"}


def create_app(
    voices: Voices,
    limits: Limits,
    access: Access,
    texts: Path | None = None,
    is_public: bool = False,
    links: Links | None = None,
    front_page: str = "tutor",
) -> FastAPI:
    """`is_public` says that other machines can reach it."""
    app = FastAPI(
        title="unitsel",
        summary="Polish speech with the times of its words, syllables and phones.",
        version=version("unitsel"),
        docs_url=None,  # both viewers load their scripts from another site
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service = Service(voices, limits, TextLibrary(texts, links or Links()), is_public)
    app.state.front_page = front_page
    app.include_router(router)
    app.include_router(openai.router)
    app.include_router(checking.router)
    app.include_router(page)
    app.get("/health")(health)
    larger = LARGE_BODIES | {"/v1/check": checking.LARGEST_BODY}
    app.add_middleware(Guard, access, limits.body_bytes, [openai.WARNINGS_HEADER], larger)
    for kind in (Refusal, RequestValidationError, HTTPException, Exception):
        app.add_exception_handler(kind, _answer_error)
    return app


async def _answer_error(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        error = _invalid(request, error)
    elif isinstance(error, HTTPException):
        code = _HTTP_CODES.get(error.status_code, "invalid_request")
        message = f"{error.detail}: see /openapi.json"
        error = Refusal(error.status_code, code, message, headers=error.headers)
    if not isinstance(error, Refusal):
        error = Refusal(500, "internal_error", "the server failed: see its log")
    return error.response()


def _invalid(request: Request, error: RequestValidationError) -> Refusal:
    if "json" not in request.headers.get("content-type", "").lower():
        return Refusal(415, "not_json", "send JSON, with Content-Type: application/json")
    first = error.errors()[0]
    if first["type"] == "json_invalid":
        return Refusal(400, "invalid_request", f"the body is not JSON: {first['ctx']['error']}")
    param = str(first["loc"][1])[:80] if len(first["loc"]) > 1 else None
    problem = first["msg"].removeprefix("Value error, ")
    return Refusal(400, "invalid_request", f"{param or 'the body'}: {problem}", param)
