"""Groups tokens into sentences and shares out the punctuation between them."""

import re
from collections.abc import Iterator, Sequence

from unitsel.language import OLD_STYLE_DIGITS, VERSE_BREAK, Hint
from unitsel_polish.text.dots import dot_ends_sentence, owns_dot
from unitsel_polish.text.layout import is_deliberate_break, is_verse
from unitsel_polish.text.skipped import Skipped
from unitsel_polish.text.tokens import Token, clean_gap, find_tokens

# Text with no full stops must still come out in pieces: at punctuation, failing that anywhere.
LONG_SENTENCE = 150
LONGEST_SENTENCE = 300

_BOLD_DIGITS = {0x1D7CE + place: str(place % 10) for place in range(50)}
_PLAIN = OLD_STYLE_DIGITS | _BOLD_DIGITS | {ord("∶"): ":", 0x2126: "Ω"}
_HAS_VARIANT = re.compile(f"[{''.join(map(chr, _PLAIN))}]")
_CHAPTERS = {"I": "1", "V": "5", "X": "10"}
_DASHES = "-‐‑‒–—―"
_BLANK_LINE = re.compile(r"\n *\n")
_TERMINAL = re.compile("[.!?…]")
_CLOSER = re.compile("[.!?,;:]")
_REPORTED = re.compile(f'[…,;{_DASHES}"”»«’)\\]]')
_OPENER = re.compile(r"""[„‚(\[{¿¡]|(?<=\s)["“'‘«»*_…](?![\s.,;:!?])""")
_ITEM = re.compile(r"(?:[a-z]|[0-9]{1,2})\) ", re.IGNORECASE)
_BARE_LINE_END = re.compile('[ "”»]*\n[ „"«(]*$')
_NEXT_SENTENCE = re.compile(f"(?<=\\s)[{_DASHES}]|\n")


def sentences(text: str, skipped: Skipped, hints: Sequence[Hint] = ()) -> Iterator[list[Token]]:
    """Yield each sentence's tokens, reading one token ahead."""
    text = text.translate(_PLAIN) if _HAS_VARIANT.search(text) else text
    found = find_tokens(text, hints)
    current = next(found, None)
    before = _marks(clean_gap(text[: current[1][0]] if current else text, skipped))
    sentence: list[Token] = []
    while current:
        written, span, hint = current
        current = next(found, None)
        following, (next_start, _), _ = current or ("", (len(text), len(text)), None)
        following = following or " " * bool(current)  # a hint may cover no text
        gap = text[span[1] : next_start]
        may_be_item = len(following) < 3 and text.startswith(")", next_start + len(following))
        if gap == " " and following and len(sentence) < LONG_SENTENCE and not may_be_item:
            sentence.append(Token(written, span, before, "", False, hint))
            before = ""
            continue

        is_verse_end = VERSE_BREAK in gap
        gap = clean_gap(gap, skipped)
        is_dotted = gap[:1] == "." and not hint and owns_dot(written, following, gap, sentence)
        ends = not following or bool(_BLANK_LINE.search(gap))
        is_alone = ends and not sentence and not hint and not gap.strip()
        if is_alone and len(following) > 1 and following[0] != written:  # not "I", then "Igła"
            written = _CHAPTERS.get(written, written)
        if (
            gap[:1] == "."
            and not sentence
            and not is_dotted
            and _opens_line(text, written, span[0])
        ):
            if following and "\n" not in gap:  # the number of a list item
                sentence.append(Token(written, span, before, ".", hint=hint))
                before = _marks(gap[1:])
                continue
            is_dotted, ends = True, True
        if is_dotted and not ends:
            ends = dot_ends_sentence(written, following, gap, sentence)
            gap = gap if ends else gap[1:]
        is_item = bool(_ITEM.match(text, next_start)) and "(" not in gap
        if not ends and _BARE_LINE_END.match(gap) and not is_item:
            is_verse_end = is_verse_end or is_verse(text, span[1], next_start)
            gap = gap.replace("\n", ", ", 1) if is_verse_end else gap
        elif is_item and gap == " " and any(t.punctuation[:1] == ")" for t in sentence[-30:]):
            gap = ", "
        ends = (
            ends
            or (is_item and "\n" in gap)
            or _ends_by_punctuation(gap, following)
            or (not is_dotted and _ends_by_layout(text, written, gap, span[1], next_start))
            or len(sentence) >= (LONG_SENTENCE if gap.strip() else LONGEST_SENTENCE)
        )
        cut = _cut(gap, ends) if following else len(gap)
        sentence.append(Token(written, span, before, _marks(gap[:cut]), is_dotted, hint))
        before = _marks(gap[cut:])
        if ends:
            yield sentence
            sentence = []


def _opens_line(text: str, written: str, start: int) -> bool:
    """Whether a token is a small number with nothing before it on its line."""
    is_number = written.isdigit() and len(written) <= 3
    return is_number and text[max(0, start - 8) : start].rstrip(" \t")[-1:] in ("", "\n", "\r")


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
    if text[next_start : next_start + 1].islower() and not is_dashed:
        return False
    if ":" in line_end and is_dashed:
        return True
    return is_deliberate_break(text, written, end, next_start)


def _cut(gap: str, ends_sentence: bool) -> int:
    """Where the marks that follow one token give way to those that open the next."""
    opener = _OPENER.search(gap)
    cut = opener.start() if opener else len(gap)
    # A bracket that closes in the same gap opened nothing: "(…)", or a skipped quotation.
    terminals = [mark.end() for mark in _CLOSER.finditer(gap)]
    cut = max([cut, *terminals])
    if ends_sentence and (turn := _NEXT_SENTENCE.search(gap, terminals[0] if terminals else 0)):
        return min(cut, turn.start())
    return cut


def _marks(gap: str) -> str:
    return "".join(gap.split())
