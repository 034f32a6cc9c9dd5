"""A YAML file whose every value knows its key and line."""

import difflib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from unitsel.errors import TextError, UnitselError
from unitsel.formats.yamlfile import construct, excerpt, read_nodes


class PlacedError(TextError):
    """An error that already names its file, line and key."""


@dataclass(frozen=True)
class Value:
    """Scalars are read as written, so that the id `010` stays `010` and `no` stays a word."""

    file: Path
    key: str
    line: int
    node: yaml.Node

    @classmethod
    def read(cls, path: Path) -> "Value":
        if (node := read_nodes(path)) is None:
            raise TextError(f"{path} is empty")
        return cls(path, "", 1, node)

    def error(self, problem: str) -> PlacedError:
        key = f"{self.key}: " if self.key else ""
        return PlacedError(f"{self.file}:{self.line}: {key}{problem}")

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

    def mapping(self, keys: Collection[str] | None = None) -> dict[str, "Value"]:
        if not isinstance(self.node, yaml.MappingNode):
            raise self.error("expected `key: value` pairs")
        merged: dict[str, Value] = {}
        own: dict[str, Value] = {}
        for key, node in self.node.value:
            line = key.start_mark.line + 1
            name = Value(self.file, self.key, line, key).text()
            if name == "<<":
                for base in reversed(Value(self.file, self.key, line, node).one_or_more()):
                    merged |= base.mapping(keys)
                continue
            value = Value(self.file, f"{self.key}.{name}".lstrip("."), line, node)
            if name in own:
                raise value.error(f"already given on line {own[name].line}")
            if keys is not None and name not in keys:
                raise value.error(f"unknown key; {_advice(name, keys)}")
            own[name] = value
        return merged | own

    def sequence(self) -> list["Value"]:
        if not self.is_list or not self.node.value:
            raise self.error("expected a list, like [a, b]")
        return [Value(self.file, self.key, n.start_mark.line + 1, n) for n in self.node.value]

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

    def integer(self, low: int, high: int) -> int:
        if not (number := self.number(low, high)).is_integer():
            raise self.error(f"expected a whole number, not {excerpt(self.text())}")
        return int(number)

    def path(self) -> Path:
        """A path is relative to the YAML file."""
        text = self.text()
        return Path.home() / text[2:] if text.startswith("~/") else self.file.parent / text

    def data(self) -> Any:
        return construct(self.file, self.node, typed_numbers=True)


def _advice(word: str, known: Collection[str]) -> str:
    if close := difflib.get_close_matches(word, list(known), 1, 0.7):
        return f"did you mean {close[0]}?"
    return f"choose from {', '.join(known)}"
