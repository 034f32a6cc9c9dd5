"""Reads Rich Text Format. Libraries give its text, but not what is hidden, deleted or raised."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import AnyStr

from unitsel.formats.documents.book import Block, Book
from unitsel.formats.documents.scripts import lowered, raised
from unitsel.language import VERSE_BREAK

_TOKEN = re.compile(
    r"\\([a-zA-Z]{1,32})(-?[0-9]{1,10})? ?|((?:\\'[0-9a-fA-F]{2})+)|\\(.)|([{}])|([^\\{}\r\n]+)",
    re.DOTALL,
)
_HEADING_STYLE = re.compile(r"\{\\s([0-9]{1,9})[^{};]*?\bheading ([1-6]);", re.IGNORECASE)
_FONT_CHARSET = re.compile(r"\\f([0-9]{1,9})[^{};]{0,80}?\\fcharset([0-9]{1,3})")
_CODE_PAGES = {238: 1250, 204: 1251, 161: 1253, 162: 1254, 177: 1255, 178: 1256, 186: 1257}
_CODE_PAGES |= {128: 932, 129: 949, 134: 936, 136: 950}
_NO_TEXT = re.compile(
    "fonttbl|colortbl|stylesheet|info|pict|objdata|fldinst|listtable|listoverridetable|revtbl|sp"
    "|xe|tc|shprslt|mmathPict|nonshppict|nonesttables|pntxt[ab]|filetbl"
)
_LEFT_OUT = {"footnote": "footnotes", "annotation": "comments", "deleted": "deleted text"}
_LEFT_OUT |= {
    f"{own}{side}": "running heads" for own in ("header", "footer") for side in ("", *"lrf")
}
_LEFT_OUT["v"] = "hidden text"
_OPTIONAL_TEXT = ("shpinst", "moMath", "moMathPara", "footnote", "annotation", "ud", "do")
_PARAGRAPH_ENDS = ("par", "cell", "row", "nestcell", "sect", "page", "shptxt", "\n", "\r")
_CHARACTERS = {
    **{
        "line": VERSE_BREAK,
        "tab": "\t",
        "emdash": "—",
        "endash": "–",
        "emspace": " ",
        "enspace": " ",
    },
    **{"lquote": "‘", "rquote": "’", "ldblquote": "“", "rdblquote": "”", "bullet": "•"},
    **{"~": "\xa0", "_": "-", "\\": "\\", "{": "{", "}": "}", "mden": "/", "msup": "^"},
}


@dataclass
class _Group:
    has_text: bool = True
    left_out_as: str = ""
    script: str = ""
    font: int = 0
    level: int = 0
    fallback_size: int = 1  # characters that follow a Unicode one, for readers that lack it


def read(text: str, name: str) -> Book:
    return Book.of(_Reader(text).read())


class _Reader:
    def __init__(self, source: str) -> None:
        self._source, self._groups, self._blocks = source, [_Group()], list[Block]()
        self._pieces: dict[str, list[str]] = {}  # of the open paragraph, by `left_out_as`
        self._levels = {int(style): int(level) for style, level in _HEADING_STYLE.findall(source)}
        self._fonts = {int(f): _CODE_PAGES.get(int(c)) for f, c in _FONT_CHARSET.findall(source)}
        self._code_page, self._to_skip, self._level = 1252, 0, 0

    def read(self) -> list[Block]:
        place, is_optional = 0, False
        while token := _TOKEN.search(self._source, place):
            word, number, escapes, symbol, brace, text = token.groups()
            place = token.end() + (max(0, int(number or 0)) if word == "bin" else 0)
            if brace == "{":
                self._groups.append(replace(self._groups[-1]))
            elif brace:
                self._groups, self._to_skip = self._groups[:-1] or self._groups, 0
            elif escapes:
                self._write(
                    self._decoded(self._unskipped(bytes.fromhex(escapes.replace("\\'", ""))))
                )
            elif text:
                self._write(self._unskipped(text))
            elif is_optional and word not in _OPTIONAL_TEXT:
                self._groups[-1].has_text = False
            else:
                self._control(word or symbol, None if number is None else int(number))
            is_optional = symbol == "*"
        self._end_paragraph()
        return self._blocks

    def _control(self, word: str, number: int | None) -> None:
        group = self._groups[-1]
        if _NO_TEXT.fullmatch(word):
            group.has_text = False
        elif word in ("v", "deleted", "plain") and (number == 0 or word == "plain"):
            is_formatting = group.left_out_as in (_LEFT_OUT["v"], _LEFT_OUT["deleted"])
            group.left_out_as = "" if is_formatting else group.left_out_as
            group.script = "" if word == "plain" else group.script
        elif word in _LEFT_OUT:
            group.left_out_as = _LEFT_OUT[word]
        elif word in _PARAGRAPH_ENDS and group.has_text and not group.left_out_as:
            self._end_paragraph()
        elif word in _CHARACTERS or word in _PARAGRAPH_ENDS:
            self._write(_CHARACTERS.get(word, " "))
        elif word in ("super", "sub", "nosupersub"):
            group.script = "" if number == 0 else word
        elif word == "pard":
            group.level = 0
        elif word == "upr":  # its text comes again, in Unicode
            group.has_text = False
        elif word == "ud":
            group.has_text = self._groups[max(0, len(self._groups) - 3)].has_text
        elif number is not None:
            self._set(group, word, number)

    def _set(self, group: _Group, word: str, number: int) -> None:
        if word == "u":
            self._write(chr(number % 65536))
            self._to_skip = group.fallback_size
        elif word == "uc":
            group.fallback_size = max(0, number)
        elif word == "f":
            group.font = number
        elif word == "s":
            group.level = self._levels.get(number, 0)
        elif word == "outlinelevel" and 0 <= number < 6:
            group.level = number + 1
        elif word == "ansicpg":
            self._code_page = number

    def _unskipped(self, content: AnyStr) -> AnyStr:
        kept, self._to_skip = content[self._to_skip :], max(0, self._to_skip - len(content))
        return kept

    def _decoded(self, data: bytes) -> str:
        with suppress(LookupError):
            page = self._fonts.get(self._groups[-1].font) or self._code_page
            return codecs.decode(data, f"cp{page}", "replace")
        return data.decode("cp1252", "replace")

    def _write(self, text: str) -> None:
        group = self._groups[-1]
        if text and group.has_text:
            script = {"super": raised, "sub": lowered}.get(group.script, str)
            self._pieces.setdefault(group.left_out_as, []).append(script(text))
            self._level = self._level if group.left_out_as else group.level

    def _end_paragraph(self) -> None:
        for kind, pieces in self._pieces.items():
            paired = "".join(pieces).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
            # Bullets in a symbol font, and Word's second one, which is a letter.
            text = re.sub("[\uf000-\uf0ff]|^o\t", "", paired).lstrip(" \t•·")
            self._blocks.append(Block(text, self._level, kind))
        self._pieces = {}
