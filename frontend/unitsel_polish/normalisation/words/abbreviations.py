"""Expands abbreviations, in the form that the sentence needs."""

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form, analyse, decline, gender_of, inflect_adjective
from unitsel_polish.morphology.forms import ACC, FEMININE, GEN, INST, LOC, NOM, PERSONAL
from unitsel_polish.normalisation.agreement import head_after, pick
from unitsel_polish.normalisation.government import government, place_cases
from unitsel_polish.normalisation.numbers.units import MeasureUnit, find_unit
from unitsel_polish.normalisation.reading import Reading, say
from unitsel_polish.normalisation.sentence import RANGE, REACH, Sentence, listed
from unitsel_polish.normalisation.words.names import full_name_forms
from unitsel_polish.text.abbreviation_table import MEANINGS, Meaning

_QUALITIES = ((PartOfSpeech.ADJ,), (PartOfSpeech.ADV,))
_TITLES = {each.spoken for own in MEANINGS.values() for each in own if each.kind == "title"}


def is_abbreviation(word: str) -> bool:
    return word in MEANINGS


def noun_after_ordinal(sentence: Sentence, index: int) -> str | None:
    """The noun that "r.", "w." or "kl." after a number stands for."""
    word = sentence.after(index)
    if word not in listed("after_ordinal"):
        unit = find_unit(word) if sentence.tokens[index].is_dotted else None
        return unit.lemma if unit and unit.kind in ("time", "distance") else None
    is_roman = sentence.text(index).isalpha()
    if (
        not sentence.tokens[index + 1].is_dotted
        and word != "r"
        and not (word == "w" and is_roman and not sentence.joins(index + 1))
    ):
        return None
    if word == "w" and not is_roman and (sentence.natural(index) or 0) > 21:
        return None
    meanings = (each for each in MEANINGS[word] if each.kind in ("noun", "unit"))
    cued = next((each for each in meanings if _fits_number(sentence, index + 1, each)), None)
    return cued.spoken if cued and cued.kind == "noun" else None


def abbreviated_unit(sentence: Sentence, index: int) -> MeasureUnit | None:
    """The unit that the sentence shows an abbreviation to be: "dostaniesz 2 p."."""
    meanings = (each for each in MEANINGS.get(sentence.text(index), ()) if each.kind == "unit")
    cued = next((each for each in meanings if _fits_number(sentence, index, each)), None)
    return find_unit(cued.spoken) if cued else None


def _fits_number(sentence: Sentence, index: int, meaning: Meaning) -> bool:
    is_placed = meaning.kind == "noun" or any(_is_at(sentence, index, p) for p in meaning.places)
    return is_placed and _is_cued(sentence, index, meaning)


def _is_cued(sentence: Sentence, index: int, meaning: Meaning) -> bool:
    words = sentence.words
    return meaning.is_cued(words[max(0, index - REACH) : index] + words[index + 1 : index + REACH])


def read_abbreviation(sentence: Sentence, index: int) -> Reading | None:
    token = sentence.tokens[index]
    if index in sentence.lemmas:
        form = sentence.forms[index]
        word = decline(sentence.lemmas[index], form.case, form.plural)
        return Reading(say(token, [word], PartOfSpeech.NOUN))
    for entry in MEANINGS.get(sentence.word(index), ()):
        if entry.kind != "unit" and _applies(sentence, index, entry):
            *fixed, last = entry.spoken.split()
            if entry.kind == "title":
                last = _title(sentence, index, last)
            elif entry.kind in ("noun", "label"):
                last = _noun(sentence, index, last, entry.kind == "label")
            elif entry.kind == "direction":
                fixed, last = [], _direction(sentence, index, fixed[0], last)
                token = token._replace(punctuation=token.punctuation.strip("-–"))
            elif entry.kind != "fixed":
                last = inflect_adjective(last, _adjective_form(sentence, index, entry.kind))
            words = say(token, [*fixed, last])
            return Reading([word._replace(is_capitalized=False) for word in words])
    return None


def _applies(sentence: Sentence, index: int, entry: Meaning) -> bool:
    token = sentence.tokens[index]
    if entry.needs_dot and not token.is_dotted:
        return False
    if token.text.isupper() and not sentence.is_shouted and "." not in token.text:
        # An initial or an acronym, unless it opens the sentence: "R. 1830", "NR 5".
        if "number" not in entry.places and token.text not in ("NR", "TEL"):
            return False
        if index and len(token.text) == 1:
            return False
    is_placed = any(_is_at(sentence, index, place) for place in entry.places)
    return is_placed and _is_cued(sentence, index, entry)


def _is_at(sentence: Sentence, index: int, place: str) -> bool:
    """The places are described in abbreviations.tsv."""
    token, rest = sentence.tokens[index], sentence.tokens[index + 1 : index + 2]
    following = sentence.text(index + 1) if sentence.joins(index) else ""
    classes = sentence.analysis(index + 1).classes[:1] if following else ()
    match place:
        case "name":
            is_initial = len(token.text) == 1 and token.text.isupper()
            is_named = following[:1].isupper() or following in MEANINGS
            return is_named and not is_initial and (token.is_dotted or token.text != "Ul")
        case "inner":
            return bool(rest) and not rest[0].text[0].isupper()
        case "capital":
            return following[:1].isupper()
        case "quote":
            return bool(rest) and rest[0].prepunctuation[-1:] in ("„", '"', "«", "“")
        case "letter":
            return len(following) == 1
        case "quality":
            return bool(following) and analyse(following.lower()).classes[:1] in _QUALITIES
        case "noun":
            return bool(classes) or following in MEANINGS
        case "rank":
            return _is_title(following) or any(following.startswith(s[:-1]) for s in _TITLES)
        case "number":
            return following[:1].isdigit() or (bool(following) and sentence.is_numeric(index + 1))
        case "counted":
            return sentence.is_numeric(index - 1)
        case "bracketed":
            return (
                ")" in token.punctuation
                and sentence.is_numeric(index - 1)
                and any(
                    "(" in each.prepunctuation
                    for each in sentence.tokens[max(0, index - 3) : index]
                )
            )
        case "aside":
            is_second = sentence.before(index) == "z"
            return "(" in sentence.tokens[index - is_second].prepunctuation
        case "named":
            return sentence.text(index - 1).istitle()
        case "after_w":
            return sentence.before(index) == "w"
        case "lower":
            return token.text.islower()
        case "age":
            return sentence.word(index - 1) == "r"
        case "year":
            return index > 0
        case "ordinal":
            return token.text == "r" and token.is_dotted and index > 0
    return place == "any"


def _noun(sentence: Sentence, index: int, lemma: str, is_label: bool) -> str:
    governed = government(sentence, index)
    cases = place_cases(sentence, index, lemma in listed("time_noun"))
    gender, earlier = gender_of(lemma), index - 3 - (index - 2 in sentence.lemmas)
    if lemma in ("godzina", "rok") and governed.preposition in ("na", "za"):
        cases = (ACC,)
    if governed.is_after_noun:
        is_apposed = is_label or index - 1 in sentence.lemmas or sentence.is_name(index - 1)
        is_task = lemma in listed("before_slash") and sentence.before(index - 1) in ("w", "na")
        is_apposed = is_apposed or is_task  # "zrób w zeszycie zad. 3"
        cases = (NOM,) if is_apposed or lemma in ("strona", "spółka") else (GEN, *cases)
    elif not governed.preposition and is_label:
        cases = (NOM,)
    elif not governed.preposition and sentence.is_numeric(index - 1):
        cases = (GEN,) if lemma == "rok" else (NOM,)
    elif lemma == "język" and sentence.before(index).startswith(("uczy", "uczę", "uczą")):
        cases = (GEN,)
    elif sentence.before(index) in ("zob", "por"):
        cases = (ACC,)
    elif sentence.before(index) in ("i", "oraz", "lub") and earlier in sentence.lemmas:
        cases = (sentence.forms[earlier].case,)  # "na rys. 3 i tab. 2"
    if is_label and governed.preposition == "z" and not sentence.has_stem(index, "origin_cue"):
        cases = (INST,)  # "zawodnik z nr 7"
    if index - 1 in sentence.forms and sentence.word(index - 1) == "ub":
        cases = (sentence.forms[index - 1].case,)
    # "Na ul. Długą", "ul. Długiej": an adjective after it shows the case.
    following = sentence.analysis(index + 1).adjective if sentence.joins(index) else ()
    agreeing = [form for form in following if form.gender == gender and not form.plural]
    shown = pick(agreeing, cases, only=sentence.word(index + 1).endswith(("a", "ego")))
    form = Form(shown.case if shown else cases[0], gender)
    are_hours = (lemma, governed.preposition) == ("godzina", "w") and (
        sentence.after(index) in ("od", "między") or Form(LOC, gender, True) in following
    )
    if are_hours or (sentence.after(index + 1) == RANGE and lemma in ("godzina", "strona")):
        form = form._replace(plural=True)
    sentence.forms[index], sentence.lemmas[index] = form, lemma
    return decline(lemma, form.case, form.plural)


def _direction(sentence: Sentence, index: int, adjective: str, noun: str) -> str:
    if _is_direction(sentence.word(index + 1)) and sentence.tokens[index].punctuation in "-–":
        form, is_noun = _direction_form(sentence, index, index + 1)
        return inflect_adjective(adjective, form) if is_noun else adjective[:-1] + "o"
    first = index - _is_direction(sentence.word(index - 1))
    form, is_noun = _direction_form(sentence, first, index)
    return decline(noun, form.case) if is_noun else inflect_adjective(adjective, form)


def _direction_form(sentence: Sentence, first: int, last: int) -> tuple[Form, bool]:
    """Of the compass point that these tokens make, and whether it is a noun."""
    if government(sentence, first).is_after_noun and (forms := sentence.analysis(first - 1).noun):
        return pick(forms, place_cases(sentence, first - 1)) or Form(), False
    cases = place_cases(sentence, first)
    if form := pick(head_after(sentence, last).forms, cases, only=True):
        return form, False
    return Form(ACC if sentence.after(last) == "od" and ACC in cases else cases[0]), True


def _is_direction(word: str) -> bool:
    return any(entry.kind == "direction" for entry in MEANINGS.get(word, ()))


def _title(sentence: Sentence, index: int, lemma: str) -> str:
    first = index
    while index - first < 4 and sentence.joins(first - 1) and _is_title(sentence.word(first - 1)):
        first -= 1
    governed = government(sentence, first)
    is_owner = governed.is_after_noun or sentence.word(first - 1) in ("im", "pw")
    cases = (GEN, *governed.cases) if is_owner else governed.cases
    forms = full_name_forms(sentence, index)
    is_dotted_man = sentence.word(index) in ("dr", "mgr") and sentence.tokens[index].is_dotted
    men = [form for form in forms if form.gender == PERSONAL]
    form = pick(men if is_dotted_man and men else forms, cases) or Form(cases[0], PERSONAL)
    if form.case == NOM and form.gender == PERSONAL and governed.preposition:
        form = Form(cases[0], FEMININE)  # "u dr Nowak"
    if lemma == "pan" and form.gender == FEMININE:
        return decline("pani", form.case)
    sentence.forms[index] = form
    if lemma.endswith("y"):
        return inflect_adjective(lemma, form)
    is_uninflected = form.gender == FEMININE and lemma not in ("ksiądz", "ojciec", "siostra")
    return lemma if is_uninflected else decline(lemma, form.case)


def _is_title(word: str) -> bool:
    return word == "hab" or any(entry.kind == "title" for entry in MEANINGS.get(word, ()))


def _adjective_form(sentence: Sentence, index: int, kind: str) -> Form:
    if kind == "participle" or sentence.analysis(index - 1).lemma == "język":
        if sentence.before(index) in ("dr", "prof"):
            form = sentence.forms.get(index - 1, Form())
            return form if form.gender != FEMININE else Form(NOM, FEMININE)
        if sentence.joins(index - 1) and (forms := sentence.analysis(index - 1).noun):
            return pick(forms, place_cases(sentence, index - 1)) or Form()
        is_woman = any(
            sentence.text(each).istitle() and sentence.word(each).endswith("a")
            for each in (index - 2, index - 1)
        )
        return Form(NOM, FEMININE) if is_woman else Form()
    governed = government(sentence, index)
    cases = (GEN, *governed.cases) if governed.is_after_noun else place_cases(sentence, index)
    if sentence.after(index) == "r":
        form = Form(LOC if governed.preposition == "w" else GEN)
    elif kind == "language" and governed.preposition in ("", "z"):
        form = Form(GEN if governed.preposition else NOM)
    else:
        form = pick(head_after(sentence, index).forms, cases) or Form(cases[0])
    sentence.forms[index] = form
    return form
