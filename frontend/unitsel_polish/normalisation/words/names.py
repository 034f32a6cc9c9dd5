"""Works out the case and sex of a person from a name, or from a verb."""

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form
from unitsel_polish.morphology.forms import FEMININE, NEUTER, NOM, PERSONAL, parse_forms
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.government import government
from unitsel_polish.normalisation.context.heads import pick
from unitsel_polish.normalisation.context.sentence import Sentence
from unitsel_polish.resources import read_rows

_ENDINGS = {
    ending: parse_forms(forms)
    for forms, endings in read_rows("normalisation/name_endings.tsv")
    for ending in endings.split()
}
_MOST_NAMES = 3
_SUBJECTS = {
    ("ła", "łam", "łaś", "ona"): Form(NOM, FEMININE),
    ("li", "liśmy", "liście", "oni", "teśmy", "teście"): Form(NOM, PERSONAL, True),
    ("ły", "łyśmy", "łyście", "one"): Form(NOM, FEMININE, True),
    ("ło", "ono"): Form(NOM, NEUTER),
    ("ł", "łem", "łeś"): Form(),
}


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


def ruler_form(sentence: Sentence, index: int) -> Form | None:
    forms, first = name_forms(sentence, index), index
    while (
        index - first <= _MOST_NAMES and sentence.joins(first - 1) and sentence.is_name(first - 1)
    ):
        first -= 1
    men = [form for form in forms if form.gender == PERSONAL]
    return pick(men or forms, government(sentence, first).cases)


def subject_form(context: Context) -> Form | None:
    """That of the subject of the verb before a token, as the verb or the word before it shows."""
    if context.verb is None:
        return None
    verb, subject = context.sentence.word(context.verb), context.sentence.before(context.verb)
    for endings, form in _SUBJECTS.items():
        if verb.endswith(endings) or subject in endings:
            return form
    forms = context.sentence.analysis(context.verb - 1).noun if subject else ()
    if verb == "są":
        is_personal = Form(NOM, PERSONAL, True) in forms
        return Form(NOM, PERSONAL if is_personal else FEMININE, True)
    is_feminine = subject.endswith("a") and subject not in ("a", "ja")
    return Form(NOM, FEMININE) if is_feminine and Form(NOM, PERSONAL) not in forms else Form()
