"""Reads Markdown."""

import re

from markdown_it import MarkdownIt
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.front_matter import front_matter_plugin

from unitsel.formats.documents import html
from unitsel.formats.documents.book import Book


def read(text: str, name: str) -> Book:
    parser = MarkdownIt("commonmark", {"maxNesting": 100}).enable(["table", "strikethrough"])
    page = parser.use(front_matter_plugin).use(footnote_plugin).render(text)
    page = re.sub(r"\[\^[^\[\]\s]+\]", "", page)  # the mark of a footnote that is missing
    title = re.match(r"---\s(?:\w[^\n]*\n)*?title: *['\"]?([^\n]*?)['\"]?\r?\n", text)
    return Book.of(html.blocks(html.parse(page, name)), title[1] if title else "")
