"""Rewrites what the pages of EPUB 2 may have, and those of EPUB 3 may not."""

from typing import Any

from lxml import etree

# An element's successor, and the style that keeps its look.
_ELEMENTS = {
    "acronym": ("abbr", ""),
    "big": ("span", "font-size: larger"),
    "center": ("div", "text-align: center"),
    "font": ("span", ""),
    "strike": ("s", ""),
    "tt": ("span", "font-family: monospace"),
}
_STYLES = {
    "align": "text-align",
    "bgcolor": "background-color",
    "cellspacing": "border-spacing",
    "color": "color",
    "face": "font-family",
    "height": "height",
    "valign": "vertical-align",
    "width": "width",
}
_DROPPED = {"axis", "cellpadding", "char", "charoff", "charset", "clear", "compact", "frame"}
_DROPPED |= {
    "hspace",
    "longdesc",
    "nohref",
    "noshade",
    "nowrap",
    "profile",
    "rev",
    "rules",
    "scheme",
}
_DROPPED |= {"size", "summary", "version", "vspace", "{http://www.w3.org/XML/1998/namespace}space"}
_SIZED = {"canvas", "embed", "iframe", "img", "input", "object", "video"}  # in whole pixels


def upgrade(page: Any, namespace: str, title: str) -> None:
    for meta in page.xpath("//*[local-name() = 'meta'][@http-equiv or not(@name or @property)]"):
        meta.getparent().remove(meta)
    for head in page.iterfind("{*}head"):
        own = head.find("{*}title")
        own = etree.SubElement(head, f"{{{namespace}}}title") if own is None else own
        own.text = (own.text or "").strip() or title
    for element in page.iter(f"{{{namespace}}}*"):
        tag = etree.QName(element).localname
        tag, style = _ELEMENTS.get(tag, (tag, ""))
        element.tag = f"{{{namespace}}}{tag}"
        if tag == "map" and "name" not in element.attrib:
            element.set("name", element.get("id", ""))
        if tag == "area" and "href" not in element.attrib:
            element.attrib.pop("alt", None)
        styles = [style, *(_restyled(element, tag, name) for name in element.keys())]  # noqa: SIM118
        if any(styles):
            element.set("style", "; ".join(filter(None, [*styles, element.get("style")])))


def _restyled(element: Any, tag: str, name: str) -> str:
    """Removes an attribute that is obsolete, and gives the style that replaces it."""
    value = element.get(name).strip()
    if name == "border" and tag == "table" and value not in ("", "0"):
        element.set(name, "1")
        return ""
    is_size = name in ("width", "height") and tag in _SIZED and value.isdecimal()
    is_of_link = name in ("shape", "coords", "name") and tag == "a"
    if is_size or not (name in _STYLES or name in _DROPPED or name == "border" or is_of_link):
        return ""
    del element.attrib[name]
    if name == "name" and not element.get("id"):
        element.set("id", value)
    if name not in _STYLES or not value:
        return ""
    is_floated = name == "align" and tag in ("img", "table")
    return f"{'float' if is_floated else _STYLES[name]}: {value}{'px' if value.isdecimal() else ''}"
