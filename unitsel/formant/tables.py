"""Reads a formant voice's phones.yaml, and finds a phone's allophone and transitions in it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from unitsel.errors import TextError, VoiceError
from unitsel.formats.yamlfile import read_mapping
from unitsel.phones import PhoneSet
from unitsel.synthesis.renderer import Register

TABLES = "phones.yaml"
FORMANTS = 5
SILENT = -120.0  # dB
Values = tuple[float, ...]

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
class Part:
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
    formants: Values
    bandwidths: Values
    follow: Values
    parts: tuple[Part, ...]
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


class Rule(NamedTuple):
    phones: frozenset[str]
    before: frozenset[str]
    after: frozenset[str]
    changes: Mapping[str, Any]


class Tables:
    def __init__(self, folder: Path, phone_set: PhoneSet) -> None:
        path = folder / TABLES
        self._symbols = frozenset(phone_set.numbers)
        self._where = "the top level"
        try:
            self._read(read_mapping(path))
        except TextError as error:
            raise VoiceError(str(error)) from error
        except KeyError as error:
            raise VoiceError(f"{path}: {self._where}: {error} is missing or unknown") from error
        except (TypeError, AttributeError) as error:
            problem = "a value is empty or of the wrong kind"
            raise VoiceError(f"{path}: {self._where}: {problem}") from error
        except ValueError as error:
            raise VoiceError(f"{path}: {self._where}: {error}") from error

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

    def _read(self, content: Mapping[str, Any]) -> None:
        speaker = content["speaker"]
        self._where = "speaker"
        floor, top = _numbers("range", speaker["range"], 2, 40, 600)
        self.register = Register(floor, top, _number("tempo", speaker["tempo"], 0.25, 4))
        self.level = _number("level", speaker["level"], -60, 0)
        self.glottis = _numbers("glottis", speaker["glottis"], 2, 20, 4000)
        self.higher_poles = [
            _numbers("higher_poles", p, 2, 20, 8000) for p in speaker["higher_poles"]
        ]

        self._where = "classes"
        self._classes: dict[str, frozenset[str]] = {}
        for name, members in content["classes"].items():
            self._where = f"class {name}"
            self._classes[name] = self._members(members)
        self._where = "noises"
        self._noises = {
            name: tuple(_band(*band) for band in bands) for name, bands in content["noises"].items()
        }
        self._where = "defaults"
        self._defaults = content["defaults"]
        self._phones = {}
        for symbol in sorted(self._symbols):
            self._where = f"phone {symbol}"
            fields = self._defaults | content["phones"][symbol]
            if missing := Allophone.__annotations__.keys() - {"locus", *fields}:
                raise KeyError(min(missing))
            self._phones[symbol] = Allophone(**self._fields(fields, Allophone))
        self._allophones = self._rules(content, "allophones", Allophone, self._symbols)
        self._transitions = self._rules(content, "transitions", Transition, frozenset())

    def _rules(
        self, content: Mapping[str, Any], section: str, kind: type, unstated: frozenset[str]
    ) -> list[Rule]:
        rules = []
        self._where = section
        for number, row in enumerate(content[section], 1):
            self._where = f"{section}, rule {number}"
            row = dict(row)
            phones = self._members(row.pop("phone"))
            before, after = (
                self._members(row.pop(side)) if side in row else unstated
                for side in ("before", "after")
            )
            rules.append(Rule(phones, before, after, self._fields(row, kind)))
        return rules

    def _members(self, names: str) -> frozenset[str]:
        return frozenset[str]().union(
            *({name} if name in self._symbols else self._classes[name] for name in names.split())
        )

    def _fields(self, row: Mapping[str, Any], kind: type) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for name, value in row.items():
            if name not in kind.__annotations__:
                raise KeyError(name)
            if name == "parts":
                fields[name] = tuple(Part(**self._fields(part, Part)) for part in value)
                if all(part.ms for part in fields[name]):
                    raise ValueError("one of the parts must have no `ms`")
            elif name == "noise":
                fields[name] = self._noises[value]
            elif name in ("formants", "locus", "bandwidths", "follow"):
                if not isinstance(value, list) or len(value) > FORMANTS:
                    raise ValueError(f"{name} must be a list of up to {FORMANTS} numbers")
                if kind is Transition:
                    fields[name] = tuple(_number(name, each, -1000, 1000) for each in value)
                else:
                    rest = self._defaults["formants" if name == "locus" else name][len(value) :]
                    fields[name] = _numbers(name, value + rest, FORMANTS, *_LIMITS[name])
            else:
                fields[name] = _number(name, value, *_LIMITS[name])
        return fields


def _band(hertz: Any, width: Any, level: Any) -> Values:
    return *_numbers("a band", [hertz, width], 2, 50, 7900), _number("level", level, SILENT, 12)


def _number(name: str, value: Any, low: float, high: float) -> float:
    if not isinstance(value, int | float):
        raise ValueError(f"{name} must be a number such as 0.5, with no quotation marks")
    if not low <= value <= high:
        raise ValueError(f"{name} must be from {low:g} to {high:g}")
    return float(value)


def _numbers(name: str, values: Any, count: int, low: float, high: float) -> Values:
    if not isinstance(values, list) or len(values) != count:
        raise ValueError(f"{name} must be a list of {count} numbers")
    return tuple(_number(name, value, low, high) for value in values)
