"""Cuts tokens such as "5kg" and "7–9" into the pieces that rules read, and finds operators.

The pieces of a token keep its span.
"""

import re
from collections.abc import Callable, Iterator, Sequence

from unitsel_polish.morphology import analyse
from unitsel_polish.morphology.forms import ACC, GEN, Form
from unitsel_polish.normalisation.calendar.dates import parse_date
from unitsel_polish.normalisation.government import PREPOSITIONS
from unitsel_polish.normalisation.mending import joined, mend, share, with_whole_words
from unitsel_polish.normalisation.numbers.units import find_unit
from unitsel_polish.normalisation.numbers.written_numbers import parse_number, parse_roman
from unitsel_polish.normalisation.sentence import RANGE, listed
from unitsel_polish.text import Token

_NUMBER = r"-?[0-9]+(?:[ .,:/][0-9]+)*"
_GLUED = re.compile(rf"({_NUMBER}(?:[-–]{_NUMBER})?)([^\W\d_][\w/.]*)")
_RANGE = re.compile(rf"({_NUMBER}|[IVX]+)[-–]({_NUMBER}|[IVX]+)")
_BOTH_UNITS = re.compile(rf"({_NUMBER})([a-zł]+)-({_NUMBER})\2")
_UNIT_AND_END = re.compile(rf"([a-zł]+)-({_NUMBER})")
_PRODUCT = re.compile(r"[0-9,]+(?:x[0-9,]+)+[a-z]*")
_TERM = re.compile(r"^-?[0-9][0-9 ,./]*|[0-9][0-9 ,./]*|[-–:]|[^\W\d_]+")
_POSTCODE = re.compile("[0-9]{2}-[0-9]{3}")
_OPERATORS = {"-": "−", "–": "−", ":": "÷", "/": "÷", "*": "×", "·": "×", "x": "×"}
_SIGNS_OF_A_SUM = frozenset("=+×÷−⋅∙·*<>≤≥≠")
_ROMAN_STARTS = {first + second for first in "IVX" for second in "IVXabcdefgh"}
_REACH = 8


def cut(tokens: Sequence[Token], overrides: Callable[[str], bool]) -> list[Token]:
    if all(
        (token.text.isalpha() and token.text[:2] not in _ROMAN_STARTS) or token.hint
        for token in tokens
    ):
        return with_whole_words(tokens)
    tokens = list(_with_rates_and_years(mend(with_whole_words(tokens))))
    pieces: list[Token] = []
    for index, token in enumerate(tokens):
        if token.prepunctuation == "(" and pieces and _is_factor(pieces[-1], tokens, index):
            pieces.append(Token("×", token.span))
        if token.hint or overrides(token.text) or (token.text.isalpha() and token.text != "x"):
            pieces.append(token)
        elif token.text in _OPERATORS:
            _add_operator(pieces, tokens, index)
        else:
            pieces += share(token, _split(tokens, index))
    return _without_first_units(_put_currency_last(pieces))


def _with_rates_and_years(tokens: Sequence[Token]) -> Iterator[Token]:
    """Writes out the slash of "5 l/100 km" and "obr./min", and the "l." of "w l. 1990–1995"."""
    texts = ["", *(token.text for token in tokens), "", ""]
    for index, token in enumerate(tokens):
        previous, _, following, next_but_one = texts[index : index + 4]
        per = following if following.isalpha() else next_but_one
        if token.punctuation == "/" and (unit := find_unit(token.text)) and find_unit(per):
            yield token._replace(punctuation="")
            yield Token("za" if unit.kind == "money" else "na", token.span)
        elif token.text == "l" and token.is_dotted and following[:1].isdigit():
            years = {"w": "latach", "z": "lat", "od": "lat", "do": "lat"}.get(previous.lower())
            yield token._replace(text=years, is_dotted=False) if years else token
        else:
            yield token


def _is_in_sum(tokens: Sequence[Token], index: int) -> bool:
    """Whether an unbroken run of terms has a sure operator, or a word asks for a result."""
    for step in (-1, 1):
        for place in range(index + step, index + step * _REACH, step):
            text = tokens[place].text if 0 <= place < len(tokens) else "end"
            if text in _SIGNS_OF_A_SUM or text in ("równa", "równe"):
                return True
            if text in ("to", "daje") and step == 1 and place + 1 < len(tokens):
                return tokens[place + 1].text.isdigit() or tokens[place + 1].text == "jest"
            if len(text) > 1 and text.isalpha() and not find_unit(text):
                break
    nearby = [token.text.lower() for token in tokens[max(0, index - 5) : index]]
    following = tokens[index + 1].text if index + 1 < len(tokens) else ""
    is_last = bool(tokens[index].punctuation) or not following.isalpha()
    if nearby and (nearby[-1] in PREPOSITIONS or nearby[-1].startswith("godz")):
        return False
    is_bare = len(tokens) <= _REACH and all(not token.text.isalpha() for token in tokens)
    if is_bare and tokens[index].text == "-":
        return True
    return is_last and not listed("arithmetic_cue").isdisjoint(nearby)


def _is_factor(left: Token, tokens: Sequence[Token], index: int) -> bool:
    """Whether a bracket multiplies what touches it: 3(x + 4), (a + 1)(a − 1)."""
    right = tokens[index]
    touches = right.span[0] - left.span[1] == 1 + len(left.punctuation)
    is_term = left.punctuation == ")" or (left.text.isdigit() and not left.punctuation)
    following = tokens[index + 1].text if index + 1 < len(tokens) else ""
    return (
        touches and is_term and not right.hint and following in _SIGNS_OF_A_SUM | _OPERATORS.keys()
    )


def _add_operator(pieces: list[Token], tokens: Sequence[Token], index: int) -> None:
    token = tokens[index]
    left = pieces[-1].text if pieces else ""
    right = tokens[index + 1].text if index + 1 < len(tokens) else ""
    after = tokens[index + 2].text if index + 2 < len(tokens) else ""
    if token.text == "x":
        is_times = right[:1].isdigit() and (left[-1:].isdigit() or bool(find_unit(left)))
        is_times = is_times or (left.isdigit() and len(right) > 1 and right.isalpha())
        pieces.append(token._replace(text="×") if is_times and not token.punctuation else token)
    elif token.text in "*·" or _is_in_sum(tokens, index):
        pieces.append(token._replace(text=_OPERATORS[token.text]))
    elif token.text in "-–" and _is_range(left, right, after) and not pieces[-1].punctuation:
        pieces.append(token._replace(text=RANGE))
    elif token.text in ":/" and left.isdigit() and right.isdigit():
        pieces.append(token._replace(text="do" if _follows_score_cue(tokens, index) else "÷"))
    elif pieces:
        marks = pieces[-1].punctuation + token.prepunctuation + token.text + token.punctuation
        pieces[-1] = pieces[-1]._replace(punctuation=marks)


def _is_range(left: str, right: str, following: str = "") -> bool:
    """A range may count down only if it counts something: "70–66 mln"."""
    first, second = parse_number(left), parse_number(right)
    if first and second and first.is_natural and second.is_natural:
        is_counted = any(form.case == GEN and form.plural for form in analyse(following).noun)
        return (
            first.whole < second.whole
            or is_counted
            or bool(find_unit(following))
            or following == "p"
        )
    if parse_roman(left) and parse_roman(right):
        return True
    return (
        (left[-1:].isdigit() and right[-1:].isdigit() and left[0] != "0")
        or ":" in left
        or "." in left
    )


def _split(tokens: Sequence[Token], index: int) -> list[str]:
    text = tokens[index].text
    if _PRODUCT.fullmatch(text):
        *factors, last = text.split("x", text.count("x") - text.endswith("x"))
        return [*(piece for factor in factors for piece in (factor, "×")), *_unglue(last)]
    if text[:1].isdigit() or text[:1] == "-" or text[-1:].isdigit():
        terms = _TERM.findall(text)
        is_plain = all(len(term) == 1 or not term.isalpha() for term in terms)
        if (
            len(terms) > 1
            and is_plain
            and "".join(terms) == text
            and _is_in_sum(tokens, index)
            and (len(terms) > 2 or not find_unit(terms[1]))
        ):
            return [term if term == "x" else _OPERATORS.get(term, term) for term in terms]
    if (glued := _UNIT_AND_END.fullmatch(text)) and find_unit(glued[1]) and index:
        is_range = tokens[index + 1 : index + 2] and tokens[index + 1].text == glued[1]
        if is_range and _is_range(tokens[index - 1].text, glued[2]):
            return [RANGE, glued[2]]  # "2 kg-3 kg"
    if text[:-1].isdigit() and text[-1] == "x":
        return [text[:-1], "razy"]
    if index and _ends_range(tokens, index):
        return [RANGE, text[1:]]
    if (both := _BOTH_UNITS.fullmatch(text)) and find_unit(both[2]):
        return [both[1], RANGE, both[3], both[2]]
    number, slash, per = text.partition("/")
    if parse_number(number) and slash and (rate := find_unit(per)):
        return [number, "na", *rate.words(Form(ACC, rate.gender))]
    number, *unit = _unglue(text)
    match = _RANGE.fullmatch(number)
    if match and not parse_date(number) and not _is_postcode(tokens, index):
        following = tokens[index + 1].text if index + 1 < len(tokens) else ""
        is_score = number.replace("-", "").replace("–", "").isdigit() and len(number) <= 5
        if is_score and _follows_score_cue(tokens, index) and not following.islower():
            return [f"{match[1]}:{match[2]}"]
        # Years before our era count down.
        if _is_range(match[1], match[2], "".join(unit) or following) or following in (
            "r",
            "w",
            "p.n.e",
        ):
            return [match[1], RANGE, match[2], *unit]
    return [number, *unit]


def _ends_range(tokens: Sequence[Token], index: int) -> bool:
    """The "-200" of "150 -200 znaków"."""
    before, token = tokens[index - 1 : index + 1]
    is_open = before.text.isdigit() and not before.punctuation and not token.prepunctuation
    is_counted = index + 1 < len(tokens) and tokens[index + 1].text.isalpha()
    is_dashed = token.text[0] == "-" and token.text[1:].isdigit() and not token.punctuation
    return is_open and is_counted and is_dashed and _is_range(before.text, token.text[1:])


def _follows_score_cue(tokens: Sequence[Token], index: int) -> bool:
    return any(
        each.text.lower() in listed("score_cue") for each in tokens[max(0, index - 6) : index]
    )


def _unglue(text: str) -> list[str]:
    match = _GLUED.fullmatch(text)
    if match and (find_unit(match[2]) or match[2] in ("r", "w")):
        return [match[1], match[2]]
    return [text]


def _is_postcode(tokens: Sequence[Token], index: int) -> bool:
    if not _POSTCODE.fullmatch(tokens[index].text):
        return False
    following = tokens[index + 1].text if index + 1 < len(tokens) else ""
    is_cued = any(
        token.text.lower().startswith("kod") for token in tokens[max(0, index - 4) : index]
    )
    return is_cued or (following.istitle() and not find_unit(following))


def _without_first_units(tokens: list[Token]) -> list[Token]:
    """ "20 zł–30 zł" is said as "20–30 zł"."""
    for index in reversed(range(len(tokens) - 3)):
        low, unit, high, same = tokens[index : index + 4]
        if unit.punctuation not in ("-", "–") or unit.text != same.text or low.hint or high.hint:
            continue
        if find_unit(unit.text) and low.text[-1].isdigit() and _is_range(low.text, high.text):
            first = joined(low, unit._replace(punctuation=""), low.text)
            tokens[index : index + 2] = share(first, [low.text, RANGE])
    return tokens


def _put_currency_last(tokens: list[Token]) -> list[Token]:
    """ "$5 mln" is said as "5 mln $", so all three get one span."""
    for index in range(len(tokens) - 1):
        token = tokens[index]
        unit = None if token.text.islower() or token.text.istitle() else find_unit(token.text)
        if not unit or unit.kind != "money" or token.punctuation or token.hint:
            continue
        if not parse_number(tokens[index + 1].text) or tokens[index + 1].hint:
            continue
        earlier = tokens[index - 1] if index else None
        if (
            earlier
            and not earlier.punctuation
            and (earlier.text[-1:].isdigit() or _is_scale(earlier))
        ):
            continue
        end = index + 1
        if end + 1 < len(tokens) and not tokens[end].punctuation and _is_scale(tokens[end + 1]):
            end += 1
        if end + 1 < len(tokens) and tokens[end + 1].span == tokens[end].span:
            continue
        whole = tokens[end]._replace(
            span=(token.span[0], tokens[end].span[1]),
            prepunctuation=token.prepunctuation,
        )
        texts = [each.text for each in tokens[index + 1 : end + 1]]
        tokens[index : end + 1] = share(whole, [*texts, token.text])
    return tokens


def _is_scale(token: Token) -> bool:
    return token.text.startswith(("tys", "mln", "mld", "milion", "miliard")) and not token.hint
