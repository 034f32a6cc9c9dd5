"""Cuts text into sentences of tokens, each with the punctuation around it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from unitsel.language import VERSE_BREAK, Hint
from unitsel_english.resources import function_words, read_rows

_LETTER = r"(?:[^\W\d_][\u0300-\u036f\xad]*)"
_TOKEN = re.compile(
    rf"""[0-9]{{4}}-[01][0-9]-[0-3][0-9](?![0-9])
      | (?:(?<![\w-])[-−])?[$£€]?[0-9]+(?:,[0-9]{{3}}(?![0-9]))*(?:[.:/][0-9]+)*
            (?:(?:st|nd|rd|th|'?s)\b)?
      | [A-Za-z](?:\.[A-Za-z])+(?!\w)
      | {_LETTER}+(?:['’]{_LETTER}+)*
      | °[CF]\b
      | [^\s.,;:!?…()\[\]{{}}"'“”‘’«»—–*_/\u200b\ufeff-]""",
    re.VERBOSE,
)
_PARAGRAPH = re.compile(r"\n[^\S\n]*\n|\r\r|\u2029")
_MOST_TOKENS = 200  # in a sentence, so that text without punctuation still streams


@dataclass
class Token:
    text: str
    span: tuple[int, int]
    hint: Hint | None = None
    before: str = ""
    after: str = ""
    expansion: str = ""  # if it is an abbreviation


def fold(written: str) -> str:
    """In lower case, without accents."""
    plain = unicodedata.normalize("NFKD", written.casefold().replace("’", "'"))
    return "".join(c for c in plain if not unicodedata.combining(c) and c != "\xad")


@cache
def abbreviations(kind: str) -> dict[str, str]:
    return {row[1]: row[2] for row in read_rows("abbreviations.tsv") if row[0] == kind}


def _expand(token: Token, following: Token | None) -> str:
    """Give an abbreviation its expansion, and return its kind."""
    word, ahead = fold(token.text), following.text[:1] if following else ""
    has_dot, is_capitalized = token.after.startswith("."), token.text[:1].isupper()
    fits = {
        "number": has_dot and ahead.isdigit(),
        "title": word not in abbreviations("other")
        or (ahead.isupper() and not _is_opener(following)),
        "other": has_dot and (is_capitalized or word == "etc"),
    }
    fits["title"] &= (is_capitalized and ahead.isupper()) or "." in word or word in ("vs", "approx")
    kinds = (kind for kind, holds in fits.items() if holds and word in abbreviations(kind))
    if kind := next(kinds, ""):
        token.expansion = abbreviations(kind)[word]
    return kind


def sentences(text: str, hints: Sequence[Hint]) -> Iterator[list[Token]]:
    sentence: list[Token] = []
    for token in _tokens(text, hints):
        gap = text[sentence[-1].span[1] if sentence else 0 : token.span[0]]
        opening = re.search(r"""(?<!\S)[(\["'“‘«]+\Z""", gap[-8:])
        token.before = opening[0] if opening else ""
        if sentence:
            last = sentence[-1]
            last.after = "" if gap == "-" else "".join(gap.removesuffix(token.before).split())
            last.after += "," if VERSE_BREAK in gap and not last.after else ""
            if _ends_sentence(last, token, gap) or len(sentence) == _MOST_TOKENS:
                yield sentence
                sentence = []
        sentence.append(token)
    if sentence:
        sentence[-1].after = "".join(text[sentence[-1].span[1] :].split())
        _expand(sentence[-1], None)
        yield sentence


def _ends_sentence(token: Token, following: Token, gap: str) -> bool:
    found = _expand(token, following)
    if _PARAGRAPH.search(gap):
        return True
    is_initial = re.fullmatch(r"[A-HJ-Z]|\w(\.\w)+", token.text) and not token.text[0].isdigit()
    if token.after.startswith(".") and (found or is_initial):
        may_end = found == "other" if found else token.text.islower() or _is_opener(following)
        if not (may_end and following.text[:1].isupper()):
            token.after = token.after[1:]
    is_inside = following.text[:1].islower() and token.after[-1:] != "."
    return bool(re.search("[.!?…]", token.after)) and gap != "." and not is_inside


def _is_opener(token: Token | None) -> bool:
    """A capitalised function word is no name, so a sentence starts with it."""
    return token is not None and len(token.text) > 1 and fold(token.text) in function_words()


def _tokens(text: str, hints: Sequence[Hint]) -> Iterator[Token]:
    start = 0
    for hint in (*hints, None):
        for match in _TOKEN.finditer(text, start, hint.span[0] if hint else len(text)):
            yield Token(match[0], match.span())
        if hint:
            yield Token(text[slice(*hint.span)], hint.span, hint)
            start = hint.span[1]
