"""What unitsel's web servers share: a socket, uvicorn, page files and the checks on every request.

Importing this module needs the `server` or the `listening` extra.
"""

import ipaddress
import json
import os
import re
import socket
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import anyio
import uvicorn
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from unitsel.errors import UnitselError

# A response that sets one of these keeps its own value.
SECURITY_HEADERS = {
    "content-security-policy": "default-src 'self'; media-src 'self' blob:; img-src 'self' blob:; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'self'",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cache-control": "no-store",
}
_BODY_SECONDS = 30
_AUTHORITY = r"(?P<name>[a-z0-9_.-]+|\[[0-9a-f:.]+\])(?::(?P<port>[0-9]{1,5}))?"
_USUAL_PORTS = {("http", "80"), ("https", "443")}
# Not `mimetypes`, which on Windows may call a script plain text.
_PAGE_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}


class Refusal(UnitselError):
    """An HTTP error. Its body has the shape of OpenAI's errors."""

    def __init__(
        self,
        status: int,
        code: str,
        message: str,
        param: str | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(message)
        self.status, self.headers = status, headers
        kind = "server_error" if status >= 500 else "invalid_request_error"
        kind = "rate_limit_error" if status == 429 else kind
        self.body = json.dumps(
            {"error": {"message": message, "type": kind, "param": param, "code": code}}
        )

    def response(self) -> Response:
        return Response(self.body, self.status, self.headers, "application/json")


@dataclass(frozen=True)
class Access:
    """The host names and origins allowed besides the server's own. `*` allows any."""

    hosts: frozenset[str] = frozenset()
    origins: frozenset[str] = frozenset()

    @classmethod
    def of(cls, hosts: Iterable[str] = (), origins: Iterable[str] = ()) -> "Access":
        """From what a user typed."""
        return cls(frozenset(map(_typed_host, hosts)), frozenset(map(_typed_origin, origins)))

    def check(self, scope: Scope) -> None:
        headers = Headers(scope=scope)
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if "*" not in self.hosts and not self._knows(_host_name(host), scope):
            message = f"the host {host[:80]!r} is not allowed: see --allow-host"
            raise Refusal(403, "host_not_allowed", message)
        allowed = {f"http://{host}", f"https://{host}", *self.origins}
        if origin is not None and "*" not in allowed and origin not in allowed:
            message = f"the origin {origin[:80]!r} is not allowed: see --allow-origin"
            raise Refusal(403, "origin_not_allowed", message)

    def _knows(self, name: str | None, scope: Scope) -> bool:
        # Any other name may be a stranger's, pointed at this machine to pass as the same origin.
        if name == "localhost" or name in self.hosts:
            return True
        reached_at = (scope.get("server") or [""])[0].removeprefix("::ffff:")
        try:
            address = ipaddress.ip_address(name or "")
        except ValueError:
            return False
        return address.is_loopback or name == reached_at


def _host_name(authority: str) -> str | None:
    match = re.fullmatch(_AUTHORITY, authority.lower())
    return match["name"].strip("[]").rstrip(".") if match else None


def _typed_host(host: str) -> str:
    name = host if host == "*" else _host_name(host) or _host_name(f"[{host}]")
    if not name:
        raise UnitselError(f"{host!r} is not a host name like tutor.example.org")
    return name


def _typed_origin(origin: str) -> str:
    if origin in ("*", "null"):
        return origin
    match = re.fullmatch(rf"(?P<scheme>[a-z][a-z0-9+.-]*)://{_AUTHORITY}/?", origin.lower())
    if not match:
        raise UnitselError(f"{origin!r} is not an origin like http://localhost:5173")
    if (match["scheme"], match["port"]) in _USUAL_PORTS:
        return f"{match['scheme']}://{match['name']}"
    return match[0].rstrip("/")


class Guard:
    """Middleware that checks Host, Origin and the size of the body, and adds security headers."""

    def __init__(
        self,
        app: ASGIApp,
        access: Access,
        largest_body: int,
        exposed: Iterable[str] = (),
        larger: Mapping[str, int] | None = None,
    ) -> None:
        """`larger` has the limits of the paths that take more than `largest_body`."""
        self._larger = larger or {}
        self._app, self._access, self._largest_body = app, access, largest_body
        self._with_cors = CORSMiddleware(
            self._with_whole_body,
            allow_origins=sorted(access.origins),
            allow_methods=["GET", "POST"],
            allow_headers=["*"],
            expose_headers=["Retry-After", *exposed],
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_secured(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in SECURITY_HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        try:
            self._access.check(scope)
        except Refusal as refusal:
            return await refusal.response()(scope, receive, send_secured)
        await self._with_cors(scope, receive, send_secured)

    async def _with_whole_body(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            unread = [await self._read_body(scope, receive)]
        except Refusal as refusal:
            return await refusal.response()(scope, receive, send)

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        if unread[0]["type"] == "http.request":
            await self._app(scope, replay, send)

    async def _read_body(self, scope: Scope, receive: Receive) -> Message:
        declared, body = Headers(scope=scope).get("content-length", ""), bytearray()
        size = int(declared) if declared.isdecimal() else 0
        largest = self._larger.get(scope["path"], self._largest_body)
        with anyio.move_on_after(_BODY_SECONDS):
            while max(size, len(body)) <= largest:
                message = await receive()
                body += message.get("body", b"")
                if not message.get("more_body") and len(body) <= largest:
                    return {**message, "body": bytes(body)}
            problem = f"the request is larger than {largest:,} bytes"
            raise Refusal(413, "body_too_large", problem)
        raise Refusal(408, "timeout", f"the request did not arrive within {_BODY_SECONDS} s")


class Pages:
    """The files of a web page by name, with the script that all pages share."""

    def __init__(self, folder: Path) -> None:
        paths = [*folder.iterdir(), Path(__file__).with_name("request.js")]
        self._files = {path.name: path for path in paths if path.suffix in _PAGE_TYPES}

    def response(self, name: str) -> Response:
        if (path := self._files.get(name)) is None:
            raise HTTPException(404)
        return Response(path.read_bytes(), media_type=_PAGE_TYPES[path.suffix])


def bind(host: str, port: int) -> socket.socket:
    """A listening socket. Port 0 takes a free one."""
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, kind, protocol, _, address = min(found, key=lambda entry: entry[0])  # IPv4 first
        listener = socket.create_server(address, family=family)
    except (socket.gaierror, UnicodeError) as error:
        raise UnitselError(f"cannot listen on {host!r}: no such host") from error
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and os.name != "nt" else error
        raise UnitselError(
            f"cannot listen on {host} port {port}: {cause}; choose another --port or --host"
        ) from error
    # asyncio turns off Nagle's delay only on sockets that name their protocol.
    return socket.socket(family, kind, protocol or socket.IPPROTO_TCP, listener.detach())


def is_private(listener: socket.socket) -> bool:
    return ipaddress.ip_address(listener.getsockname()[0]).is_loopback


def url_of(listener: socket.socket) -> str:
    """An address for a browser on this machine."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def server_for(app: ASGIApp) -> uvicorn.Server:
    return uvicorn.Server(
        uvicorn.Config(
            app,
            log_level="warning",
            access_log=False,
            server_header=False,
            ws="none",
            timeout_graceful_shutdown=5,
        )
    )


def run(app: ASGIApp, listener: socket.socket) -> None:
    """Serve until Ctrl+C, which is the ordinary way to stop."""
    with suppress(KeyboardInterrupt):
        server_for(app).run([listener])
