"""An EPUB's fonts may be obfuscated with its identifier, so a new book needs them keyed anew."""

import hashlib
import re
from collections.abc import Iterable
from itertools import cycle
from urllib.parse import quote

IDPF, ADOBE = "http://www.idpf.org/2008/embedding", "http://ns.adobe.com/pdf/enc#RC"
_ENTRY = f"""<EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#">
<EncryptionMethod Algorithm="{IDPF}"/><CipherData><CipherReference URI="{{}}"/></CipherData>
</EncryptedData>"""
_UUID = re.compile(r"[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}", re.IGNORECASE)


def toggled(font: bytes, algorithm: str, identifiers: list[str]) -> bytes:
    """Obfuscated if it was plain, and plain if it was not. The unique identifier is first."""
    if algorithm == ADOBE:
        found = _UUID.search(" ".join(identifiers))
        key, length = bytes.fromhex(found[0].replace("-", "")) if found else b"\0", 1024
    else:
        name = re.sub(r"[ \t\r\n]", "", "".join(identifiers[:1]))
        key, length = hashlib.sha1(name.encode(), usedforsecurity=False).digest(), 1040
    return bytes(a ^ b for a, b in zip(font[:length], cycle(key))) + font[length:]


def encryption_list(names: Iterable[str]) -> str:
    entries = "".join(_ENTRY.format(quote(name)) for name in names)
    namespace = "urn:oasis:names:tc:opendocument:xmlns:container"
    return f'<encryption xmlns="{namespace}">{entries}</encryption>'
