"""The tutor page, the reader component, and the internal routes that give the page its texts."""

import ipaddress
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import urlencode, urlsplit

import ifaddr
import segno
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from unitsel.server.jobs import Job
from unitsel.server.routes import Served, Service
from unitsel.server.shelf import LARGEST_DOCUMENT, LONGEST_TEXT, text_of
from unitsel.web.component import FOLDER, reader_script
from unitsel.web.hosting import Pages

LARGE_BODIES = dict.fromkeys(("/page/document", "/page/link"), LARGEST_DOCUMENT)
_PAGES = Pages(Path(__file__).with_name("static"))
Name = Annotated[str, Query(max_length=500)]

page = APIRouter(include_in_schema=False)


class Sharing(BaseModel):
    page: str = Field(max_length=1000, pattern="^https?://[^/?#\\[]|^https?://\\[[0-9a-f:]+\\]")
    text: str = Field(min_length=1, max_length=LONGEST_TEXT)
    headings: list[dict[Literal["from", "level"], int]] = Field(default=[], max_length=2000)
    name: str = Field(default="", max_length=500)


@page.api_route("/", methods=["GET", "HEAD"])
def tutor() -> Response:
    return _PAGES.response("index.html")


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
    return {"names": service.shelf.names()}


@page.get("/page/text")
async def text(name: Name, service: Served) -> Response:
    return _in_turn(service, lambda: service.shelf.text(name))


@page.post("/page/document")
async def document(name: Name, request: Request, service: Served) -> Response:
    content = await request.body()
    return _in_turn(service, lambda: text_of(content, name))


@page.post("/page/link")
async def link(body: Sharing, service: Served) -> dict[str, Any]:
    """A link that other devices can open, and the modules of its QR code."""
    is_filed = body.name in service.shelf.names()
    name = body.name if is_filed else service.shelf.share(body.text, body.headings)
    place = urlsplit(body.page)._replace(query=urlencode({"text": name}), fragment="")
    is_private = place.hostname in ("localhost", "127.0.0.1", "::1")
    if is_private and service.is_public and (address := _network_address()):
        port = place.netloc.rpartition(":")[2]
        place = place._replace(netloc=f"{address}:{port}" if port.isdigit() else address)
        is_private = False
    code = segno.make(place.geturl(), micro=False).matrix_iter(border=4)
    return {"url": place.geturl(), "isPrivate": is_private, "code": [list(row) for row in code]}


def _in_turn(service: Service, read: Callable[[], dict[str, Any]]) -> Response:
    def work(job: Job) -> Iterator[bytes]:
        job.is_repeatable = False
        yield json.dumps(read()).encode()

    return service.respond(object(), work, "application/json")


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
