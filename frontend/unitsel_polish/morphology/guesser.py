"""Guesses what an unknown word is from its ending."""

from typing import TypeVar

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology.declension import ADJECTIVE_FORMS
from unitsel_polish.morphology.forms import NOM, PERSONAL, Analysis, Form, parse_forms
from unitsel_polish.resources import read_rows

_SHORTEST_STEM = 2
_LONGEST_ENDING = 7
_Value = TypeVar("_Value")

_CLASSES = {
    ending: PartOfSpeech[name]
    for name, endings in read_rows("tagging/suffixes.tsv")
    for ending in endings.split()
}
_NOUNS = {
    ending: parse_forms(forms)
    for forms, endings in read_rows("morphology/noun_endings.tsv")
    for ending in endings.split()
}
_ADJECTIVES = ADJECTIVE_FORMS | {
    "i" + ending[1:]: forms for ending, forms in ADJECTIVE_FORMS.items() if ending[0] == "y"
}
_ADJECTIVES |= {ending: _ADJECTIVES[ending] | {Form(NOM, PERSONAL, True)} for ending in "iy"}


def guess(word: str) -> Analysis:
    part_of_speech = _by_ending(_CLASSES, word, _SHORTEST_STEM) or PartOfSpeech.NOUN
    noun = _by_ending(_NOUNS, word, 1) or _NOUNS["0"]
    if part_of_speech == PartOfSpeech.NOUN:
        return Analysis((part_of_speech,), noun, is_guessed=True)
    if part_of_speech == PartOfSpeech.ADJ:
        # Nouns end like the short adjective endings too: "balony", "cytryny".
        classes = (part_of_speech, PartOfSpeech.NOUN)
        noun = noun if word[-1] in "aey" else frozenset()
        return Analysis(classes[: 1 + bool(noun)], noun, adjective_forms(word), is_guessed=True)
    return Analysis((part_of_speech,), is_guessed=True)


def adjective_forms(word: str) -> frozenset[Form]:
    return _by_ending(_ADJECTIVES, word, 1) or frozenset()


def _by_ending(table: dict[str, _Value], word: str, shortest_stem: int) -> _Value | None:
    for length in range(min(_LONGEST_ENDING, len(word) - shortest_stem), 0, -1):
        if found := table.get(word[-length:]):
            return found
    return None
