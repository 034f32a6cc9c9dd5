"""Groups tokens into sentences and shares out the punctuation between them."""

import re
from collections.abc import Iterator

from unitsel_polish.text.layout import is_deliberate_break
from unitsel_polish.text.skipped import Skipped
from unitsel_polish.text.tokens import Token, clean_gap, find_tokens
from unitsel_polish.word_lists import word_list

# Text with no full stops must still come out in pieces: at punctuation, failing that anywhere.
LONG_SENTENCE = 150
LONGEST_SENTENCE = 300

_DASHES = "-‐‑‒–—―"
_BLANK_LINE = re.compile(r"\n *\n")
_TERMINAL = re.compile("[.!?…]")
_REPORTED = re.compile(f'[…,;{_DASHES}"”»«’)\\]]')
_OPENER = re.compile(r"""[„‚(\[{¿¡]|(?<=\s)["“'‘«»*_…](?![\s.,;:!?])""")
_NEXT_SENTENCE = re.compile(f"(?<=\\s)[{_DASHES}]|\n")


def sentences(text: str, skipped: Skipped) -> Iterator[list[Token]]:
    """Yield each sentence's tokens, reading one token ahead."""
    found = find_tokens(text)
    current = next(found, None)
    before = _marks(clean_gap(text[: current[1][0]] if current else text, skipped))
    sentence: list[Token] = []
    while current:
        written, span = current
        current = next(found, None)
        following, (next_start, _) = current or ("", (len(text), len(text)))
        gap = text[span[1] : next_start]
        if gap == " " and following and len(sentence) < LONG_SENTENCE:
            sentence.append(Token(written, span, before))
            before = ""
            continue

        gap = clean_gap(gap, skipped)
        is_dotted = gap[:1] == "." and _owns_dot(written, following, gap, sentence)
        ends = not following or bool(_BLANK_LINE.search(gap))
        if is_dotted and not ends:
            ends = following[0].isupper() and written.lower() in _abbreviations("closing")
            ends = ends and not _is_opening_date(sentence)
            gap = gap if ends else gap[1:]
        ends = (
            ends
            or _ends_by_punctuation(gap, following)
            or (not is_dotted and _ends_by_layout(text, written, gap, span[1], next_start))
            or len(sentence) >= (LONG_SENTENCE if gap.strip() else LONGEST_SENTENCE)
        )
        cut = _cut(gap, ends) if following else len(gap)
        sentence.append(Token(written, span, before, _marks(gap[:cut]), is_dotted))
        before = _marks(gap[cut:])
        if ends:
            yield sentence
            sentence = []


def _abbreviations(kind: str) -> frozenset[str]:
    return word_list("text/abbreviations.tsv", kind)


def _is_opening_date(earlier: list[Token]) -> bool:
    """Whether a sentence has got no further than "W maju 1492 r.", so a capital is a name."""
    if not 0 < len(earlier) <= 4 or not earlier[-1].text.isdigit():
        return False
    first = earlier[0].text.lower()
    return first.isdigit() or first in word_list("tagging/closed_classes.tsv", "ADP")


def _owns_dot(written: str, following: str, gap: str, earlier: list[Token]) -> bool:
    """Whether the dot after `written` belongs to it rather than to the sentence."""
    if len(written) == 1 and written.isupper():
        previous = earlier[-1].text.lower() if earlier else ""
        return previous not in word_list("normalisation/words.tsv", "before_letter")
    lower = written.lower()
    if lower in _abbreviations("leading") or lower in _abbreviations("closing"):
        return True
    if written.isdigit() or not written.strip("IVX"):
        return following[:1].islower()
    return gap == "." and following[:1].islower()


def _ends_by_punctuation(gap: str, following: str) -> bool:
    terminal = _TERMINAL.search(gap)
    if not terminal or ("…" in gap[_cut(gap, False) :] and terminal[0] == "…"):
        return False
    # "Idziesz? — zapytał" and "No… dobrze" go on.
    return not (following[0].islower() and _REPORTED.search(gap, terminal.start()))


def _ends_by_layout(text: str, written: str, gap: str, end: int, next_start: int) -> bool:
    line_end, line_break, line_start = gap.partition("\n")
    if not line_break or "," in line_end:
        return False
    if "•" in line_start:
        return True
    is_dashed = line_start.lstrip().startswith(tuple(_DASHES))
    if text[next_start].islower() and not is_dashed:
        return False
    if ":" in line_end and is_dashed:
        return True
    return is_deliberate_break(text, written, end, next_start)


def _cut(gap: str, ends_sentence: bool) -> int:
    """Where the marks that follow one token give way to those that open the next."""
    opener = _OPENER.search(gap)
    cut = opener.start() if opener else len(gap)
    # A bracket that closes in the same gap opened nothing: "(…)", or a skipped quotation.
    terminals = [mark.end() for mark in re.finditer("[.!?,;:]", gap)]
    cut = max([cut, *terminals])
    if ends_sentence and (turn := _NEXT_SENTENCE.search(gap, terminals[0] if terminals else 0)):
        return min(cut, turn.start())
    return cut


def _marks(gap: str) -> str:
    return "".join(gap.split())
