"""Rewrites tokens that only layout or type made unusual, so that the rules see plain ones."""

import re
from collections.abc import Callable, Sequence

from unitsel_polish.morphology import analyse
from unitsel_polish.normalisation.sentence import REACH, governing, listed, listed_stems
from unitsel_polish.text import Token
from unitsel_polish.text.tokens import LOWERED, RAISED

_SHORTEST_SPACED = 4  # letters
_POWERS = {"2": ["²"], "3": ["³"]}
_CLASS = re.compile("([IVX]{1,4})([a-h])")
_YEAR = re.compile("1[0-9]{3}|20[0-9]{2}")
_CLOCK = re.compile("([01]?[0-9]|2[0-4]):[0-5][0-9]")


def mend(tokens: Sequence[Token]) -> list[Token]:
    mended: list[Token] = []
    for token in tokens:
        previous = mended[-1] if mended else Token("", (-1, -1))
        if token.hint:
            mended.append(token)
        elif token.text[0] in (RAISED, LOWERED):
            _add_script(mended, previous, token)
        elif token.text == "→" and all(each.text != "+" for each in tokens):
            mended[-1:] = [_with_marks(last, "–" + token.punctuation) for last in mended[-1:]]
        elif token.text[0] == "p" and _is_score(previous, token):
            mended[-1:] = [*share(previous, previous.text.replace("/", " na ").split()), token]
        else:
            mended += _pieces(token, previous, mended[-REACH:])
    return mended


def share(token: Token, texts: Sequence[str]) -> list[Token]:
    """Pieces of a token, which keep its span."""
    if len(texts) == 1:
        return [token if texts[0] == token.text else token._replace(text=texts[0])]
    first, *middle, last = texts
    return [
        Token(first, token.span, token.prepunctuation),
        *(Token(text, token.span) for text in middle),
        token._replace(text=last, prepunctuation=""),
    ]


def joined(first: Token, last: Token, text: str) -> Token:
    span = (first.span[0], last.span[1])
    return last._replace(text=text, span=span, prepunctuation=first.prepunctuation)


def _pieces(token: Token, previous: Token, earlier: Sequence[Token]) -> list[Token]:
    """Of a class (IIIa), a grade (4-), and numbers after a label: "lekcja 07", "zadania 1,2"."""
    text = token.text
    if found := _CLASS.fullmatch(text):
        return share(token, [found[1], found[2].upper()])
    if not text[0].isdigit():
        return [token]
    is_grade = len(text) == 1 and token.punctuation[:1] in ("-", "–")
    if is_grade and _has_stem(earlier, "grade_cue"):
        return share(token._replace(punctuation=token.punctuation[1:]), [text, "−"])
    label = analyse(previous.text.lower())
    if previous.punctuation or label.lemma not in listed("ranked_by_next"):
        return [token]
    if re.fullmatch("0[1-9]", text):
        return share(token, [text[1]])
    if re.fullmatch("[0-9]{1,3}(,[0-9]{1,3})+", text) and any(form.plural for form in label.noun):
        *items, last = share(token, text.split(","))
        return [*(_with_marks(item, ",") for item in items), last]
    return [token]


def _is_score(number: Token, noun: Token) -> bool:
    """ "18/20 pkt" is no fraction of a point, as "1/2 punktu" is."""
    is_plural = noun.text in ("pkt", "punkty", "punktów") and number.text != "1/2"
    return is_plural and not number.punctuation and bool(re.fullmatch("[0-9]+/[0-9]+", number.text))


def _add_script(mended: list[Token], base: Token, script: Token) -> None:
    """A power, a charge, an index, the minutes of 8³⁰, or a note's mark, which is not said."""
    plain, is_attached = script.text[1:], not base.punctuation.strip(")")
    is_term = base.text[-1:].isdigit() or len(base.text) < 3 or bool(base.punctuation)
    before = mended[-2].text.lower() if len(mended) > 1 else ""
    is_timed = before in listed("before_time") | listed("clock_cue") or plain in ("00", "05")
    if script.text[0] == LOWERED:
        is_base = base.text.isdigit() and not base.punctuation
        mended += share(script, ["przy", "podstawie"] * is_base + [plain])
    elif plain[-1] in "+−":
        is_ion = base.text in listed("element") and len(plain) > 1
        if is_ion:  # as one token, its symbol is spelt
            mended[-1] = base._replace(text=base.text + plain[:-1])
        mended += share(script, list(plain[is_ion:]))
    elif is_timed and _CLOCK.fullmatch(clock := f"{base.text}:{plain}"):
        mended[-1] = joined(base, script, clock)
    elif mended and is_attached and is_term and not _YEAR.fullmatch(base.text):
        mended += share(script, _POWERS.get(plain, ["^", plain.replace("−", "-")]))
    elif mended:
        mended[-1] = _with_marks(base, script.punctuation)


def _with_marks(token: Token, marks: str) -> Token:
    return token._replace(punctuation=token.punctuation + marks)


def with_whole_words(tokens: Sequence[Token]) -> list[Token]:
    """Joins "cieka- wy" and "b a r d z o", where that makes a word of the dictionary."""
    whole: list[Token] = []
    start = 0
    while start < len(tokens):
        first, end = tokens[start], start + 1
        if first.punctuation == "-":
            end += _count(tokens[start : start + 2], _is_broken)
        elif len(first.text) == 1:
            letters = 1 + _count(tokens[start : start + 3 * REACH], _is_spaced)
            if letters >= _SHORTEST_SPACED and not _has_stem(tokens, "spelling_cue"):
                end = start + letters
        text = "".join(token.text for token in tokens[start:end]) if end > start + 1 else ""
        if text.isalpha() and not analyse(text.lower()).is_guessed:
            whole.append(joined(first, tokens[end - 1], text))
        else:
            whole += tokens[start:end]
        start = end
    return whole


def _count(tokens: Sequence[Token], links: Callable[[Token, Token], bool]) -> int:
    """How many tokens after the first are linked to it in a row."""
    for place in range(1, len(tokens)):
        left, right = tokens[place - 1], tokens[place]
        if left.hint or right.hint or right.prepunctuation or not links(left, right):
            return place - 1
    return len(tokens) - 1


def _is_broken(left: Token, right: Token) -> bool:
    is_close = right.span[0] - left.span[1] == 2
    return is_close and right.text.islower() and right.text not in governing("conjunction")


def _is_spaced(left: Token, right: Token) -> bool:
    return len(right.text) == 1 and not left.punctuation and right.span[0] - left.span[1] == 1


def _has_stem(tokens: Sequence[Token], name: str) -> bool:
    return any(token.text.lower().startswith(listed_stems(name)) for token in tokens)
