"""Finds direct speech, after a dash or in quotation marks, without the narrator's words."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from unitsel_polish.word_lists import word_list

Span = tuple[int, int]
_FILE = "text/speech.tsv"
_SAYING = re.compile(
    r"\b(?:{})?(?:{})\w{{0,7}}\b".format(
        *("|".join(sorted(word_list(_FILE, name))) for name in ("prefix", "saying"))
    ),
    re.IGNORECASE,
)
_GESTURES = tuple(word_list(_FILE, "gesture"))
_NOT_PAST = "|".join(sorted(word_list(_FILE, "not_past")))
_THIRD_PERSON_PAST = re.compile(
    rf"(?!(?:{_NOT_PAST})$)(?:\w+(?:ł|ła|ło|li|ły)|\w{{3,}}(?:ano|ono|ąc))"
)
_FIRST_PERSON_PAST = re.compile(r"\w+(?:łem|łam|liśmy|łyśmy)")
_PRESENT = re.compile(r"\w+(?:a|e|i|y|ą|ę|am)")
# A paragraph ends at a blank line, or where a line opens with a dash.
_PARAGRAPH = re.compile(r"\S(?:[^\n\u2028\u2029]|[\n\u2028](?![ \t\r]*(?:\n|[-–—―])))*")
# So does it at a sentence that ends a line too short or too long to have been wrapped.
_UNWRAPPED = re.compile(r"^(?:[^\n]{1,45}|[^\n]{130,})(?<=[.!?…])\r?\n", re.MULTILINE)
_OPENING_DASH = re.compile(r"[\ufeff„\"«»]?(?:[–—―]|-{1,3}(?![-0-9]))\s*")
_DASH = re.compile(r"(?<!\S)(?:-{1,3}|[–—―])(?!\S)|(?<=[.!?…,])[–—―]|—(?![0-9])")
_QUOTATION = re.compile(r'„([^„”“"]+)[”“"]|"([^"]+)"|“([^“”]+)”|«([^«»]+)»|»([^«»]+)«')
_REACH = 120  # characters


def direct_speech(text: str) -> Iterator[Span]:
    lead_in, in_list = "", False
    text = _UNWRAPPED.sub(lambda line: line[0][:-1] + "\u2029", text)
    paragraphs = (found.span() for found in _PARAGRAPH.finditer(text))
    for (start, end), following in pairwise(chain(paragraphs, [(len(text), len(text))])):
        own = text[start:end].rstrip()
        if opening := _OPENING_DASH.match(own):
            in_list = _is_item(own[opening.end() :], lead_in, text[slice(*following)], in_list)
            spans = () if in_list else _between_dashes(own, opening.end())
        else:
            in_list, spans = False, _in_narration(own)
        yield from ((start + first, start + last) for first, last in spans)
        lead_in = own


def _is_item(line: str, lead_in: str, following: str, in_list: bool) -> bool:
    """Whether a line after a dash belongs to a list."""
    if any(mark in line for mark in "?!…") or any(
        _opens_insertion(line[: dash.start()], line[dash.end() :]) for dash in _DASH.finditer(line)
    ):
        return False
    if line[:1].islower() or line[-1:].isalnum() or line[-1:] in ",;":
        return True
    is_announced = lead_in.endswith(":") and not _SAYING.search(lead_in[-_REACH:])
    is_told = any(map(_THIRD_PERSON_PAST.fullmatch, _words(lead_in[-_REACH:])))
    return in_list or (is_announced and not is_told and bool(_OPENING_DASH.match(following)))


def _between_dashes(paragraph: str, start: int) -> Iterator[Span]:
    """The speech that begins at `start`. Not every dash in it brings the narrator in."""
    is_speech = True
    dashes = list(_DASH.finditer(paragraph, start + 1))
    for dash in dashes:
        before, after = paragraph[: dash.start()][-_REACH:], paragraph[dash.end() :][:_REACH]
        if not is_speech:
            is_speech, start = True, dash.end()
        elif _opens_insertion(before, after):
            yield start, dash.start()
            is_speech = False
    if is_speech:
        yield start, len(paragraph)


def _opens_insertion(before: str, after: str) -> bool:
    words, mark = _words(after)[:4], before.rstrip(' \n”"«»')[-1:]
    if not words:
        return False
    verb = next((word for word in words if word not in word_list(_FILE, "before_verb")), "")
    ends_sentence = mark in ".!?…"
    if after.lstrip()[:1].isupper():
        clause = re.split(r"[.!?…—–]", after)[0]
        is_plain = after[len(clause) :][:1] not in ("?", "!")
        is_gesture = any(word.startswith(_GESTURES) for word in words[1:3])
        return (
            (ends_sentence or is_gesture)
            and is_plain
            and any(map(_THIRD_PERSON_PAST.fullmatch, _words(clause)))
        )
    if mark in "?!":
        return True
    forms = (_THIRD_PERSON_PAST, _FIRST_PERSON_PAST, _PRESENT)
    if _SAYING.fullmatch(verb) and any(form.fullmatch(verb) for form in forms):
        return True
    if any(w.startswith(_GESTURES) and _THIRD_PERSON_PAST.fullmatch(w) for w in words[1:3]):
        return True
    opening = words[: 2 if ends_sentence else 1]
    return any(map(_THIRD_PERSON_PAST.fullmatch, opening))


def _in_narration(paragraph: str) -> Iterator[Span]:
    inline = re.search(r":\s+[-–—―]\s*(?=[A-ZĄĆĘŁŃÓŚŹŻ])", paragraph)
    for quotation in _QUOTATION.finditer(
        paragraph, 0, inline.start() if inline else len(paragraph)
    ):
        before, after = paragraph[: quotation.start()][-_REACH:], paragraph[quotation.end() :]
        if _is_said(before.rstrip(), quotation[0][1:-1], after[:_REACH]):
            first = quotation.start() + 1
            yield from _between_dashes(paragraph[: quotation.end() - 1], first)
    if inline:
        yield from _between_dashes(paragraph, inline.end())


def _is_said(before: str, quoted: str, after: str) -> bool:
    """A title or a quoted word stands inside the narrator's clause, and is no sentence."""
    is_sentence = any(mark in quoted for mark in "?!…") or quoted.endswith(".")
    if before.endswith(":"):
        clause = re.split(r"[.!?]\s", before)[-1]
        return is_sentence or bool(_SAYING.search(clause)) or len(_words(quoted)) > 4
    if before and before[-1] not in ".!?…—–-”":
        return False
    if link := re.match(r"[.,]?\s*[-–—,]\s*", after):
        return _opens_insertion(quoted, after[link.end() :])
    is_whole = not after.strip(" .") or after.lstrip(" .")[:1].isupper()
    return is_whole and (is_sentence or after.startswith(".")) and quoted[:1].isupper()


def _words(text: str) -> Sequence[str]:
    return re.findall(r"\w+", text.lower())
