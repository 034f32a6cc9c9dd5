"""Reads DOCX: mends what the library would lose or invent, and has it make HTML."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from typing import Any

import mammoth
from lxml import etree

from unitsel.formats.documents import html
from unitsel.formats.documents.archive import ZipDocument
from unitsel.formats.documents.book import Block, Book, check_length
from unitsel.formats.documents.equations import linear

_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_STYLES = """
p[style-name='Title'] => h1:fresh
p[style-name^='toc '] => nav > p:fresh
p[style-name^='Contents '] => nav > p:fresh
"""


def read(archive: ZipDocument, name: str) -> Book:
    parts = {own: archive.read(own) for own in archive.names if own.endswith((".xml", ".rels"))}
    main = _main_part(archive)
    root = archive.xml(main)
    check_length(sum(len(own.text or "") for own in root.iter("{*}t")))
    left_out = list(_remove_unseen(root, archive))
    _write_out_equations(root)
    _free_text_boxes(root)
    _join_drop_caps(root)
    parts[main] = etree.tostring(root)
    with zipfile.ZipFile(mended := io.BytesIO(), "w") as file:
        for member, content in parts.items():
            file.writestr(member, content)
    no_images = mammoth.images.img_element(lambda _: {})
    page = mammoth.convert_to_html(mended, style_map=_STYLES, convert_image=no_images).value
    blocks = html.blocks(html.parse(page, name))
    return Book.of([*blocks, *left_out], *archive.about("docProps/core.xml"))


def _main_part(archive: ZipDocument) -> str:
    links = archive.xml("_rels/.rels") if "_rels/.rels" in archive.names else ()
    targets = (
        own.get("Target") for own in links if own.get("Type", "").endswith("/officeDocument")
    )
    return posixpath.normpath(next(targets, "word/document.xml")).lstrip("/")


def _is_on(parent: Any, path: str) -> bool:
    flag = parent.find(path)
    return flag is not None and flag.get(f"{_W}val") not in ("0", "false", "off")


def _remove_unseen(root: Any, archive: ZipDocument) -> Iterator[Block]:
    styles = archive.xml("word/styles.xml") if "word/styles.xml" in archive.names else ()
    hiding = {own.get(f"{_W}styleId") for own in styles if _is_on(own, "{*}rPr/{*}vanish")}
    for fallback in list(root.iter("{*}Fallback")):
        if fallback.getparent().find(".//{*}Choice//{*}txbxContent") is not None:
            fallback.getparent().remove(fallback)  # a second copy of a text box
    for run in list(root.iter(f"{_W}r")):
        parent = run.getparent()
        named = [*run.iterfind("{*}rPr/{*}rStyle"), *parent.iterfind("{*}pPr/{*}pStyle")]
        is_hidden = _is_on(run, "{*}rPr/{*}vanish") or (
            run.find("{*}rPr/{*}vanish") is None and any(s.get(f"{_W}val") in hiding for s in named)
        )
        is_deleted = parent.tag in (f"{_W}del", f"{_W}moveFrom")
        if is_deleted or is_hidden:
            texts = list(run.iter(f"{_W}t", f"{_W}delText"))
            kind = "deleted text" if is_deleted else "hidden text"
            yield Block("".join(own.text or "" for own in texts), left_out_as=kind)
            for text in texts:
                text.text = ""
    etree.strip_tags(root, f"{_W}moveTo", f"{_W}customXml", f"{_W}fldSimple")


def _write_out_equations(root: Any) -> None:
    for equation in list(root.iter("{*}oMath")):
        text = linear(equation)
        equation.clear()
        equation.tag = f"{_W}r"
        etree.SubElement(equation, f"{_W}t").text = f" {text} "
    etree.strip_tags(root, "{*}oMathPara")


def _free_text_boxes(root: Any) -> None:
    """Each follows the paragraph that it is anchored to."""
    for box in reversed(list(root.iter("{*}txbxContent"))):
        for paragraph in list(box.iterancestors(f"{_W}p"))[:1]:
            for content in reversed(list(box)):
                paragraph.addnext(content)


def _join_drop_caps(root: Any) -> None:
    for frame in list(root.iter(f"{_W}framePr")):
        paragraph = frame.getparent().getparent()
        following = paragraph.getnext()
        if frame.get(f"{_W}dropCap", "none") != "none" and following is not None:
            place = int(following.find(f"{_W}pPr") is not None)
            following[place:place] = paragraph.findall(f"{_W}r")
