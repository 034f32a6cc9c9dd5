"""The pages, the reader component, and the internal routes that give the tutor its texts."""

import ipaddress
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path
from secrets import compare_digest
from typing import Annotated, Any, Literal
from urllib.parse import urlencode, urlsplit

import anyio
import ifaddr
import segno
from fastapi import APIRouter, Depends, Header, Query, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import BaseModel, Field

from unitsel.server.routes.speech import Served
from unitsel.server.texts.document_worker import LONGEST_TEXT
from unitsel.server.texts.library import LARGEST_DOCUMENT
from unitsel.web.component import FOLDER, reader_script
from unitsel.web.hosting import Pages, Refusal

LARGE_BODIES = dict.fromkeys(("/page/document", "/page/link", "/v1/plan"), LARGEST_DOCUMENT)
_PAGES, _READER = Pages(Path(__file__).parents[1] / "static"), Pages(FOLDER)
Name = Annotated[str, Query(max_length=500)]

page = APIRouter(include_in_schema=False)


class Sharing(BaseModel):
    page: str = Field(max_length=1000, pattern="^https?://[^/?#\\[]|^https?://\\[[0-9a-f:]+\\]")
    text: str = Field(min_length=1, max_length=LONGEST_TEXT)
    headings: list[dict[Literal["from", "level"], int]] = Field(default=[], max_length=2000)
    name: str = Field(default="", max_length=500)


def _is_teacher(service: Served, unitsel_teacher: Annotated[str, Header()] = "") -> bool:
    return compare_digest(unitsel_teacher.encode(), service.library.links.teacher_key.encode())


IsTeacher = Annotated[bool, Depends(_is_teacher)]


def _check_teacher(is_teacher: IsTeacher) -> None:
    if not is_teacher:
        raise Refusal(403, "not_teacher", "open the teacher's link, which the server prints")


@page.api_route("/", methods=["GET", "HEAD"])
def front_page(request: Request) -> Response:
    if request.app.state.front_page == "talk" and not request.query_params:
        return RedirectResponse("talk")
    return tutor()


@page.get("/tutor")
def tutor() -> Response:
    return _PAGES.response("index.html")


@page.api_route("/talk", methods=["GET", "HEAD"])
def talk() -> Response:
    return _PAGES.response("talk.html")


@page.get("/static/reader/{name}")
def reader_module(name: str) -> Response:
    return _READER.response(name)


@page.get("/static/{name}")
def static_file(name: str) -> Response:
    return _PAGES.response(name)


@page.get("/unitsel-reader.js")
def component() -> Response:
    return Response(reader_script(), media_type="text/javascript")


@page.get("/unitsel-reader.d.ts")
def declarations() -> Response:
    return Response((FOLDER / "unitsel-reader.d.ts").read_bytes(), media_type="text/plain")


@page.get("/page/texts")
def texts(service: Served) -> dict[str, list[str]]:
    return {"names": service.library.names()}


@page.get("/page/text")
async def text(name: Name, request: Request, service: Served) -> Response:
    return await _while_wanted(request, partial(service.library.text, name))


@page.post("/page/document")
async def document(name: Name, request: Request, service: Served) -> Response:
    return await _while_wanted(request, partial(service.library.upload, await request.body(), name))


@page.get("/page/links", dependencies=[Depends(_check_teacher)])
def links(service: Served) -> dict[str, Any]:
    return {"links": service.library.links.listing()}


@page.post("/page/unlink", dependencies=[Depends(_check_teacher)])
def unlink(name: Name, service: Served) -> dict[str, Any]:
    service.library.links.remove(name)
    return links(service)


@page.post("/page/link")
def link(body: Sharing, service: Served, is_teacher: IsTeacher) -> dict[str, Any]:
    """A link that other devices can open, and the modules of its QR code."""
    is_filed = body.name in service.library.names()
    name = (
        body.name if is_filed else service.library.links.add(body.text, body.headings, is_teacher)
    )
    place = urlsplit(body.page)._replace(query=urlencode({"text": name}), fragment="")
    is_private = place.hostname in ("localhost", "127.0.0.1", "::1")
    if is_private and service.is_public and (address := _network_address()):
        port = place.netloc.rpartition(":")[2]
        place = place._replace(netloc=f"{address}:{port}" if port.isdigit() else address)
        is_private = False
    code = segno.make(place.geturl(), micro=False).matrix_iter(border=4)
    return {
        "name": name,
        "url": place.geturl(),
        "isPrivate": is_private,
        "code": [list(row) for row in code],
    }


async def _while_wanted(request: Request, read: Callable[[], Awaitable[bytes]]) -> Response:
    """The reading is cancelled if its client goes."""

    async def watch() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        tasks.cancel_scope.cancel()

    response = Response(status_code=499)
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(watch)
        try:
            response = Response(await read(), media_type="application/json")
        except Refusal as refusal:
            response = refusal.response()
        tasks.cancel_scope.cancel()
    return response


def _network_address() -> str | None:
    """A school's network is likelier to be 192.168 or 10 than 172, which containers use."""
    found = (
        ipaddress.ip_address(str(ip.ip))
        for a in ifaddr.get_adapters()
        for ip in a.ips
        if ip.is_IPv4
    )
    usable = [str(each) for each in found if not each.is_loopback and not each.is_link_local]
    return min(usable, key=lambda each: (each[:3] != "192", each[:3] != "10."), default=None)
