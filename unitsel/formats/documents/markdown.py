"""Reads Markdown."""

import re
from html import escape

from markdown_it import MarkdownIt
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.front_matter import front_matter_plugin

from unitsel.errors import TextError
from unitsel.formats.documents import html
from unitsel.formats.documents.book import Book

_DEEPEST = 100  # the parser drops what lies deeper
_TIMES = re.compile(r"(?<=[0-9])\*(?=[0-9])")  # in 2*3*4, they mark no emphasis
_TAG = re.compile(r"<([A-Za-z][\w-]*)[^<>]*>")
_NEEDS_NO_END = re.compile("br|hr|img|wbr|input|meta|link|source|col|p|li|t[dhr]|d[dt]")


def read(text: str, name: str) -> Book:
    parser = MarkdownIt("commonmark", {"maxNesting": _DEEPEST}).enable(["table", "strikethrough"])
    notes: dict[str, object] = {}
    tokens = (
        parser.use(front_matter_plugin).use(footnote_plugin).parse(_TIMES.sub("∗", text), notes)
    )
    for token in tokens:
        if token.map and token.level >= _DEEPEST - 1:
            raise TextError(f"{name}:{token.map[0] + 1}: nested too deeply")
    for token in (own for block in tokens for own in (block, *(block.children or ()))):
        if token.type in ("html_inline", "html_block"):
            token.content = _TAG.sub(lambda tag: _as_meant(tag, text), token.content)
    page = parser.renderer.render(tokens, parser.options, notes)
    page = re.sub(r"\[\^[^\[\]\s]+\]", "", page)  # the mark of a footnote that is missing
    page = page.replace("∗", "*")
    head = "".join(token.content for token in tokens[:1] if token.type == "front_matter")
    about = dict(re.findall(r"^(title|author): *['\"]?(.*?)['\"]?\r?$", head, re.MULTILINE))
    return Book.of(html.blocks(html.parse(page, name)), **about)


def _as_meant(tag: re.Match[str], text: str) -> str:
    """A tag that is never closed is one that the prose speaks of, and would swallow the rest."""
    is_markup = tag[0].endswith("/>") or _NEEDS_NO_END.fullmatch(tag[1].lower())
    return tag[0] if is_markup or f"</{tag[1]}" in text else escape(tag[0])
