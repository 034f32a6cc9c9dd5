"""The zip file of an EPUB, a DOCX or an ODT, checked before anything is unpacked."""

import io
import re
import zipfile
from typing import Any

from unitsel.errors import TextError

MOST_FILES, LARGEST_MARKUP = 20_000, 200 * 10**6
_MEDIA = (".jpg", ".jpeg", ".png", ".gif", ".tif", ".tiff", ".mp3", ".mp4", ".m4a", ".ttf", ".otf")
_SIGNS = {r"META-INF/container\.xml": "epub", r"word/[^/]+\.xml": "docx", r"content\.xml": "odt"}


class ZipDocument:
    def __init__(self, data: bytes, name: str) -> None:
        self.data, self._name = data, name
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
            raise TextError(f"{name} is a damaged zip file") from error
        members = self._zip.infolist()
        self.names = {member.filename for member in members}
        kinds = (
            kind
            for sign, kind in _SIGNS.items()
            if any(map(re.compile(sign).fullmatch, self.names))
        )
        self.kind = next(kinds, "")
        if not self.kind:
            raise TextError(f"{name} is a zip file, but no EPUB, DOCX or ODT")
        size = sum(m.file_size for m in members if not m.filename.lower().endswith(_MEDIA))
        # Other methods than these two cannot be inflated in bounded memory.
        is_plain = all(
            m.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members
        )
        if len(members) > MOST_FILES or size > LARGEST_MARKUP or not is_plain:
            limits = f"{MOST_FILES:,} deflated files and {LARGEST_MARKUP // 10**6} MB of markup"
            raise TextError(f"{name}: a document may hold {limits}")

    def read(self, member: str) -> bytes:
        if member not in self.names or self._zip.getinfo(member).file_size > LARGEST_MARKUP:
            raise TextError(f"{self._name} is damaged: it lacks {member[:80]}")
        content = self._zip.read(member)
        if not member.lower().endswith(_MEDIA) and b"<!ENTITY" in content.replace(b"\0", b""):
            raise TextError(f"{self._name}: entity declarations are not allowed ({member[:80]})")
        return content

    def xml(self, member: str) -> Any:
        from lxml import etree

        parser = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True)
        return etree.fromstring(self.read(member), parser)

    def about(self, member: str) -> tuple[str, str]:
        """The title and the author, in Dublin Core's terms, which all three formats use."""
        if member not in self.names:
            return "", ""
        root, terms = self.xml(member), ".//{http://purl.org/dc/elements/1.1/}"
        title, author = (root.findtext(terms + term) or "" for term in ("title", "creator"))
        # LibreOffice writes these where it has none.
        return ("" if title == "Unknown Title" else title), (
            "" if author == "Unknown Author" else author
        )
