"""Finds the places at which a text can be cut without changing how it is read."""

import re
from collections.abc import Callable, Iterator

from unitsel.language import FrontEnd

LONGEST_PASSAGE = 3000  # characters
WIDEST_WRAP = 130  # a longer line is a paragraph
_SHORTEST_SHARE = 0.25  # of the longest passage
_GLANCE = 60
# After a short word, a dot may be an abbreviation's.
_STOP = r"""(?:(?<=[^\W\d_]{4})\.|(?<=\w)[!?…])["”»)]?"""
_NEXT = r"""\s+[-—–„"]?[ ]?[^\W\d_a-z]"""
_BLANK_LINE = re.compile(r"(?<=[^\W_])[^\w\s]{0,9}(?=[ \t]*\r?\n[ \t]*\r?\n)")
# The best first. The lengths of wrapped lines tell verse from prose, so those are kept whole.
_SENTENCE_ENDS = (
    re.compile(rf"{_STOP}(?=[ \t]*\r?\n)(?={_NEXT})"),
    re.compile(rf"{_STOP}(?<=[^\n]{{{WIDEST_WRAP}}})(?=[^\n]{{{WIDEST_WRAP + 2}}})(?={_NEXT})"),
)
_LAST_RESORTS = [re.compile(each) for each in (rf"{_STOP}(?={_NEXT})", r"[.;,](?=\s)", r"\S(?=\s)")]

MayCut = Callable[[int], bool]


def cuts(
    text: str, start: int, end: int, front_end: FrontEnd, may_cut: MayCut, longest: int
) -> Iterator[int]:
    """The end of each passage between two offsets. A gap belongs to the passage after it."""

    def ends(pattern: re.Pattern[str], shortest: int) -> Iterator[int]:
        found = pattern.finditer(text, start + shortest, min(end, start + longest))
        return filter(may_cut, (each.end() for each in found))

    shortest = int(longest * _SHORTEST_SHARE)
    while end - start > 2 * shortest:
        candidates = (at for pattern in _SENTENCE_ENDS for at in ends(pattern, shortest))
        sure = (at for at in candidates if _ends_sentence(text, at, front_end))
        cut = next(ends(_BLANK_LINE, shortest), None) or next(sure, None)
        if cut is None and end - start <= longest:
            break
        if cut is None:
            patterns = (_BLANK_LINE, *_LAST_RESORTS)
            anywhere = (at for each in patterns for at in ends(each, 1))
            forced = filter(may_cut, range(start + longest, end))
            late = (at for each in _LAST_RESORTS for at in ends(each, shortest))
            cut = next(late, None) or next(anywhere, None) or next(forced, end)
        if cut == end:
            break
        yield (start := cut)
    yield end


def gap_start(text: str, offset: int) -> int:
    """Where the gap before an offset starts: after the last word, and that word's marks."""
    start = word_end(text, offset)
    while 0 < start < offset and not text[start].isspace():
        start += 1
    return start


def word_end(text: str, offset: int) -> int:
    """That of the last word before an offset, or 0."""
    while offset and not text[offset - 1].isalnum():
        offset -= 1
    return offset


def _ends_sentence(text: str, at: int, front_end: FrontEnd) -> bool:
    """The front end is asked. It warns only after its last sentence, which is not waited for."""
    before = text[max(0, at - _GLANCE) : at].split()[-1]
    after = re.compile(r"\W*\w*").match(text, at, at + _GLANCE)
    probe = f"{before}{after[0] if after else ''}"
    first = next(front_end.analyse(probe), None)
    return first is not None and first.words[-1].span[1] <= len(before)
