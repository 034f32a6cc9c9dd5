"""Reads YAML safely and within limits, with errors that name the file and line."""

import re
import warnings
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from yaml.constructor import SafeConstructor
from yaml.reader import Reader

from unitsel.errors import TextError, UnitselWarning
from unitsel.runtime.textfile import read_text

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
# These three count an alias as all that it stands for.
_DEEPEST = 32
_MOST_VALUES = 200_000
_MOST_CHARACTERS = 10_000_000
_LARGEST_NUMBER = 2**64
_LONGEST_NUMBER = 100  # characters; converting one takes quadratic time
_NUMBER_TAGS = ("tag:yaml.org,2002:int", "tag:yaml.org,2002:float")
_DECIMAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


def read_mapping(path: Path) -> dict[str, Any]:
    """The `key: value` pairs of one of the project's own files. For a user's, see `Value`."""
    if (root := read_nodes(path)) is None:
        return {}
    content = construct(path, root)
    if content is not None and not isinstance(content, dict):
        raise _refusal(path, root.start_mark, "expected lines of the form `key: value`")
    return content or {}


def read_nodes(path: Path) -> yaml.Node | None:
    """The file's tree, with every scalar as written. It is small enough to walk by recursion."""
    with suppress(OSError):
        if path.stat().st_size > _MOST_CHARACTERS:
            raise TextError(f"{path} is larger than {_MOST_CHARACTERS:,} bytes")
    text = read_text(path)
    if odd := Reader.NON_PRINTABLE.search(text):
        line = len(text[: odd.start()].replace("\r\n", "\n").replace("\r", "\n").split("\n"))
        raise TextError(f"{path}:{line}: the character U+{ord(odd[0]):04X} is not text")
    try:
        _check_limits(path, text)
        root: yaml.Node | None = yaml.compose(text, _LOADER)
    except yaml.MarkedYAMLError as error:
        raise _refusal(path, error.problem_mark, _syntax_problem(error, text)) from error
    except (ValueError, OverflowError) as error:  # without libyaml, for an escape beyond Unicode
        raise TextError(f"{path}: {error}") from error
    return root


def construct(path: Path, node: yaml.Node, *, typed_numbers: bool = False) -> Any:
    """The Python value of a node of that file.

    `typed_numbers` is for a file of numbers that a person wrote: `1e-3` and `08`, which are words
    in YAML 1.1, are then numbers too.
    """
    try:
        return _Constructor(path, typed_numbers).construct_document(node)
    except yaml.MarkedYAMLError as error:
        raise _refusal(path, error.problem_mark, str(error.problem)) from error


def excerpt(value: str) -> str:
    """A value in quotes, short enough for a message."""
    return repr(value if len(value) <= 60 else f"{value[:40]}…")


def _refusal(path: Path, mark: Any, problem: str) -> TextError:
    return TextError(f"{path}:{mark.line + 1}: {problem}" if mark else f"{path}: {problem}")


def _syntax_problem(error: yaml.MarkedYAMLError, text: str) -> str:
    mark, start, lines = error.problem_mark, error.context_mark, text.splitlines()
    line = lines[mark.line] if mark and mark.line < len(lines) else ""
    if re.match(r" *\t", line):
        return "the line is indented with a tab: use spaces"
    if re.search(r"(^ *-?|:)\xa0", line):
        return "the line has a no-break space, as copied from a web page: use ordinary spaces"
    if mark and start and start.line != mark.line:
        return f"{error.problem} ({error.context}, line {start.line + 1})"
    return str(error.problem)


@dataclass
class _Extent:
    values: int = 0
    characters: int = 0
    depth: int = 0


def _check_limits(path: Path, text: str) -> None:
    """Goes by events, because building a deep tree would overflow the C stack."""
    total, anchored = _Extent(), dict[str, _Extent]()
    # Each open list or mapping: its anchor, the totals before it, and the depth inside it so far.
    unclosed: list[tuple[str | None, _Extent]] = []
    for event in yaml.parse(text, _LOADER):
        anchor, tag = getattr(event, "anchor", None), getattr(event, "tag", None)
        if tag not in (None, "!") and tag not in SafeConstructor.yaml_constructors:
            problem = f"the tag {excerpt(str(tag))} is unknown; put text with a `!` in quotes"
            raise _refusal(path, event.start_mark, problem)
        if isinstance(event, yaml.CollectionEndEvent):
            anchor, before = unclosed.pop()
            own = _Extent(
                total.values - before.values, total.characters - before.characters, before.depth + 1
            )
        elif isinstance(event, yaml.CollectionStartEvent):
            unclosed.append((anchor, _Extent(total.values, total.characters)))
            anchor, own = None, _Extent(1)
        elif isinstance(event, yaml.ScalarEvent):
            own = _Extent(1, len(event.value))
        elif isinstance(event, yaml.AliasEvent):
            if (target := anchored.get(str(anchor))) is None:
                problem = f"the alias {excerpt(f'*{anchor}')} is inside its anchor, or has none"
                raise _refusal(path, event.start_mark, problem)
            anchor, own = None, target
        else:
            continue
        if anchor:
            anchored[anchor] = own
        if unclosed:
            unclosed[-1][1].depth = max(unclosed[-1][1].depth, own.depth)
        if not isinstance(event, yaml.CollectionEndEvent):
            total.values += own.values
            total.characters += own.characters
        for amount, limit, unit in (
            (len(unclosed) + own.depth, _DEEPEST, "levels of nesting"),
            (total.values, _MOST_VALUES, "values"),
            (total.characters, _MOST_CHARACTERS, "characters"),
        ):
            if amount > limit:
                aliases = ", with its aliases written out" if anchored else ""
                problem = f"the file has more than {limit:,} {unit}{aliases}"
                raise _refusal(path, event.start_mark, problem)


class _Constructor(SafeConstructor):
    def __init__(self, path: Path, typed_numbers: bool) -> None:
        super().__init__()
        self._path, self._typed_numbers = path, typed_numbers
        self._flattened: set[yaml.Node] = set()

    def construct_object(self, node: yaml.Node, deep: bool = False) -> Any:
        try:
            if isinstance(node, yaml.ScalarNode) and self._is_number(node):
                return self._number(node)
            return super().construct_object(node, deep)
        except (ValueError, LookupError, AttributeError, TypeError) as error:  # as for 2024-13-01
            problem = f"the value is not a valid {node.tag.rpartition(':')[2]}"
            raise _refusal(self._path, node.start_mark, problem) from error

    def _is_number(self, node: yaml.ScalarNode) -> bool:
        if node.tag in _NUMBER_TAGS:
            return True
        is_short = len(node.value) <= _LONGEST_NUMBER
        return bool(
            self._typed_numbers and is_short and not node.style and _DECIMAL.fullmatch(node.value)
        )

    def _number(self, node: yaml.ScalarNode) -> float | str:
        written: str = node.value
        if len(written) <= _LONGEST_NUMBER:
            # YAML 1.1 would silently make 8 of `010`, and 90 of `1:30`.
            if ":" in written:
                return written
            if _DECIMAL.fullmatch(written):
                number = int(written) if written.lstrip("+-").isdecimal() else float(written)
            else:
                number = super().construct_object(node)
            if not abs(number) >= _LARGEST_NUMBER:
                return number
        raise _refusal(self._path, node.start_mark, f"the number {excerpt(written)} is too large")

    def flatten_mapping(self, node: yaml.MappingNode) -> None:
        if node in self._flattened:  # by now it also has the keys that it merges and overrides
            return
        self._flattened.add(node)
        lines: dict[str, int] = {}
        for key in (key for key, _ in node.value if isinstance(key, yaml.ScalarNode)):
            line = key.start_mark.line + 1
            if key.value in lines and key.value != "<<":
                problem = f"{excerpt(key.value)} is given again, so line {lines[key.value]}"
                message = f"{self._path}:{line}: {problem} is ignored"
                warnings.warn(message, UnitselWarning, stacklevel=2)
            lines[key.value] = line
        super().flatten_mapping(node)
