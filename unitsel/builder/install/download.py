"""Downloads one large file, resuming after any interruption."""

import hashlib
import re
import shutil
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass

import certifi
import urllib3

from unitsel.builder.corpus.archive import MOST_BYTES
from unitsel.errors import UnitselError
from unitsel.runtime.byte_progress import byte_bar

_TIMEOUT = urllib3.Timeout(connect=15, read=60)
_RETRIES = urllib3.Retry(
    total=12, connect=1, read=1, status=2, other=0, redirect=8, backoff_factor=0.5,
    status_forcelist=(502, 503, 504), raise_on_status=False, respect_retry_after_header=False,
)  # fmt: skip
_ADVICE = "fetch it another way and give it with --from"
_FRUITLESS_TRIES = 3
_BLOCK = 1 << 16


class Download:
    """The file at `url`, kept under `folder`. Its failures leave what has arrived in place."""

    def __init__(self, url: str, folder: Path) -> None:
        try:
            address = urllib3.util.parse_url(url)
        except urllib3.exceptions.LocationParseError:
            address = urllib3.util.Url()
        if address.scheme not in ("http", "https") or not address.host:
            raise UnitselError(f"{url!r} is not an http or https address")
        self.url = url
        digest = hashlib.blake2b(address.url.encode(), digest_size=6).hexdigest()
        self.path = folder / f"download-{digest}"
        self._partial = self.path.with_suffix(".partial")
        self._version = self.path.with_suffix(".version")  # of the file that `_partial` starts

    @property
    def received(self) -> int:
        return self._partial.stat().st_size if self._partial.exists() else 0

    def size(self) -> int | None:
        """The bytes of the whole file, if the server tells. Not every server answers HEAD."""
        with self._get({}) as response:
            self._require_success(response)
            return response.length_remaining

    def fetch(self, show_progress: bool = False) -> Path:
        furthest, fruitless = self.received, 0
        while not self.path.exists():
            try:
                self._continue(show_progress)
            except urllib3.exceptions.HTTPError as error:
                fruitless = 0 if self.received > furthest else fruitless + 1
                furthest = max(furthest, self.received)
                if fruitless == _FRUITLESS_TRIES:
                    raise UnitselError(
                        f"the download of {self.url} broke off at {format_size(self.received)}: "
                        "run the command again to resume"
                    ) from error
        return self.path

    def _continue(self, show_progress: bool) -> None:
        known = self._version.read_text("utf-8") if self._version.exists() else ""
        start = self.received if known else 0
        with self._get({"Range": f"bytes={start}-"} if start else {}) as response:
            span = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", response.headers.get("Content-Range", ""))
            if start and response.status in (206, 416):
                total = int(span[2]) if span else None
                if not span or int(span[1]) != start or _version_of(response, total) != known:
                    self._partial.unlink()  # the file has changed, so the next try starts anew
                    return
            else:
                self._require_success(response)
                start, total = 0, response.length_remaining
                self._partial.write_bytes(b"")
                self._version.write_text(_version_of(response, total), "utf-8")
            self._require_room(total or 0, start)
            with (
                self._partial.open("ab") as file,
                byte_bar("Downloading", total, show_progress, start) as bar,
            ):
                for block in response.stream(_BLOCK, decode_content=False):
                    file.write(block)
                    bar.update(len(block))
                    if total is None:
                        self._require_room(file.tell(), file.tell())
        if total is not None and self.received != total:
            raise urllib3.exceptions.ProtocolError("the server sent only a part")
        self._partial.replace(self.path)
        self._version.unlink()

    @contextmanager
    def _get(self, headers: dict[str, str]) -> Iterator[urllib3.BaseHTTPResponse]:
        headers = {"User-Agent": "unitsel", "Accept-Encoding": "identity", **headers}
        try:
            pool = _pool_for(self.url)
            response = pool.request(
                "GET",
                self.url,
                headers=headers,
                preload_content=False,
                timeout=_TIMEOUT,
                retries=_RETRIES,
            )
        except urllib3.exceptions.HTTPError as error:
            reason = getattr(error, "reason", None) or error
            cause = getattr(reason.__cause__, "strerror", None) or reason
            raise UnitselError(f"cannot download {self.url}: {cause}; {_ADVICE}") from error
        try:
            yield response
        finally:
            response.close()
            pool.clear()

    def _require_success(self, response: urllib3.BaseHTTPResponse) -> None:
        if response.status != 200:
            raise UnitselError(
                f"cannot download {self.url}: the server says {response.status} {response.reason};"
                f" {_ADVICE}"
            )

    def _require_room(self, total: int, start: int) -> None:
        if total > MOST_BYTES:
            raise UnitselError(f"{self.url} is larger than {format_size(MOST_BYTES)}")
        if total - start > (free := shutil.disk_usage(self.path.parent).free):
            raise UnitselError(
                f"the download needs {format_size(total - start)}, "
                f"and {self.path.parent} has {format_size(free)} free"
            )


def format_size(size: int) -> str:
    unit, scale = ("GB", 1e9) if size >= 1e9 else ("MB", 1e6) if size >= 1e6 else ("kB", 1e3)
    return f"{size / scale:.1f} {unit}"


def _version_of(response: urllib3.BaseHTTPResponse, total: int | None) -> str:
    return f"{total} {response.headers.get('ETag') or response.headers.get('Last-Modified')}"


def _pool_for(url: str) -> urllib3.PoolManager:
    address = urlsplit(url)
    proxy = getproxies().get(address.scheme)
    if not proxy or proxy_bypass(address.hostname or ""):
        return urllib3.PoolManager(ssl_context=_trust())
    proxy = proxy if "://" in proxy else f"http://{proxy}"
    login = urllib3.make_headers(proxy_basic_auth=urllib3.util.parse_url(proxy).auth)
    return urllib3.ProxyManager(proxy, proxy_headers=login, ssl_context=_trust())


def _trust() -> ssl.SSLContext:
    """The system's certificates, and certifi's: python.org's Python finds none on macOS."""
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context
