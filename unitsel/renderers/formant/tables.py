"""Reads a formant voice's phones.yaml, and finds a phone's allophone and transitions in it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from unitsel.errors import VoiceError
from unitsel.formats.yaml_values import Fields, Value, raising
from unitsel.phones import PhoneSet
from unitsel.renderers.protocol import Register

TABLES = "phones.yaml"
FORMANTS = 5
SILENT = -120.0  # dB
Values = tuple[float, ...]

_CONTEXT = ("phone", "before", "after")
_LIMITS = {
    "formants": (100, 7900),
    "locus": (100, 7900),
    "bandwidths": (20, 4000),
    "follow": (0, 1),
    "rank": (0, 100),
    "tilt": (0, 0.99),
    "share": (0.01, 100),
    **dict.fromkeys(("voice", "breath", "level"), (SILENT, 12)),
    **dict.fromkeys(("ms", "rise", "fall", "inside", "outside", "duration"), (0, 1000)),
}


@dataclass(frozen=True)
class AllophonePart:
    """A stretch of a phone with one setting of the sources. phones.yaml explains the fields."""

    ms: float = 0.0
    share: float = 1.0
    voice: float = SILENT
    tilt: float = 0.0
    breath: float = SILENT
    noise: tuple[Values, ...] = ()
    level: float = 0.0
    rise: float = 20.0
    fall: float = 15.0


@dataclass(frozen=True)
class Allophone:
    """A phone in one context. Frequencies are in Hz and times in ms; see docs/rule-prosody.md."""

    formants: Values
    bandwidths: Values
    follow: Values
    parts: tuple[AllophonePart, ...]
    rank: float
    inside: float
    outside: float
    duration: float
    locus: Values = ()


@dataclass(frozen=True)
class Transition:
    """What a rule changes on one side of a boundary."""

    ms: float | None = None
    formants: Values = ()
    bandwidths: Values = ()


class ContextRule(NamedTuple):
    """The fields that change for some phones between some neighbours."""

    phones: frozenset[str]
    before: frozenset[str]
    after: frozenset[str]
    changes: Mapping[str, Any]


class Tables:
    """The speaker, the phones and the context rules of a formant voice."""

    def __init__(self, folder: Path, phone_set: PhoneSet) -> None:
        self._symbols = frozenset(phone_set.numbers)
        with raising(VoiceError):
            self._read(Value.read(folder / TABLES, lenient=True).mapping())

    def allophone(self, before: str, phone: str, after: str) -> Allophone:
        allophone = self._phones[phone]
        for rule in self._allophones:
            if phone in rule.phones and before in rule.before and after in rule.after:
                allophone = replace(allophone, **rule.changes)
        return allophone

    def transitions(self, before: str, phone: str, after: str) -> tuple[Transition, Transition]:
        """At the phone's start, and at its end."""
        start = end = Transition()
        for rule in self._transitions:
            if phone in rule.phones and before in rule.before:
                start = replace(start, **rule.changes)
            if phone in rule.phones and after in rule.after:
                end = replace(end, **rule.changes)
        return start, end

    def _read(self, content: Fields) -> None:
        speaker = content["speaker"].mapping()
        floor, top = speaker["range"].numbers(2, 40, 600)
        self.register = Register(floor, top, speaker["tempo"].number(0.25, 4))
        self.level = speaker["level"].number(-60, 0)
        self.glottis = speaker["glottis"].numbers(2, 20, 4000)
        self.higher_poles = [p.numbers(2, 20, 8000) for p in speaker["higher_poles"].sequence()]

        self._classes: dict[str, frozenset[str]] = {}
        for name, members in content["classes"].mapping().items():
            self._classes[name] = self._members(members)
        self._noises = {
            name: tuple(map(_band, bands.sequence()))
            for name, bands in content["noises"].mapping().items()
        }
        self._defaults = content["defaults"].mapping(Allophone.__annotations__)
        phones, self._phones = content["phones"].mapping(), {}
        for symbol in sorted(self._symbols):
            row = self._defaults | phones[symbol].mapping(Allophone.__annotations__)
            if missing := Allophone.__annotations__.keys() - {"locus", *row}:
                raise phones[symbol].error(f"`{min(missing)}` is missing")
            self._phones[symbol] = Allophone(**self._fields(row, Allophone))
        self._allophones = self._rules(content["allophones"], Allophone, self._symbols)
        self._transitions = self._rules(content["transitions"], Transition, frozenset())

    def _rules(self, section: Value, kind: type, unstated: frozenset[str]) -> list[ContextRule]:
        rules = []
        for rule in section.sequence():
            row = rule.mapping([*_CONTEXT, *kind.__annotations__])
            phones = self._members(row["phone"])
            before, after = (
                self._members(row[side]) if side in row else unstated for side in _CONTEXT[1:]
            )
            changes = {name: value for name, value in row.items() if name not in _CONTEXT}
            rules.append(ContextRule(phones, before, after, self._fields(changes, kind)))
        return rules

    def _members(self, value: Value) -> frozenset[str]:
        members: set[str] = set()
        for name in value.text().split():
            if name not in self._symbols and name not in self._classes:
                raise value.error(f"{name!r} is neither a phone nor an earlier class")
            members |= {name} if name in self._symbols else self._classes[name]
        return frozenset(members)

    def _fields(self, row: Mapping[str, Value], kind: type) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for name, value in row.items():
            if name == "parts":
                rows = (part.mapping(AllophonePart.__annotations__) for part in value.sequence())
                fields[name] = tuple(AllophonePart(**self._fields(r, AllophonePart)) for r in rows)
                if all(part.ms for part in fields[name]):
                    raise value.error("one of the parts must have no `ms`")
            elif name == "noise":
                fields[name] = self._noises[value.choice(self._noises)]
            elif name in ("formants", "locus", "bandwidths", "follow"):
                fields[name] = self._resonances(name, value, kind)
            else:
                fields[name] = value.number(*_LIMITS[name])
        return fields

    def _resonances(self, name: str, value: Value, kind: type) -> Values:
        """An allophone takes those that it leaves out from the defaults."""
        if len(given := value.sequence()) > FORMANTS:
            raise value.error(f"expected a list of up to {FORMANTS} numbers")
        if kind is Transition:
            return tuple(each.number(-1000, 1000) for each in given)
        usual = "formants" if name == "locus" else name
        rest = self._defaults[usual].numbers(FORMANTS, *_LIMITS[usual])[len(given) :]
        return (*(each.number(*_LIMITS[name]) for each in given), *rest)


def _band(value: Value) -> Values:
    if len(parts := value.sequence()) != 3:
        raise value.error("a band is [frequency, width, level]")
    return parts[0].number(50, 7900), parts[1].number(50, 7900), parts[2].number(SILENT, 12)
