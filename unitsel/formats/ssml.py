"""Reads SSML into plain text, with what the markup asks for at each place."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat

from unitsel.errors import TextError, UnitselWarning
from unitsel.language import Hint, HintKind

DEEPEST_NESTING = 64
LONGEST_BREAK = 60.0  # seconds

_STRENGTHS = {
    "none": 0.0,
    "x-weak": 0.1,
    "weak": 0.2,
    "medium": 0.35,
    "strong": 0.65,
    "x-strong": 1.2,
}
_NAMED_RATIOS = {
    "rate": {"x-slow": 0.5, "slow": 0.75, "medium": 1.0, "fast": 1.3, "x-fast": 1.7},
    "pitch": {"x-low": 0.7, "low": 0.85, "medium": 1.0, "high": 1.2, "x-high": 1.4},
    "volume": {
        "silent": 0.0,
        "x-soft": 0.25,
        "soft": 0.5,
        "medium": 1.0,
        "loud": 1.4,
        "x-loud": 2.0,
    },
}
_EMPHASES = {"reduced": -1, "none": 0, "moderate": 1, "strong": 2}
_UNSPOKEN = {"desc", "lexicon", "meta", "metadata"}
_HINTS: dict[str, tuple[HintKind, str]] = {
    "sub": ("alias", "alias"),
    "phoneme": ("phones", "ph"),
    "say-as": ("say-as", "interpret-as"),
}
_NUMBER = re.compile(r"([+-]?)(\d{1,9}(?:\.\d*)?|\.\d+)\s*([a-z%]*)")


class Style(NamedTuple):
    rate: float = 1.0
    pitch: float = 1.0
    volume: float = 1.0
    emphasis: int = 0


class Event(NamedTuple):
    """A break of some seconds, or a mark with its name and its offset in the source."""

    at: int
    seconds: float | None = None
    mark: tuple[str, int] | None = None


@dataclass
class Document:
    """Offsets count characters of `text`; `source_spans` maps each one back to the markup."""

    text: str = ""
    source_spans: list[tuple[int, int]] = field(default_factory=list)
    hints: list[Hint] = field(default_factory=list)
    styles: list[tuple[int, Style]] = field(default_factory=lambda: [(0, Style())])
    events: list[Event] = field(default_factory=list)

    def in_source(self, start: int, end: int) -> tuple[int, int]:
        spans = self.source_spans
        return (spans[start][0], spans[end - 1][1]) if spans else (start, end)


def looks_like_ssml(text: str) -> bool:
    return bool(re.match(r"\s*<(\?xml|!DOCTYPE speak|speak[\s>/])", text))


def parse_ssml(source: str, name: str = "SSML") -> Document:
    return _Reader(source, name).read()


class _Reader:
    def __init__(self, source: str, name: str) -> None:
        self._source, self._name = source, name
        # An XML declaration must come first, but people indent it.
        self._skipped = self._offset = len(source) - len(source.lstrip("\ufeff \t\r\n"))
        self._data = source[self._skipped :].encode("utf-8", "replace")
        self._byte = 0
        self._document = Document()
        self._pieces: list[str] = []
        self._open: list[tuple[str, Mapping[str, str], int, Style]] = []
        self._ignored: set[str] = set()
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.EntityDeclHandler = self._refuse_entity

    def read(self) -> Document:
        try:
            self._parser.Parse(self._data, True)
        except expat.ExpatError as error:
            raise self._error(expat.ErrorString(error.code)) from error
        if self._ignored:
            names = ", ".join(sorted(self._ignored)[:10])
            warnings.warn(
                f"{self._name}: not supported, ignored: {names}", UnitselWarning, stacklevel=2
            )
        self._document.text = "".join(self._pieces)
        return self._document

    def _error(self, problem: str) -> TextError:
        line = self._source.count("\n", 0, self._skipped) + self._parser.CurrentLineNumber
        return TextError(f"{self._name}:{line}: {problem}")

    def _refuse_entity(self, *_: object) -> None:
        raise self._error("entity declarations are not allowed")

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
        self._document.source_spans += [span or (self._here(), self._here())] * len(text)

    def _characters(self, data: str) -> None:
        if any(tag in _UNSPOKEN for tag, *_ in self._open):
            return
        start, text = self._here(), re.sub(r"\s", " ", data)  # line ends in markup mean nothing
        if len(data) == 1 and self._source.startswith(
            ("&#", "&amp;", "&lt;", "&gt;", "&quot;", "&apos;"), start
        ):
            self._insert(text, (start, self._source.index(";", start) + 1))
        else:
            self._pieces.append(text)
            self._document.source_spans += [(at, at + 1) for at in range(start, start + len(text))]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if not self._open and tag != "speak":
            raise self._error("the outermost element must be <speak>")
        if len(self._open) >= DEEPEST_NESTING:
            raise self._error(f"elements are nested more than {DEEPEST_NESTING} deep")
        document, style = self._document, self._document.styles[-1][1]
        if tag in ("p", "s"):
            self._insert("\n\n")
        elif tag == "break":
            self._insert(" ")
            document.events.append(Event(self._length, self._break_seconds(attributes)))
        elif tag == "mark":
            name = self._required(tag, attributes, "name")
            document.events.append(Event(self._length, mark=(name, self._here())))
        elif tag == "prosody":
            ratios = {
                key: getattr(style, key) * self._ratio(key, attributes.get(key))
                for key in _NAMED_RATIOS
            }
            document.styles.append((self._length, Style(**ratios, emphasis=style.emphasis)))
            self._ignored |= {f"prosody {key}" for key in attributes.keys() - ratios.keys()}
        elif tag == "emphasis":
            level = int(self._choice("level", attributes.get("level", "moderate"), _EMPHASES))
            document.styles.append((self._length, style._replace(emphasis=level)))
        elif tag in _HINTS:
            self._required(tag, attributes, _HINTS[tag][1])
        elif tag != "speak" and tag not in _UNSPOKEN:
            self._ignored.add(f"<{tag[:30]}>")
        self._open.append((tag, attributes, self._length, style))

    def _end(self, tag: str) -> None:
        _, attributes, start, style = self._open.pop()
        document = self._document
        if tag in ("p", "s"):
            self._insert("\n\n")
        elif tag in ("prosody", "emphasis"):
            document.styles.append((self._length, style))
        elif tag in _HINTS and not any(outer in _HINTS for outer, *_ in self._open):
            kind, attribute = _HINTS[tag]
            if start == self._length and kind != "say-as":  # an empty element still has a sound
                self._insert(" ")
                self._insert("·")
                start += 1
            span = (start, self._length)
            document.hints.append(
                Hint(span, kind, attributes[attribute], attributes.get("format", ""))
            )

    def _required(self, tag: str, attributes: Mapping[str, str], name: str) -> str:
        if name not in attributes:
            raise self._error(f"<{tag}> needs the attribute {name}")
        return attributes[name]

    def _choice(self, attribute: str, value: str, choices: Mapping[str, float]) -> float:
        if value not in choices:
            raise self._error(f"{attribute}={value[:30]!r} is none of {', '.join(choices)}")
        return choices[value]

    def _break_seconds(self, attributes: Mapping[str, str]) -> float:
        if "time" not in attributes:
            return self._choice("strength", attributes.get("strength", "medium"), _STRENGTHS)
        match = _NUMBER.fullmatch(attributes["time"].strip().lower())
        if not match or match[1] == "-" or match[3] not in ("s", "ms"):
            raise self._error(f"time={attributes['time'][:30]!r} is not like 250ms or 1.5s")
        seconds = float(match[2]) / (1000 if match[3] == "ms" else 1)
        if seconds > LONGEST_BREAK:
            raise self._error(f"a break may last at most {LONGEST_BREAK:.0f} s")
        return seconds

    def _ratio(self, attribute: str, value: str | None) -> float:
        if value is None or value == "default":
            return 1.0
        if value in _NAMED_RATIOS[attribute]:
            return _NAMED_RATIOS[attribute][value]
        if match := _NUMBER.fullmatch(value.strip().lower()):
            sign, number, unit = match[1], float(match[1] + match[2]), match[3]
            if unit == "%" and (number > -100 or attribute == "volume"):
                return max(0.0, bool(sign) + number / 100)
            if (attribute, unit) in (("pitch", "st"), ("volume", "db")) and abs(number) <= 96:
                return float(2 ** (number / 12) if unit == "st" else 10 ** (number / 20))
            if (attribute, unit, sign) == ("rate", "", ""):
                return number
        examples = {
            "rate": "slow, 80% or 0.8",
            "pitch": "high, +10% or -2st",
            "volume": "soft or -6dB",
        }
        raise self._error(f"{attribute}={value[:30]!r} is not like {examples[attribute]}")
