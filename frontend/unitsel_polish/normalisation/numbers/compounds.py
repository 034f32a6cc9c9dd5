"""Reads digits joined to letters: "7-letni", "30-go", "2-ka", "3a"."""

import re
from collections.abc import Iterator

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form, inflect_adjective
from unitsel_polish.morphology.declension import decline_feminine
from unitsel_polish.morphology.forms import CASES, FEMININE, GEN, MASCULINE, NEUTER
from unitsel_polish.normalisation.agreement import pick, singular
from unitsel_polish.normalisation.government import PREPOSITIONS, place_cases
from unitsel_polish.normalisation.numbers.numerals import cardinal, number_noun, ordinal, prefix
from unitsel_polish.normalisation.numbers.ordinals import form_before_noun
from unitsel_polish.normalisation.reading import Reading, say
from unitsel_polish.normalisation.sentence import Sentence, governing, listed, listed_stems
from unitsel_polish.normalisation.words.letters import spell

_SUFFIXED = re.compile(r"([0-9]{1,6})(,5)?(?:-([0-9]{1,6}))?(['-]?)([^\W\d_]+(?:-[^\W\d_]+)?)")
_LONGEST_ENDING = 5
_GENDERS = (MASCULINE, FEMININE, NEUTER)


def read_suffixed(sentence: Sentence, index: int) -> Reading | None:
    token = sentence.tokens[index]
    # The first half of "2- i 3-letnie".
    if (
        token.punctuation[:1] == "-"
        and token.text.isdigit()
        and len(token.text) < 4
        and (sentence.word(index + 1) in governing("conjunction") or token.punctuation == "-,")
    ):
        unhyphenated = token._replace(punctuation=token.punctuation[1:])
        return Reading(say(unhyphenated, [prefix(int(token.text))], PartOfSpeech.ADJ))
    noun = sentence.after(sentence.list_end(index))
    if noun.startswith(listed_stems("after_prefix")) and 0 < (sentence.natural(index) or 0) < 1000:
        return Reading(say(token, [prefix(int(token.text))], PartOfSpeech.ADJ))  # "dla 3 latka"
    match = _SUFFIXED.fullmatch(sentence.word(index))
    if not match:
        return None
    digits, half, second, hyphen, suffix = match.groups()
    value = int(digits)
    if len(suffix) == 1 and not hyphen:
        if sentence.analysis(index - 1).lemma == "klasa":
            form = pick(
                singular(sentence.analysis(index - 1).noun), place_cases(sentence, index - 1)
            )
        elif (
            sentence.before(index) in PREPOSITIONS
            and value < 9
            and suffix in "abcdef"
            and sentence.has_stem(index, "class_cue")
        ):
            form = Form(place_cases(sentence, index)[0], FEMININE)
        else:
            return None
        return Reading(say(token, ordinal(value, form or Form()) + spell(suffix)))
    if len(suffix) <= _LONGEST_ENDING and not half and not second and token.text[-1].islower():
        for words in _inflections(value):
            if words[-1].endswith(suffix):
                if sentence.forms.get(index - 1) is None:
                    sentence.forms[index] = Form(plural=suffix.endswith(("ch", "te")))
                return Reading(say(token, words))
    if suffix == "proc":
        suffix = inflect_adjective("procentowy", form_before_noun(sentence, index) or Form())
    stems = tuple(listed("compound_stem"))
    suffix = suffix.replace("-", "")
    if len(suffix) < 4 or not (hyphen or any(stem in suffix for stem in stems)):
        return None
    first = prefix(value)
    if half:
        first = {0: "pół", 1: "półtora"}.get(value, first + "ipół")
    earlier = [first] if second else []
    first = prefix(int(second)) if second else first
    for size in (4, 3, 2, 1):
        if first.endswith(suffix[:size]) and suffix[size:].startswith(stems):
            suffix = suffix[size:]
            break
    return Reading(say(token, [*earlier, first + suffix]))


def _inflections(value: int) -> Iterator[list[str]]:
    """All that a number with a written ending may stand for, the likeliest first."""
    for plural in (False, True):
        for gender in _GENDERS:
            for case in CASES:
                yield ordinal(value, Form(case, gender, plural))
    for case in (GEN, *CASES):
        yield cardinal(value, case)
    yield [prefix(value)]
    if noun := number_noun(value):
        yield from ([form] for form in decline_feminine(noun))
