"""Reads SSML into plain text, with what the markup asks for at each place."""

import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from html.entities import html5
from xml.parsers import expat

from unitsel.document import LONGEST_BREAK, Document, Event, Style
from unitsel.errors import TextError, UnitselWarning
from unitsel.formats.ssml_values import (
    PROSODY_ATTRIBUTES,
    break_seconds,
    emphasis_level,
    phones_and_alphabet,
    prosody_ratio,
)
from unitsel.language import Hint, HintKind

DEEPEST_NESTING = 64
# All breaks together may last this long, and a second more for each character of the text.
_FREE_BREAKS = 4 * 3600.0
_MOST_NAMED = 10
_LARGEST_RATIO = 1e6  # nested values multiply, and must stay finite

_UNSPOKEN = {"desc", "lexicon", "meta", "metadata"}
_HINTS: dict[str, tuple[HintKind, str]] = {
    "sub": ("alias", "alias"),
    "phoneme": ("phones", "ph"),
    "say-as": ("say-as", "interpret-as"),
}
# Their text is a word or more of its own, even with no space around the tags.
_WORDS = {"w", "token"}
_SET_APART = re.compile(r"audio|media|par|seq|(mstts|amazon|google):.*")
_TEACHING = ("sounds", "school-sounds", "syllables", "blend")
_BLEEPS = ("expletive", "bleep")
_REFERENCES = ("&#", "&amp;", "&lt;", "&gt;", "&quot;", "&apos;")
_PROLOGUE = re.compile(r"[\s\ufeff]*(?:<!--.*?-->\s*)?", re.DOTALL)
_OPENING = re.compile(r"<(\?xml|!DOCTYPE\s+speak|(\w+:)?speak[\s>/])", re.IGNORECASE)
# From a name and a gender, either of which may be empty, to a key in the cast or to None.
FindVoice = Callable[[str, str], str | None]


def looks_like_ssml(text: str) -> bool:
    place = 0
    while (skipped := _PROLOGUE.match(text, place)) and skipped[0]:
        place = skipped.end()
    return bool(_OPENING.match(text, place))


def parse_ssml(
    source: str,
    name: str = "SSML",
    middle_hertz: float = 120.0,
    find_voice: FindVoice = lambda name, gender: None,
) -> Document:
    """`middle_hertz` is the voice's usual pitch, which values in hertz are set against."""
    return _Reader(source, name, middle_hertz, find_voice).read()


class _Reader:
    def __init__(self, source: str, name: str, middle_hertz: float, find_voice: FindVoice) -> None:
        self._source, self._name, self._middle_hertz = source, name, middle_hertz
        self._find_voice = find_voice
        # An XML declaration must come first, but people indent it.
        self._skipped = self._offset = len(source) - len(source.lstrip("\ufeff \t\r\n"))
        self._data = source[self._skipped :].encode("utf-8", "replace")
        self._byte = 0
        self._document = Document()
        self._pieces: list[str] = []
        self._open: list[tuple[str, Mapping[str, str], int, Style]] = []
        self._prefix = ""  # of the namespace, as in <ssml:speak>
        self._unspoken = 0  # how many of the open elements hide their content
        self._said = 0  # where the latest text that is not blank ends
        self._all_pauses = 0.0
        self._pause = 0.0  # seconds of the breaks since the latest text
        self._ignored: set[str] = set()
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.EntityDeclHandler = lambda *_: self._refuse_declaration("entity")
        # A default value could be repeated any number of times, like an entity.
        self._parser.AttlistDeclHandler = lambda *_: self._refuse_declaration("attribute")
        self._parser.SkippedEntityHandler = self._named_character

    def read(self) -> Document:
        try:
            self._parser.Parse(self._data, True)
        except expat.ExpatError as error:
            raise self._error(expat.ErrorString(error.code)) from error
        self._document.text = text = "".join(self._pieces)
        self._check_breaks(len(text) - text.count(" ") - text.count("\n"))
        if self._ignored:
            names = ", ".join(sorted(self._ignored)[:_MOST_NAMED])
            warnings.warn(
                f"{self._name}: not supported, ignored: {names}", UnitselWarning, stacklevel=2
            )
        return self._document

    @property
    def _line(self) -> int:
        return self._source.count("\n", 0, self._skipped) + self._parser.CurrentLineNumber

    def _error(self, problem: str) -> TextError:
        return TextError(f"{self._name}:{self._line}: {problem}")

    @contextmanager
    def _leniently(self) -> Iterator[None]:
        """A value that cannot be honoured is left out of the document, and named."""
        try:
            yield
        except ValueError as error:
            if len(self._ignored) < _MOST_NAMED:
                self._ignored.add(f"{error} (line {self._line})")

    def _refuse_declaration(self, kind: str) -> None:
        raise self._error(f"{kind} declarations are not allowed")

    def _named_character(self, name: str, _: bool) -> None:
        """Under a DOCTYPE that names a DTD, the parser would drop `&oacute;` without a word."""
        if f"{name};" in html5:
            self._characters(html5[f"{name};"], is_named=True)
        else:
            self._ignored.add(f"&{name[:30]};")

    def _check_breaks(self, characters: int) -> None:
        if self._all_pauses > _FREE_BREAKS + characters:
            raise TextError(
                f"{self._name}: the breaks may add up to 4 hours, and a second for each character"
            )

    def _here(self) -> int:
        """The parser's place in the source, in characters."""
        byte = max(self._byte, self._parser.CurrentByteIndex)
        self._offset += len(self._data[self._byte : byte].decode("utf-8", "ignore"))
        self._byte = byte
        return self._offset

    @property
    def _length(self) -> int:
        return len(self._document.source_spans)

    def _insert(self, text: str, span: tuple[int, int] | None = None) -> None:
        self._pieces.append(text)
        self._document.source_spans.add_same(*span or (self._here(), self._here()), len(text))

    def _characters(self, data: str, is_named: bool = False) -> None:
        if self._unspoken:
            return
        if not data.isspace():
            self._pause, self._said = 0.0, self._length + len(data)
        start, text = self._here(), re.sub(r"[^\S ]", " ", data)  # line ends in markup mean nothing
        if is_named or (len(data) == 1 and self._source.startswith(_REFERENCES, start)):
            self._insert(text, (start, self._source.index(";", start) + 1))
        else:
            self._pieces.append(text)
            self._document.source_spans.add_run(start, len(text))

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if not self._open:
            self._prefix = tag[: tag.rfind(":") + 1]
        tag = tag.removeprefix(self._prefix)
        if not self._open and tag != "speak":
            raise self._error("the outermost element must be <speak>")
        if len(self._open) >= DEEPEST_NESTING:
            raise self._error(f"elements are nested more than {DEEPEST_NESTING} deep")
        style = self._document.styles[-1][1]
        with self._leniently():
            self._enter(tag, attributes, style)
        self._open.append((tag, attributes, self._length, style))

    def _enter(self, tag: str, attributes: Mapping[str, str], style: Style) -> None:
        document = self._document
        if self._unspoken or tag in _UNSPOKEN:
            self._unspoken += 1
        elif tag in ("p", "s"):
            self._end_sentence(tag)
        elif tag == "break":
            self._insert(" ")
            self._add_break(break_seconds(attributes))
        elif tag in ("mark", "bookmark"):
            name = self._required(tag, attributes, "name" if tag == "mark" else "mark")
            document.events.append(Event(self._length, mark=(name, self._here())))
        elif tag == "prosody":
            for key in attributes.keys() & set(PROSODY_ATTRIBUTES):
                with self._leniently():
                    outer = getattr(style, key)
                    ratio = prosody_ratio(key, attributes[key], outer, self._middle_hertz)
                    style = style._replace(**{key: min(ratio, _LARGEST_RATIO)})  # type: ignore[arg-type]
            document.styles.append((self._length, style))
            self._ignored |= {f"prosody {key}" for key in attributes.keys() - PROSODY_ATTRIBUTES}
        elif tag == "emphasis":
            level = emphasis_level(attributes)
            document.styles.append((self._length, style._replace(emphasis=level)))
        elif tag == "voice":
            self._insert(" ")
            voice = self._find_voice(attributes.get("name", ""), attributes.get("gender", ""))
            if voice is None:
                wanted = attributes.get("name") or attributes.get("gender", "")
                self._ignored.add(f"<voice> (there is no voice {wanted[:30]!r})")
            else:
                document.styles.append((self._length, style._replace(voice=voice)))
        elif tag == "say-as" and (reading := attributes.get("interpret-as")) == "literal":
            document.styles.append((self._length, style._replace(is_literal=True)))
        elif tag == "say-as" and reading in _TEACHING:
            document.styles.append((self._length, style._replace(mode=str(reading))))
        elif tag in _HINTS:
            self._required(tag, attributes, _HINTS[tag][1])
        elif tag in _WORDS:
            self._insert(" ")
        elif tag != "speak":
            self._insert(" " if _SET_APART.fullmatch(tag) else "")
            self._ignored.add(f"<{tag[:30]}>")

    def _end(self, _: str) -> None:
        tag, attributes, start, style = self._open.pop()
        if self._unspoken:
            self._unspoken -= 1
        elif tag in ("p", "s"):
            self._end_sentence(tag)
        elif tag in ("prosody", "emphasis", "voice") or (
            tag == "say-as" and attributes.get("interpret-as") in (*_TEACHING, "literal")
        ):
            self._document.styles.append((self._length, style))
            self._insert(" " if tag == "voice" else "")
        elif tag in _WORDS or _SET_APART.fullmatch(tag):
            self._insert(" ")
        elif tag == "say-as" and attributes.get("interpret-as") in _BLEEPS:
            self._document.bleeps.append((start, self._length))
        elif tag in _HINTS and not any(outer[0] in _HINTS for outer in self._open):
            self._add_hint(tag, attributes, start)

    def _end_sentence(self, tag: str) -> None:
        if tag == "p":
            self._document.paragraphs.append(self._length)
        self._insert("\n\n")

    def _add_hint(self, tag: str, attributes: Mapping[str, str], start: int) -> None:
        kind, attribute = _HINTS[tag]
        if attribute not in attributes:
            return
        if self._said <= start:
            if kind == "say-as":
                return
            self._insert(" ·")  # an empty element still has a sound
            self._pause, self._said, start = 0.0, self._length, self._length - 1
        value, form = attributes[attribute], attributes.get("format", "")
        value, form = phones_and_alphabet(attributes) if kind == "phones" else (value, form)
        self._document.hints.append(Hint((start, self._length), kind, value, form))

    def _add_break(self, seconds: float) -> None:
        self._pause += seconds
        self._all_pauses += min(seconds, LONGEST_BREAK)
        self._check_breaks(len(self._source))  # the text cannot be longer than this
        if round(self._pause, 6) > LONGEST_BREAK:
            self._ignored.add(f"what a break, or breaks in a row, have over {LONGEST_BREAK:g} s")
        self._document.events.append(Event(self._length, seconds))

    def _required(self, tag: str, attributes: Mapping[str, str], name: str) -> str:
        if name not in attributes:
            raise ValueError(f"<{tag}> without the attribute {name}")
        return attributes[name]
