"""Classifies each token, chooses the form that agrees with the sentence, and verbalises it."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import pairwise

from unitsel.language import LETTER_READING, Hint
from unitsel_polish import text
from unitsel_polish.normalisation.agreement.choice import Score, best, scores
from unitsel_polish.normalisation.classes import classify, is_ordinary
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.sentence import RANGE, Sentence
from unitsel_polish.normalisation.cutting.dots import read_dot
from unitsel_polish.normalisation.cutting.pieces import cut
from unitsel_polish.normalisation.hints import read_hinted
from unitsel_polish.normalisation.numbers.signs import with_named_brackets
from unitsel_polish.normalisation.reading import Candidate, SpokenWord, lower, only, say_word
from unitsel_polish.normalisation.words.parts import read_by_parts
from unitsel_polish.normalisation.words.primer import read_letters_as
from unitsel_polish.text import Skipped, Token

Overrides = Callable[[str], bool]


def sentences(
    written: str, skipped: Skipped, hints: Sequence[Hint] = (), score: Score = scores
) -> Iterator[list[Token]]:
    """Yield each sentence's tokens."""
    return text.sentences(written, skipped, partial(read_dot, score=score), hints)


def normalise(
    tokens: Sequence[Token],
    overrides: Overrides,
    skipped: Skipped | None = None,
    score: Score = scores,
) -> list[SpokenWord]:
    """The spoken words of a sentence. A token that `overrides` accepts is left as written."""
    skipped = Skipped() if skipped is None else skipped
    sentence = Sentence(cut(tokens, overrides))
    words: list[SpokenWord] = []
    index = 0
    while index < len(sentence.tokens):
        token = sentence.tokens[index]
        if not token.hint and (plain := _plain_word(token.text)):
            words.append(say_word(token, plain))
            index += 1
            continue
        context = Context(sentence, index)
        chosen = best(context, _candidates(context, overrides, skipped, score), score)
        words += chosen.verbalise()
        index += chosen.length
        sentence.chosen[index - 1] = chosen
    has_brackets = any("(" in token.prepunctuation for token in tokens)
    return _merge_overlaps(with_named_brackets(words) if has_brackets else words)


@lru_cache(maxsize=20_000)
def _plain_word(written: str) -> str:
    """The spoken form of a token that is in no class, which most are; else nothing."""
    return lower(written) if is_ordinary(written) else ""


def _candidates(
    context: Context, overrides: Overrides, skipped: Skipped, score: Score
) -> Sequence[Candidate]:
    token = context.token
    if token.hint and token.hint.kind == LETTER_READING:
        return only(read_letters_as(context, token.hint.value))
    if token.hint:

        def read(written: str, lead: list[Token]) -> list[SpokenWord]:
            inner = [each for tokens in sentences(written, skipped) for each in tokens]
            return normalise(lead + inner, overrides, skipped)

        return only(read_hinted(context, token.hint, read))
    if token.text == RANGE:
        return only([])
    if overrides(token.text):
        return only([say_word(token, lower(token.text))])
    return classify(context, score) or only(read_by_parts(token, overrides))


def _merge_overlaps(words: list[SpokenWord]) -> list[SpokenWord]:
    """Where a class joined tokens that other words also came from, all share the one span."""
    if all(a.span[1] <= b.span[0] or a.span == b.span for a, b in pairwise(words)):
        return words
    runs: list[tuple[int, int, int]] = []
    for index, word in enumerate(words):
        first, (start, end) = index, word.span
        while runs and start < runs[-1][2]:
            first, earlier_start, earlier_end = runs.pop()
            start, end = min(start, earlier_start), max(end, earlier_end)
        runs.append((first, start, end))
    stops = [first for first, _, _ in runs[1:]] + [len(words)]
    return [
        word._replace(span=(start, end))
        for (first, start, end), stop in zip(runs, stops, strict=True)
        for word in words[first:stop]
    ]
