"""Mends what spans tokens: broken words, a currency before its number, unwritten factors."""

from collections.abc import Callable, Sequence

from unitsel_polish.morphology import analyse
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.lists import listed
from unitsel_polish.normalisation.context.sentence import REACH, Sentence
from unitsel_polish.normalisation.numbers.units import find_unit
from unitsel_polish.text import Token

_SHORTEST_SPACED = 4  # letters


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


def with_currency_last(tokens: list[Token]) -> list[Token]:
    """ "$5 mln" is said as "5 mln $", so all three get one span."""
    for index, token in enumerate(tokens[:-1]):
        unit = None if token.text.islower() or token.text.istitle() else find_unit(token.text)
        if not unit or unit.kind != "money":
            continue
        start = max(0, index - 1)
        context = Context(Sentence(tokens[start : index + 4]), index - start)
        end = index + (3 if context.has("+1=:joins", "+2=@scale") else 2)
        amount = tokens[index:end]
        if context.has("currency_first") and not any(each.hint for each in amount):
            texts = [each.text for each in (*amount[1:], token)]
            tokens[index:end] = share(joined(token, amount[-1], ""), texts)
    return tokens


def with_factors(tokens: list[Token]) -> list[Token]:
    """A bracket multiplies what touches it: 3(x + 4), (a + 1)(a − 1)."""
    sentence, found = Sentence(tokens), []
    for index, token in enumerate(tokens):
        if (
            token.prepunctuation == "("
            and not token.hint
            and Context(sentence, index).has("factor")
        ):
            found.append(Token("×", token.span))
        found.append(token)
    return found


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
            if letters >= _SHORTEST_SPACED and not any(
                token.text.lower() in listed("spelling_cue") for token in tokens
            ):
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
    return is_close and right.text.islower() and right.text not in listed("conjunction")


def _is_spaced(left: Token, right: Token) -> bool:
    return len(right.text) == 1 and not left.punctuation and right.span[0] - left.span[1] == 1
