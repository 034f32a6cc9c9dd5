"""Tags the words of a sentence."""

from collections.abc import Sequence

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Analysis, closed_class, current_analyser
from unitsel_polish.normalisation import SpokenWord

_FUNCTION_CLASSES = frozenset(
    PartOfSpeech[name] for name in ("AUX", "PRON", "DET", "ADP", "CCONJ", "SCONJ", "PART")
)
_NOUN, _NAME, _VERB = PartOfSpeech.NOUN, PartOfSpeech.PROPN, PartOfSpeech.VERB
_ADJECTIVE, _PREPOSITION = PartOfSpeech.ADJ, PartOfSpeech.ADP
_NOTHING = Analysis()


def is_content(part_of_speech: PartOfSpeech) -> bool:
    return part_of_speech not in _FUNCTION_CLASSES


def tag(words: Sequence[SpokenWord]) -> list[PartOfSpeech]:
    # Capitals mark names only where some words lack them.
    capitals_tell = not all(word.is_capitalized for word in words[1:]) or len(words) <= 2
    analyse = current_analyser()
    analyses = [
        Analysis((word.part_of_speech,))
        if word.part_of_speech
        else analyse(word.text.capitalize() if word.is_capitalized else word.text)
        for word in words
    ]
    tags: list[PartOfSpeech] = []
    for index, (word, analysis) in enumerate(zip(words, analyses, strict=True)):
        joins_left = index > 0 and not words[index - 1].punctuation
        previous = tags[-1] if joins_left else None
        joins_right = index + 1 < len(words) and not word.punctuation
        following = analyses[index + 1] if joins_right else _NOTHING
        if word.part_of_speech:
            found = word.part_of_speech
        elif closed := closed_class(word.text):
            found = _closed(word.text, closed, previous, following)
        else:
            found = _open(analysis, previous, analyses[index - 1], following)
            if word.is_capitalized and capitals_tell:
                if index and not word.prepunctuation:
                    found = found if _is_adjective_in_name(word.text, analysis, found) else _NAME
                elif found == _NOUN and analysis.is_guessed and joins_right:
                    found = _NAME if words[index + 1].is_capitalized else found
        tags.append(found)
    for index, word in enumerate(words):
        if word.text == "je" and not _has_other_verb(words, tags, index):
            tags[index] = _VERB
    return tags


def _has_other_verb(words: Sequence[SpokenWord], tags: list[PartOfSpeech], index: int) -> bool:
    """In the clause of "je", which is then a pronoun."""
    if index == 0 or words[index - 1].text == "nie" or words[index - 1].punctuation:
        return False
    for step in (-1, 1):
        place = index + step
        while 0 <= place < len(words) and not words[min(place, place - step)].punctuation:
            if tags[place] in (_VERB, PartOfSpeech.AUX):
                return True
            if tags[place] in (PartOfSpeech.CCONJ, PartOfSpeech.SCONJ) or abs(place - index) > 12:
                break
            place += step
    return False


def _closed(
    word: str, usual: PartOfSpeech, previous: PartOfSpeech | None, following: Analysis
) -> PartOfSpeech:
    if word in ("tego", "tym", "temu") and not (following.noun or following.adjective):
        return _PREPOSITION if word == "temu" and previous == _NOUN else PartOfSpeech.PRON
    if word == "to" and previous in (_NOUN, _NAME):
        return PartOfSpeech.AUX
    return usual


def _open(
    analysis: Analysis, previous: PartOfSpeech | None, before: Analysis, following: Analysis
) -> PartOfSpeech:
    classes = analysis.classes or (PartOfSpeech.X,)
    if analysis.is_guessed:
        return _NOUN if classes[0] == _VERB and previous == _PREPOSITION else classes[0]
    if len(classes) == 1:
        return classes[0]
    if _ADJECTIVE in classes and (
        analysis.adjective & following.noun
        or (previous in (_NOUN, _NAME) and analysis.adjective & before.noun)
        or previous == PartOfSpeech.AUX
    ):
        return _ADJECTIVE
    if _NOUN in classes and (
        previous in (_PREPOSITION, _VERB, PartOfSpeech.NUM)
        or (previous and analysis.noun & before.adjective)
    ):
        return _NOUN
    return classes[0]


def _is_adjective_in_name(word: str, analysis: Analysis, found: PartOfSpeech) -> bool:
    """ "Zjednoczonych" is one; a guess needs an ending that names seldom have."""
    return found == _ADJECTIVE and (not analysis.is_guessed or word.endswith(("ej", "ch", "ym")))
