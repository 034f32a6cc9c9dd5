"""Groups tokens into sentences and shares out the punctuation between them."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from unitsel.headings import heading_number, is_numeral_heading
from unitsel.language import VERSE_BREAK, Hint, Skipped
from unitsel_polish.text.layout import is_deliberate_break, is_verse
from unitsel_polish.text.notation import plain_notation
from unitsel_polish.text.tokens import Found, Token, clean_gap, find_tokens

# Text with no full stops must still come out in pieces: at punctuation, failing that anywhere.
LONG_SENTENCE = 150
LONGEST_SENTENCE = 300

_BEFORE_DOT, _AFTER_DOT = 12, 3  # tokens that decide what a dot is
_DASHES = "-‐‑‒–—―"
_BLANK_LINE = re.compile(r"\n *\n")
_TERMINAL = re.compile("[.!?…]")
_CLOSER = re.compile("[.!?,;:]")
_REPORTED = re.compile(f'[…,;{_DASHES}"”»«’)\\]]')
_OPENER = re.compile(r"""[„‚(\[{¿¡]|(?<=\s)["“'‘«»*_…](?![\s.,;:!?])""")
_ITEM = re.compile(r"(?:[a-z]|[0-9]{1,2})\) ", re.IGNORECASE)
_BARE_LINE_END = re.compile('[ "”»]*\n[ „"«(]*$')
_NEXT_SENTENCE = re.compile(f"(?<=\\s)[{_DASHES}]|\n")


class Dot(NamedTuple):
    is_own: bool  # that of an abbreviation, an initial or an ordinal
    is_stop: bool


ReadDot = Callable[[Sequence[Token], int], Dot]


def sentences(
    text: str, skipped: Skipped, read_dot: ReadDot, hints: Sequence[Hint] = ()
) -> Iterator[list[Token]]:
    """Yield each sentence's tokens, reading a few tokens ahead."""
    text = plain_notation(text)
    found = find_tokens(text, hints)
    ahead = deque(islice(found, _AFTER_DOT))
    gap = clean_gap(text[: ahead[0][1][0]] if ahead else text, skipped)
    before, opens_line, sentence = _marks(gap), True, list[Token]()
    while ahead:
        written, span, hint = ahead.popleft()
        ahead.extend(islice(found, 1))
        token = Token(written, span, before, "", False, hint, opens_line)
        gap = text[span[1] : ahead[0][1][0]] if ahead else text[span[1] :]
        if gap == " " and ahead and len(sentence) < LONG_SENTENCE and not _is_item(text, ahead[0]):
            sentence.append(token)
            before, opens_line = "", False
            continue
        token, gap, ends = _read_gap(text, sentence, token, gap, ahead, skipped, read_dot)
        cut = _cut(gap, ends) if ahead else len(gap)
        sentence.append(token._replace(punctuation=_marks(gap[:cut])) if gap != " " else token)
        before, opens_line = _marks(gap[cut:]), "\n" in gap
        if ends:
            yield sentence
            sentence = []


def _is_item(text: str, found: Found) -> bool:
    return len(found[0]) < 3 and text.startswith(")", found[1][1])


def _read_gap(
    text: str,
    sentence: list[Token],
    token: Token,
    written_gap: str,
    ahead: Sequence[Found],
    skipped: Skipped,
    read_dot: ReadDot,
) -> tuple[Token, str, bool]:
    """The token with its own dot, the rest of the gap after it, and whether the sentence ends."""
    gap = clean_gap(written_gap, skipped)
    is_doubled = token.text.isdigit() and written_gap[:2] == ".." and written_gap[2:3] != "."
    gap = ".." + gap[1:] if is_doubled else gap  # an ordinal's dot, and a full stop
    ends = not ahead or bool(_BLANK_LINE.search(gap))
    if ends and ahead and not (sentence or token.hint) and is_numeral_heading(text, *token.span):
        _, value = heading_number(text, *token.span) or (0, token.text)
        token = token._replace(text=str(value))
    if gap[:1] == "." and not token.hint:
        dotted = token._replace(is_dotted=True, punctuation=_marks(gap[1 : _cut(gap, False)]))
        lead = sentence[-_BEFORE_DOT:]
        is_own, is_stop = read_dot([*lead, dotted, *_glance(text, gap, ahead, ends)], len(lead))
        if not (is_own or sentence) and _opens_line(text, token):
            if ahead and "\n" not in gap:  # the number of a list item
                return token, gap, False
            is_own = True
        token, ends = token._replace(is_dotted=is_own), ends or (is_own and is_stop)
        gap = gap[1:] if is_own and (is_doubled or not ends) else gap
    if ends:
        return token, gap, True
    return token, *_with_layout(text, sentence, token, gap, VERSE_BREAK in written_gap, ahead[0])


def _glance(text: str, gap: str, ahead: Sequence[Found], ends: bool) -> Iterator[Token]:
    """The next tokens, with their marks roughly shared out."""
    for place, (written, span, hint) in enumerate(() if ends else ahead):
        stop = ahead[place + 1][1][0] if place + 1 < len(ahead) else span[1] + 1
        opening = "" if place else _marks(gap[_cut(gap, False) :])
        marks = _marks(text[span[1] : stop][:9])
        yield Token(written, span, opening, marks, False, hint, not place and "\n" in gap)


def _with_layout(
    text: str, sentence: list[Token], token: Token, gap: str, is_verse_end: bool, following: Found
) -> tuple[str, bool]:
    """The gap, with a comma for the end of a verse or an item, and whether the sentence ends."""
    end, start = token.span[1], following[1][0]
    is_item = bool(_ITEM.match(text, start)) and "(" not in gap
    if _BARE_LINE_END.match(gap) and not is_item:
        if is_verse_end or is_verse(text, end, start):
            gap = gap.replace("\n", ", ", 1)
    elif is_item and gap == " " and any(each.punctuation[:1] == ")" for each in sentence[-30:]):
        gap = ", "
    return gap, (
        (is_item and "\n" in gap)
        or _ends_by_punctuation(gap, following[0] or " ")  # a hint may cover no text
        or (not token.is_dotted and _ends_by_layout(text, token.text, gap, end, start))
        or len(sentence) >= (LONG_SENTENCE if gap.strip() else LONGEST_SENTENCE)
    )


def _opens_line(text: str, token: Token) -> bool:
    """Whether a token is a small number with nothing before it on its line."""
    is_number, start = token.text.isdigit() and len(token.text) <= 3, token.span[0]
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
