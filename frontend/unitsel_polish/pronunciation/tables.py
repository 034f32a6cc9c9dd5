"""Reads the rule files, keeping each row's place for the trace."""

import re
from collections.abc import Iterator
from functools import cache

from unitsel_polish.resources import DATA


def rows(name: str) -> Iterator[tuple[str, list[str]]]:
    """Each row of a rule file as `file:line` and its columns, which spaces separate."""
    text = (DATA / "pronunciation" / name).read_text(encoding="utf-8")
    for number, line in enumerate(text.splitlines(), 1):
        if line and line[0] != "#":
            yield f"{name}:{number}", line.split()


@cache
def _lists() -> dict[str, list[str]]:
    lists: dict[str, list[str]] = {}
    for _, (name, *members) in rows("lists.txt"):
        lists.setdefault(name, []).extend(members)
    return lists


@cache
def members(name: str) -> frozenset[str]:
    return frozenset(_lists()[name])


def expand(pattern: str) -> str:
    """Replace each `<list>` by a choice among its members, longest first."""

    def choice(match: re.Match[str]) -> str:
        options = sorted(_lists()[match[1]], key=len, reverse=True)
        if len(options[0]) == 1:
            return f"[{''.join(options)}]"
        return f"(?:{expand('|'.join(options))})"

    return re.sub(r"<([\w-]+)>", choice, pattern)


@cache
def compiled(pattern: str) -> re.Pattern[str]:
    """Patterns are compiled when first needed, since most texts need few of them."""
    return re.compile(expand(pattern))
