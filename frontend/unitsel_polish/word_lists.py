"""Reads word lists: rows of a name and its words, with spaces between the words."""

from functools import cache

from unitsel_polish.resources import read_rows


@cache
def word_list(file: str, name: str) -> frozenset[str]:
    """The words in all the rows called `name`. In a file, `_` joins the words of one entry."""
    return frozenset(
        entry.replace("_", " ")
        for row_name, entries in read_rows(file)
        if row_name == name
        for entry in entries.split()
    )
