"""Works out the case and sex of a person from a name."""

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form
from unitsel_polish.morphology.forms import FEMININE, NOM, PERSONAL, parse_forms
from unitsel_polish.normalisation.sentence import Sentence
from unitsel_polish.resources import read_rows

_ENDINGS = {
    ending: parse_forms(forms)
    for forms, endings in read_rows("normalisation/name_endings.tsv")
    for ending in endings.split()
}
_MOST_NAMES = 3


def name_forms(sentence: Sentence, index: int) -> frozenset[Form]:
    analysis = sentence.analysis(index)
    known = frozenset(
        form for form in analysis.noun if not form.plural and form.gender in (PERSONAL, FEMININE)
    )
    if known and analysis.lemma:
        return known
    word = sentence.word(index)
    by_ending = next(
        (_ENDINGS[word[-size:]] for size in (4, 3, 2, 1) if word[-size:] in _ENDINGS),
        frozenset([Form(NOM, PERSONAL)]),
    )
    if analysis.classes == (PartOfSpeech.PROPN,):
        return by_ending & known or by_ending
    return by_ending


def full_name_forms(sentence: Sentence, index: int) -> frozenset[Form]:
    """The forms on which the names after a title agree, past other titles and initials."""
    forms: frozenset[Form] = frozenset()
    for place in range(index + 1, index + 1 + 2 * _MOST_NAMES):
        if not sentence.joins(place - 1):
            break
        text = sentence.text(place)
        if not forms and (sentence.tokens[place].is_dotted or text in ("dr", "mgr")):
            continue
        if not text[:1].isupper():
            break
        found = name_forms(sentence, place)
        if forms and found == {Form(NOM, PERSONAL)}:  # a woman's surname does not inflect
            found = frozenset(form for form in forms if form.gender == FEMININE)
        forms = forms & found or forms or found
    return forms
