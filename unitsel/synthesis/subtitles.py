"""Cues of subtitles: one for each word, or for each sentence with its punctuation."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from unitsel.synthesis.speech import Speech, WordMark


LONGEST_LINE = 42  # characters, as broadcasters have it; a cue has two lines
_MARKUP = re.compile(r"<[^<>]*>")

Subtitle = tuple[float, float, str]


def word_cues(speech: Speech) -> Iterator[Subtitle]:
    return ((word.start, word.end, " ".join(word.text.split())) for word in speech.words)


def sentence_cues(speech: Speech, text: str, is_markup: bool = False) -> Iterator[Subtitle]:
    """A long sentence is cut into even parts, at punctuation if any is near."""
    ends = {sentence.text_end for sentence in speech.sentences}
    words, shown = speech.words, _with_punctuation(speech.words, text, is_markup)
    numbers, count = [], 0
    for word in words:
        numbers.append(count)
        count += word.text_end in ends
    for _, group in groupby(range(len(words)), numbers.__getitem__):
        for part in _parts(list(group), shown):
            lines = [part] if _length(part, shown) <= LONGEST_LINE else _halves(part, shown, 4)
            written = ("".join(shown[n] for n in line).strip() for line in lines)
            yield words[part[0]].start, words[part[-1]].end, "\n".join(filter(None, written))


def _with_punctuation(words: list[WordMark], text: str, is_markup: bool) -> list[str]:
    """Each word with the marks that belong to it, and the space after it."""
    shown, opening = [], ""
    edges = [0, *(word.text_end for word in words)], [*(w.text_start for w in words), len(text)]
    for number, (start, end) in enumerate(zip(*edges, strict=True)):
        gap = _MARKUP.sub("", text[start:end])[:40] if is_markup else text[start:end][-40:]
        cut = re.search(r"(?:\n|(?<=[.!?]) |^(?!.*\w))\W*$", gap) if not number else None
        cut = cut or re.search(r"(?:(?<=[.!?\n])\s*[-–—]\s+)?(?<!\S)[„\"“«(\[]*$", gap)
        closing, following = (gap[: cut.start()], gap[cut.start() :]) if cut else (gap, "")
        if number:
            shown.append(re.sub(r"\s+", " ", opening + words[number - 1].text + closing))
            shown[-1] += " " if following[:1].isspace() or (is_markup and not gap) else ""
        opening = following.lstrip()
    return shown


def _length(numbers: list[int], shown: list[str]) -> int:
    return len("".join(shown[n] for n in numbers).strip())


def _halves(numbers: list[int], shown: list[str], pull: int) -> list[list[int]]:
    """Punctuation draws the cut from `pull` characters away; a short word keeps to the next."""
    half, done, costs = _length(numbers, shown) / 2, 0, []
    for number in numbers[:-1]:
        done += len(word := shown[number])
        costs.append(
            abs(done - half) - pull * (not word.strip()[-1:].isalnum()) + 3 * (len(word) < 3)
        )
    cut = costs.index(min(costs)) + 1 if costs else 1
    return [numbers[:cut], numbers[cut:]]


def _parts(numbers: list[int], shown: list[str]) -> Iterator[list[int]]:
    if len(numbers) == 1 or all(
        _length(line, shown) <= LONGEST_LINE for line in _halves(numbers, shown, 4)
    ):
        yield numbers
    else:
        for half in _halves(numbers, shown, 20):
            yield from _parts(half, shown)


def format_cues(cues: Iterable[Subtitle], decimal: str, escape: Callable[[str], str]) -> str:
    def clock(seconds: float) -> str:
        whole, thousandths = divmod(round(seconds * 1000), 1000)
        return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}{decimal}{thousandths:03}"

    return "".join(
        f"{number}\n{clock(start)} --> {clock(end)}\n{escape(text)}\n\n"
        for number, (start, end, text) in enumerate(cues, 1)
    )
