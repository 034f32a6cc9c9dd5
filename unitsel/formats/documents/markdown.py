"""Reads Markdown."""

import re

from markdown_it import MarkdownIt
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.front_matter import front_matter_plugin

from unitsel.errors import TextError
from unitsel.formats.documents import html
from unitsel.formats.documents.book import Book

_DEEPEST = 100  # the parser drops what lies deeper


def read(text: str, name: str) -> Book:
    parser = MarkdownIt("commonmark", {"maxNesting": _DEEPEST}).enable(["table", "strikethrough"])
    notes: dict[str, object] = {}
    tokens = parser.use(front_matter_plugin).use(footnote_plugin).parse(text, notes)
    for token in tokens:
        if token.map and token.level >= _DEEPEST - 1:
            raise TextError(f"{name}:{token.map[0] + 1}: nested too deeply")
    page = parser.renderer.render(tokens, parser.options, notes)
    page = re.sub(r"\[\^[^\[\]\s]+\]", "", page)  # the mark of a footnote that is missing
    title = re.match(r"---\s(?:\w[^\n]*\n)*?title: *['\"]?([^\n]*?)['\"]?\r?\n", text)
    return Book.of(html.blocks(html.parse(page, name)), title[1] if title else "")
