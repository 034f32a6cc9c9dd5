"""Rewrites typed stand-ins for mathematical signs, and simple LaTeX, keeping every offset."""

import re
from string import ascii_lowercase, ascii_uppercase

from unitsel.language import OLD_STYLE_DIGITS
from unitsel_polish.resources import read_rows

MODULUS = "⎸"  # stands for the first bar of |x|
_COMMANDS = {row[0]: row[1] for row in read_rows("normalisation/notation.tsv")}
_ITALIC = {ord(c): 0x1D434 + n for n, c in enumerate(ascii_uppercase + ascii_lowercase)}
_ITALIC[ord("h")] = ord("ℎ")
_BOLD_DIGITS = {0x1D7CE + place: str(place % 10) for place in range(50)}
_PLAIN = OLD_STYLE_DIGITS | _BOLD_DIGITS | {ord("∶"): ":", 0x2126: "Ω"}
_MAY_DIFFER = re.compile(f"[{''.join(map(chr, _PLAIN))}$|`´=>\\\\]")

# No word but a command, a function or a few variables may stand in it: "5$ lub 6$" is money.
_TERMS = r"(?:\\text\{[^{}$]{1,30}\}|\\[a-zA-Z]+\b|\\[ ,;%{}]"
_TERMS += r"|[a-zA-Z]{1,4}(?![^\W\d_])|[^\w$\\\n]|[0-9_])"
_LATEX = re.compile(
    rf"(?<![\w$])(\$\$?)(?! ){_TERMS}{{1,200}}(?<![ \-–])\1(?![\w$])"
    rf"|\\[(\[]{_TERMS}{{1,200}}?\\[)\]]"
)
_GROUP = r"(?:\{([^{}]*)\}|(\w))"
_FRACTION = re.compile(rf"\\[dt]?frac{_GROUP}{_GROUP}")
_LATEX_PART = re.compile(r"\\text\{[^{}]*\}|\\[a-zA-Z]+|\\.|[a-zA-Z]+|[-${}_*:]|(?<=\d)\.(?=\d)")
_DIGRAPH = re.compile(r"(?<![=!<>-])(?:<=>|[<>=]=|=/=|[=-]>|(?<=[\s\d)xy%|²³])!=)(?![=>])")
_BARS = re.compile(
    r"(?<![\w|])\|(?! )((?:[-−+·*/,()0-9 ]|\b[a-z]\b|(?<=\d)[a-z]\b|[A-Z]|[𝐴-𝑧]){1,30})"
    r"(?<! )\|(?![^\W²³])"
)
_BACKTICK = re.compile(r"(?<=[^\W\d_])[`´](?=[^\W\d_])")


def italic(text: str) -> str:
    """In the letters of an equation, which are always spelt."""
    return text.translate(_ITALIC)


def plain_notation(text: str) -> str:
    if not _MAY_DIFFER.search(text):
        return text
    text = _LATEX.sub(_from_latex, _BACKTICK.sub("'", text.translate(_PLAIN)))
    text = _DIGRAPH.sub(lambda sign: _COMMANDS[sign[0]].ljust(len(sign[0])), text)
    return _BARS.sub(f"{MODULUS}\\1\u2060", text)


def _from_latex(formula: re.Match[str]) -> str:
    text = re.sub(r"\{,\}(\d+)", r",\1  ", formula[0])
    text = re.sub(r"\^(\\circ|\{\\circ\})", lambda part: "°".ljust(len(part[0])), text)
    text = re.sub(r"\^([23]|\{[23]\})(?!\d)", _power, text)
    text = re.sub(r"(?:(?<=\^)|(?<=sqrt))\{([^{}]*\w *[-+][^{}]*)\}", r"(\1)", text)
    return _LATEX_PART.sub(_from_part, _FRACTION.sub(_fraction, text))


def _power(power: re.Match[str]) -> str:
    return ("²" if "2" in power[0] else "³").ljust(len(power[0]))


def _fraction(parts: re.Match[str]) -> str:
    top, bottom = parts[1] or parts[2] or "", parts[3] or parts[4] or ""
    if top.isdigit() and bottom.isdigit():
        is_mixed = parts.string[parts.start() - 1].isdigit()
        return f"{' ' if is_mixed else ''}{top}/{bottom}".ljust(len(parts[0]))
    terms = (side if side.isalnum() else f"({side})" for side in (top, bottom))
    return "÷".join(terms).ljust(len(parts[0]))


def _from_part(part: re.Match[str]) -> str:
    written = part[0]
    if written.startswith("\\text"):
        return f"      {written[6:-1]} "
    if written.isalpha():
        return written if written in ("cm", "mm", "km", "kg", "dm") else italic(written)
    # An unknown command keeps its name, which is said as it is written.
    unknown = written[1:] if written[1:].isalpha() else ""
    return _COMMANDS.get(written, unknown).ljust(len(written))
