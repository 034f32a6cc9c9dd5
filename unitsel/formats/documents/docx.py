"""Reads Word's documents."""

import io

import mammoth

from unitsel.formats.documents import html
from unitsel.formats.documents.archive import ZipDocument
from unitsel.formats.documents.book import Book

_STYLES = """
p[style-name='Title'] => h1:fresh
p[style-name^='toc '] => !
p[style-name^='Contents '] => !
"""


def read(archive: ZipDocument, name: str) -> Book:
    for member in archive.names:
        if member.endswith((".xml", ".rels")):
            archive.read(member)  # refuses entities
    no_images = mammoth.images.img_element(lambda _: {})
    page = mammoth.convert_to_html(
        io.BytesIO(archive.data), style_map=_STYLES, convert_image=no_images
    ).value
    return Book.of(html.blocks(html.parse(page, name)), archive.title("docProps/core.xml"))
