"""Validates YAML: every value knows its file, key and line, and so does every error."""

import difflib
import re
import warnings
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from unitsel.errors import TextError, UnitselError, UnitselWarning
from unitsel.formats.yamlfile import construct, excerpt, read_nodes

_BOOLEAN = "tag:yaml.org,2002:bool"


class PlacedError(TextError):
    """An error that already names its file, line and key."""


@dataclass(frozen=True)
class Value:
    """Scalars are read as written, so that the id `010` stays `010` and `no` stays a word."""

    file: Path
    key: str
    line: int  # 0 if it comes from no file
    node: yaml.Node
    lenient: bool = False  # an empty file or list passes, and a repeated key only warns

    @classmethod
    def read(cls, path: Path, *, lenient: bool = False) -> "Value":
        """The top level of a file."""
        node = read_nodes(path)
        if node is None or (lenient and node.tag.endswith(":null")):
            if not lenient:
                raise TextError(f"{path} is empty")
            node = _node_of({})
        return cls(path, "", 1, node, lenient)

    @classmethod
    def of(cls, data: object, name: str) -> "Value":
        """Python's mappings, lists and scalars, to be checked as if a file `name` held them."""
        return cls(Path(name), "", 0, _node_of(data))

    def error(self, problem: str) -> PlacedError:
        line, key = (f":{self.line}" if self.line else ""), (f"{self.key}: " if self.key else "")
        return PlacedError(f"{self.file}{line}: {key}{problem}")

    @contextmanager
    def blamed(self, context: str = "") -> Iterator[None]:
        """Give this value's place to any error in the block."""
        try:
            yield
        except PlacedError:
            raise
        except UnitselError as error:
            raise self.error(f"{context}{error}") from error

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.node, yaml.MappingNode)

    @property
    def is_list(self) -> bool:
        return isinstance(self.node, yaml.SequenceNode)

    @property
    def is_boolean(self) -> bool:
        return self.node.tag == _BOOLEAN

    def mapping(self, keys: Collection[str] | None = None) -> "Fields":
        """Refuses a key that is not among `keys`, if they are given."""
        if not isinstance(self.node, yaml.MappingNode):
            raise self.error("expected `key: value` pairs")
        merged: dict[str, Value] = {}
        own: dict[str, Value] = {}
        for key, node in self.node.value:
            line = _line(key)
            name = Value(self.file, self.key, line, key).text()
            if name == "<<":
                for base in reversed(self._inner(self.key, line, node).one_or_more()):
                    merged |= base.mapping(keys)
                continue
            value = self._inner(f"{self.key}.{name}".lstrip("."), line, node)
            if name in own and not self.lenient:
                raise value.error(f"already given on line {own[name].line}")
            if name in own:
                problem = value.error(f"given again, so line {own[name].line} is ignored")
                warnings.warn(str(problem), UnitselWarning, stacklevel=2)
            if keys is not None and name not in keys:
                hints = _advice(name, keys), _misreading(name, node, self.node.flow_style)
                raise value.error("; ".join(["unknown key", *filter(None, hints)]))
            own[name] = value
        return Fields(self, merged | own)

    def sequence(self) -> list["Value"]:
        if not self.is_list or not (self.node.value or self.lenient):
            raise self.error("expected a list, like [a, b]")
        return [self._inner(self.key, _line(node), node) for node in self.node.value]

    def one_or_more(self) -> list["Value"]:
        return self.sequence() if self.is_list else [self]

    def written(self) -> str:
        if not isinstance(self.node, yaml.ScalarNode):
            raise self.error("expected one value; put text that has `:` or `{` in quotes")
        if "\0" in self.node.value:
            raise self.error("it holds a character that is not text")
        return str(self.node.value)

    def text(self) -> str:
        if not (text := self.written().strip()):
            raise self.error("a value is missing")
        return text

    def choice(self, choices: Collection[str]) -> str:
        for choice in sorted(choices, key=lambda choice: choice != self.text()):
            if choice.casefold() == self.text().casefold():
                return choice
        raise self.error(f"{excerpt(self.text())} is unknown; {_advice(self.text(), choices)}")

    def number(self, low: float, high: float) -> float:
        try:
            number = float(self.text().replace(",", ".").replace("−", "-"))
        except ValueError:
            number = float("nan")
        if not low <= number <= high:
            raise self.error(f"expected a number from {low} to {high}, not {excerpt(self.text())}")
        return number

    def numbers(self, count: int, low: float, high: float) -> tuple[float, ...]:
        if not self.is_list or len(self.node.value) != count:
            raise self.error(f"expected a list of {count} numbers")
        return tuple(value.number(low, high) for value in self.sequence())

    def integer(self, low: int, high: int) -> int:
        if re.fullmatch("[0-9]{1,20}", self.text()) and low <= int(self.text()) <= high:
            return int(self.text())  # exactly, where a float would round
        if not (number := self.number(low, high)).is_integer():
            raise self.error(f"expected a whole number, not {excerpt(self.text())}")
        return int(number)

    def flag(self) -> bool:
        if not self.is_boolean:
            raise self.error("expected true or false")
        return bool(self.data())

    def path(self) -> Path:
        """A path is relative to the YAML file."""
        text = self.text()
        return Path.home() / text[2:] if text.startswith("~/") else self.file.parent / text

    def data(self) -> Any:
        return construct(self.file, self.node, typed_numbers=True)

    def _inner(self, key: str, line: int, node: yaml.Node) -> "Value":
        return Value(self.file, key, line, node, self.lenient)


class Fields(dict[str, Value]):
    """The values of a mapping. Asking for one that it lacks is an error at the mapping's line."""

    def __init__(self, owner: Value, values: Mapping[str, Value]) -> None:
        super().__init__(values)
        self._owner = owner

    def __missing__(self, key: str) -> Value:
        raise self._owner.error(f"`{key}` is missing")


@contextmanager
def raising(kind: type[UnitselError]) -> Iterator[None]:
    """Turn the faults of a file into errors of another kind."""
    try:
        yield
    except TextError as error:
        raise kind(str(error)) from error


def _line(node: yaml.Node) -> int:
    return node.start_mark.line + 1 if node.start_mark else 0


def _node_of(data: object) -> yaml.Node:
    if isinstance(data, Mapping):
        return yaml.MappingNode("", [(_node_of(k), _node_of(v)) for k, v in data.items()])
    if isinstance(data, list | tuple):
        return yaml.SequenceNode("", [_node_of(item) for item in data])
    return yaml.ScalarNode(_BOOLEAN if isinstance(data, bool) else "", str(data))


def _misreading(key: str, value: yaml.Node, is_in_braces: bool | None) -> str:
    """Advice for a key that its writer did not mean as one."""
    if value.value == "" and is_in_braces:
        remedy = "write 0.7 for 0,7" if key.isdecimal() else "put the text in quotes"
        return f"in {{ }}, a comma ends a value: {remedy}"
    return "put text that has `:` in quotes" if " " in key or key.istitle() else ""


def _advice(word: str, known: Collection[str]) -> str:
    if close := difflib.get_close_matches(word, list(known), 1, 0.7):
        return f"did you mean {close[0]}?"
    return f"choose from {', '.join(known)}"
