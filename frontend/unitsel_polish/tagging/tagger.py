"""Tags the words of a sentence."""

from collections.abc import Sequence

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation import SpokenWord
from unitsel_polish.tagging.guesser import guess, look_up

_FUNCTION_CLASSES = frozenset(
    PartOfSpeech[name] for name in ("AUX", "PRON", "DET", "ADP", "CCONJ", "SCONJ", "PART")
)


def is_content(part_of_speech: PartOfSpeech) -> bool:
    return part_of_speech not in _FUNCTION_CLASSES


def tag(words: Sequence[SpokenWord]) -> list[PartOfSpeech]:
    # Capitals mark names only where some words lack them.
    capitals_tell = not all(word.is_capitalized for word in words[1:]) or len(words) <= 2
    tags: list[PartOfSpeech] = []
    for index, word in enumerate(words):
        found = word.part_of_speech or look_up(word.text)
        if found is None:
            if index and capitals_tell and word.is_capitalized and not word.prepunctuation:
                found = PartOfSpeech.PROPN
            else:
                found = guess(word.text)
            if found == PartOfSpeech.VERB and tags[-1:] == [PartOfSpeech.ADP]:
                found = PartOfSpeech.NOUN
        tags.append(found)
    return tags
