"""Finds the title, the chapters and the licence of a plain-text book. No offset moves."""

import re

from unitsel.formats.documents.book import Book, Heading, Omission
from unitsel.language import OLD_STYLE_DIGITS, headings_in

# Wolne Lektury's and Project Gutenberg's.
_FOOTER = re.compile(r"^(?:-----\s+Ta lektura, podobnie|\*\*\* ?END OF TH\w+ PROJECT GUT)", re.M)
_HEADER = re.compile(r"\A.{0,9000}?^\*\*\* ?START OF TH\w+ PROJECT GUT[^\n]*", re.M | re.S)
_ISBN = re.compile(r"^ISBN[ :-]*[0-9X-]{10,17}(?=\s*$)", re.M)
_OPENING_LINE = re.compile(r"\s*([^\r\n]{1,100}?)[ \t]*\r?\n")
_GLANCE = 1000


def read(text: str, name: str) -> Book:
    text = text.translate(OLD_STYLE_DIGITS) if re.search("[\uf730-\uf739]", text) else text
    text = re.sub("\r(?!\n)", "\n", text)
    left_out, footer, header = [], _FOOTER.search(text), _HEADER.match(text)
    if footer:
        left_out.append(Omission("licence", text[footer.start() :]))
        text = text[: footer.start()]
    for found in filter(None, (header, footer and _ISBN.search(text, 0, _GLANCE))):
        left_out.append(Omission("front matter", found[0]))
        text = text[: found.start()] + " " * len(found[0]) + text[found.end() :]
    headings = [Heading(text[start:end], level, start) for start, end, level in headings_in(text)]
    if header:
        fields = dict(re.findall(r"^(Title|Author): *(.*\S)", header[0], re.M))
        title, author = fields.get("Title", ""), fields.get("Author", "")
    else:
        title, author = _opening_lines(text[: headings[0].text_start] if headings else text)
    if not (headings or footer):
        title = author = ""
    return Book(text, title, tuple(headings), author, tuple(left_out))


def _opening_lines(text: str) -> tuple[str, str]:
    """The title and the author: a short line, or a person's name and then a short line."""
    lines, place = list[str](), 0
    while len(lines) < 2 and (line := _OPENING_LINE.match(text, place)):
        if line[1][-1] in ".,:;" or not line[1][0].isalnum():
            break
        lines.append(line[1])
        place = line.end()
    words = lines[0].split() if lines else []
    if len(lines) == 2 and 2 <= len(words) <= 4 and words[-1].istitle():
        return lines[1], lines[0]
    return "".join(lines[:1]), ""
