"""Settles what raised and lowered text means, so that it never joins the number before it."""

import re

# Readers put these around such text. Unicode keeps them out of every real text.
RAISED, LOWERED, LEVEL = "\ufdd0", "\ufdd1", "\ufdd2"
_UP = str.maketrans("0123456789+-−n", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻ⁿ")
_DOWN = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SCRIPT = re.compile(f"([{RAISED}{LOWERED}])([^{RAISED}{LOWERED}{LEVEL}]*){LEVEL}")
_FRACTION = re.compile(f"{RAISED}([0-9]+){LEVEL}[/⁄]{LOWERED}?([0-9]+){LEVEL}?")
_NOTE_MARK = re.compile(r"[\[(]?(?:[0-9]{1,4}(?:[,–-] ?[0-9]{1,4})*|[*†‡]+)[\])]?|\[\w{1,12}\]")
_HOUR = re.compile(r"(?<![0-9,.])(?:[01]?[0-9]|2[0-4])$")
_TIME_CUE = re.compile(r"\b(?:o|od|do|po|przed|około|ok\.|godz\w*\.?|at)\s+[0-9]+$", re.IGNORECASE)
# A unit, a number that is no year, or a variable.
_BASE = re.compile(r"(?:\b[kcdm]?m|/s|(?<![0-9])[0-9]{1,3}|(?<![^\W\d])[^\W\d_]|[0-9+−-]\w?\))$")


def raised(text: str) -> str:
    return RAISED + text + LEVEL


def lowered(text: str) -> str:
    return LOWERED + text + LEVEL


def settle_scripts(text: str) -> tuple[str, list[str]]:
    """The text with exponents, indices, minutes and fractions, and the note marks that it had."""
    if LEVEL not in text:
        return text, []
    for kind in (RAISED, LOWERED):  # a word processor may cut one into several runs
        for _ in range(4):
            text = re.sub(f"({kind}[^{LEVEL}]*){LEVEL}{kind}", r"\1", text)
    text, marks = _FRACTION.sub(r" \1/\2", text), []

    def settle(found: re.Match[str]) -> str:
        before, own = text[max(0, found.start() - 24) : found.start()], found[2].strip()
        if found[1] == LOWERED:
            return found[2].translate(_DOWN) if before[-1:].strip() else found[2]
        settled = _superscript(before, own) if own and before.strip() else f"{own} "
        if settled is None:
            marks.append(own)
        return (
            (" " if found[2][:1].isspace() and settled == own else "")
            + (settled or "")
            + (" " if found[2][-1:].isspace() else "")
        )

    return re.sub(f"[{RAISED}-{LEVEL}]", "", _SCRIPT.sub(settle, text)), marks


def _superscript(before: str, own: str) -> str | None:
    """None for a note's mark."""
    hour = _HOUR.search(before)
    if hour and re.fullmatch("[0-5][0-9]", own):
        is_usual = own[1] in "05" and hour[0] not in ("2", "10")
        if is_usual or own[0] == "0" or _TIME_CUE.search(before):
            return ":" + own
    if re.fullmatch("[-−+]?(?:[0-9]{1,3}|n)", own) and _BASE.search(before):
        return own.translate(_UP)
    if _NOTE_MARK.fullmatch(own):
        return None
    if before[-1].isdigit():
        if own in ("o", "O"):
            return "°"
        if own.isalpha() and len(own) > 1:
            return own if own in ("st", "nd", "rd", "th") else "-" + own
    return f"^({own})" if _BASE.search(before) and re.search("[0-9+=]|^.$", own) else own
