"""Writes an equation in MathML, or in Word's own markup, on one line."""

import re
from typing import Any

from unitsel.formats.documents.scripts import lowered, raised

_UNSPOKEN = re.compile(r"annotation(?:-xml)?|mphantom|del|\w+Pr")
_LEAVES = ("t", "mi", "mn", "mo", "mtext", "ms")


def linear(node: Any) -> str:
    tag = _name(node)
    if tag in _LEAVES:
        return str(node.text or "").replace("\u2062", " ").replace("\u2061", " ").strip("\n")
    parts = [linear(child) for child in node if not _UNSPOKEN.fullmatch(_name(child))]
    if tag in ("f", "mfrac") and len(parts) == 2:
        is_simple = all(part.strip().isdigit() for part in parts)
        return f" {parts[0]}/{parts[1]} " if is_simple else " ÷ ".join(map(_grouped, parts))
    if tag in ("sSup", "msup") and len(parts) == 2:
        return parts[0] + raised(parts[1])
    if tag in ("sSub", "msub", "sSubSup", "msubsup") and len(parts) > 1:
        return parts[0] + lowered(parts[1]) + "".join(f"^{_grouped(part)}" for part in parts[2:])
    if tag in ("rad", "msqrt", "mroot"):
        degree = parts.pop(0 if tag == "rad" else -1) if tag != "msqrt" and parts[1:] else ""
        return f" {degree} √{_grouped(''.join(parts))}"
    if tag in ("d", "mfenced"):
        return f"({', '.join(parts)})"
    if tag == "nary":
        signs = (own for sign in node.iterfind("{*}naryPr/{*}chr") for own in sign.values())
        return " ".join(["", next(signs, "∫"), *parts])
    return (" " if tag in ("m", "mr", "eqArr", "mtable", "mtr", "func") else "").join(parts)


def _name(node: Any) -> str:
    return re.sub(r".*[}:]", "", str(node.tag))


def _grouped(term: str) -> str:
    return term if term.strip().isalnum() else f"({term})"
