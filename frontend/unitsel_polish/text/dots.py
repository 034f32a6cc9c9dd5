"""Tells the dot of an abbreviation, an initial or an ordinal from a full stop."""

import re
from functools import partial

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form, analyse, closed_class
from unitsel_polish.morphology.forms import LOC, NOM, PERSONAL
from unitsel_polish.text.abbreviation_table import MEANINGS
from unitsel_polish.text.tokens import Token, is_variable
from unitsel_polish.word_lists import word_list

LONGEST_OPENING = 12


def dot_ends_sentence(written: str, following: str, gap: str, earlier: list[Token]) -> bool:
    """Whether a dot that a token owns is the full stop as well."""
    previous = earlier[-1].text.lower() if earlier else ""
    if "quote" in _places(written.lower(), following, earlier) and gap[-1:] in ("„", '"', "«"):
        return False
    may_lead = (
        "name" in _places(written.lower(), following, earlier) and not previous[-1:].isdigit()
    )
    may_lead = may_lead or closed_class(previous) == PartOfSpeech.ADP
    ends = following[0].isupper() and written.lower() in _abbreviations("closing")
    ends = ends and not (may_lead and may_be_name(following))
    ends = ends and "capital" not in _places(written.lower(), following, earlier)
    # A title or a dash goes on with the sentence.
    ends = ends and not (written == "r" and gap in (". „", ". – ", ". — "))
    ends = ends and not (len(written) == 1 and written.isupper())  # an initial
    ends = ends and not _is_roman(following) and (written, following) != ("st", "C")
    ends = ends and ("\n" in gap or not _is_opening_date(earlier, written, following))
    return ends or (written.isdigit() and "\n" in gap and following[0].isupper())


def owns_dot(written: str, following: str, gap: str, earlier: list[Token]) -> bool:
    """Whether the dot after `written` belongs to it rather than to the sentence."""
    previous = earlier[-1].text.lower() if earlier else ""
    if is_variable(written):
        return False
    if len(written) == 1 and written.isupper():
        if (written in "IVXW" and previous[:1].isdigit()) or (written == "C" and previous == "st"):
            return following[:1].islower()
        if written in "IVX" and _is_numbered(previous):
            return following[:1].islower()
        return previous not in word_list("normalisation/words.tsv", "before_letter")
    lower = written.lower()
    is_acronym = written.isupper() and written.isalpha() and written not in ("NR", "TEL")
    if is_acronym and not previous.isdigit():
        is_shouted = following.isupper() and (not earlier or earlier[-1].text.isupper())
        if not is_shouted and not _is_roman(written):
            return False
    if lower in _abbreviations("before_number") and (
        following[:1].isdigit() or _is_roman(following)
    ):
        return True
    if (previous, lower) == ("r", "ż") or lower.endswith("-proc"):
        return not following[:1].isupper()
    if lower in ("ok", "por") and (following[:1].islower() or not earlier):
        return bool(following) and (written.islower() or not following[0].isupper())
    if lower in _abbreviations("also_words") and following[:1].isupper():
        return _precedes_name(lower, following, earlier)
    if (lower == "lit" and len(following) == 1) or (lower == "l" and previous in ("w", "z", "od")):
        return True
    if lower in _abbreviations("before_name") and _may_precede_name(lower, earlier):
        return bool(following) or not earlier
    if previous.isdigit() and lower in _abbreviations("unit"):
        return not following[:1].isupper()
    if lower in _abbreviations("leading") and not following and earlier:
        return lower not in _abbreviations("also_words")
    if lower in _abbreviations("leading") or lower in _abbreviations("closing"):
        return True
    if written.replace(" ", "").isdigit() or not written.strip("IVX"):
        is_decade = previous in ("lata", "lat", "latach", "i") and (
            _is_roman(following)
            or (previous != "i" and gap == ". „")
            or (
                previous != "i"
                and gap == ". "
                and written[-1] == "0"
                and _lacks_verb(earlier, following)
            )
        )
        is_listed = gap[1:2] in (",", "–", "-") or _is_ranked(previous, following)
        return following[:1].islower() or is_decade or is_listed
    is_after_name = len(earlier) > 0 and earlier[-1].text.istitle() and len(lower) == 1
    is_settled = any(lower in _abbreviations(kind) for kind in ("before_name", "before_number"))
    places = () if is_settled else _places(lower, following, earlier)
    if len(lower) == 1 and previous in word_list("normalisation/words.tsv", "before_letter"):
        return False
    is_quoted = gap[-1:] in ("„", '"', "«", "“")
    return (
        (gap == "." and following[:1].islower())
        or (lower in MEANINGS and not is_settled and following[:1].islower())
        or ("any" in places and (bool(following) or lower not in _abbreviations("also_words")))
        or (
            "name" in places
            and following[:1].isupper()
            and (is_after_name or may_be_name(following))
        )
        or ("lower" in places and written.islower() and not following)
        or ("quote" in places and is_quoted)
        or ("capital" in places and following[:1].isupper())
        or ("named" in places and bool(earlier) and earlier[-1].text.istitle() and gap[1:2] != " ")
        or ("quality" in places and following.lower().endswith(("ki", "kie", "kim", "kiego")))
        or ("inner" in places and (following[:1].isdigit() or gap[1:2] in (",", ":")))
        or ("number" in places and (following[:1].isdigit() or _is_roman(following)))
    )


def _places(abbreviation: str, following: str, earlier: list[Token]) -> set[str]:
    """Where its meanings apply, of those that the words so far allow."""
    if abbreviation not in MEANINGS:
        return set()
    words = [following.lower(), *(token.text.lower() for token in earlier[-LONGEST_OPENING:])]
    meanings = (each for each in MEANINGS[abbreviation] if each.is_cued(words))
    return {p for each in meanings for p in each.places if each.needs_dot or p in ("name", "named")}


def _is_ranked(previous: str, following: str) -> bool:
    """Whether a capitalised word is what the number before it ranks: "na 5. Zlocie"."""
    if previous in _abbreviations("before_result") or _is_numbered(previous):
        return False
    analysis = analyse(following.lower())
    is_locative = {form.case for form in analysis.noun} == {LOC} and not analysis.is_guessed
    is_listed = following.lower().startswith(tuple(_abbreviations("after_ordinal")))
    return is_locative or (is_listed and PartOfSpeech.VERB not in analysis.classes)


def _is_numbered(word: str) -> bool:
    """Whether a Roman numeral may follow: a monarch, or a part of a book."""
    lists = partial(word_list, "normalisation/words.tsv")
    return word in lists("monarch") or analyse(word).lemma in lists("ranked_by_next")


def may_be_name(written: str) -> bool:
    analysis = analyse(written)
    is_person = any(form.gender == PERSONAL and not form.plural for form in analysis.noun)
    is_person = is_person or bool(analysis.adjective and re.search("[scz]k[iaą]", written))
    return analysis.is_guessed or is_person or analysis.classes == (PartOfSpeech.PROPN,)


def _precedes_name(abbreviation: str, following: str, earlier: list[Token]) -> bool:
    """Tells "gen. Maczek" from "nowy gen. Badania…"."""
    previous = earlier[-1].text.lower() if earlier and not earlier[-1].punctuation else ""
    after = analyse(following)
    if after.classes == (PartOfSpeech.PROPN,) and abbreviation != "ul":
        return True
    if Form() in analyse(previous).adjective or closed_class(following.lower()):
        return not previous
    if closed_class(previous) in (PartOfSpeech.DET, PartOfSpeech.NUM):
        return False  # "jeden gen."
    is_placed = not previous or (closed_class(previous) and abbreviation in ("ul", "gen"))
    is_placed = is_placed and PartOfSpeech.VERB not in after.classes
    return bool(is_placed or may_be_name(following) or after.adjective or previous in MEANINGS)


def _may_precede_name(abbreviation: str, earlier: list[Token]) -> bool:
    """Tells "Szkoła im. Reja" from "Daj to im. Reszta…"."""
    if not earlier or earlier[-1].punctuation:
        return True
    previous = earlier[-1].text
    if abbreviation == "im":
        is_named = previous[-1:].isdigit() or (len(earlier) > 1 and previous[:1].isupper())
        return is_named or previous.lower() in _abbreviations("institution")
    if abbreviation == "lit":
        return previous.isdigit()
    return previous.lower() in word_list("tagging/closed_classes.tsv", "ADP")


def _abbreviations(kind: str) -> frozenset[str]:
    return word_list("text/abbreviations.tsv", kind)


def _is_roman(written: str) -> bool:
    return len(written) > 1 and not written.strip("IVX")


def _is_opening_date(earlier: list[Token], written: str, following: str) -> bool:
    """Whether a sentence has reached "…w maju 1492 r." without a verb, so a capital is a name."""
    return written in _abbreviations("of_date") and (
        _lacks_verb(earlier, following) or _awaits_noun(earlier, following)
    )


def _awaits_noun(earlier: list[Token], following: str) -> bool:
    """Whether a date parts an adjective from its noun: "na zajętym w 2014 r. Krymie"."""
    words = [token.text.lower() for token in earlier[-LONGEST_OPENING:]]
    prepositions = word_list("tagging/closed_classes.tsv", "ADP")
    place = next((at for at in range(len(words) - 1, 1, -1) if words[at] in prepositions), None)
    if place is None or len(words) - place > 4 or closed_class(following.lower()):
        return False
    before, adjective = analyse(words[place - 2]), analyse(words[place - 1])
    if not adjective.adjective or (
        adjective.noun
        and not adjective.is_guessed
        and not words[place - 1].endswith(("ym", "ej", "ego", "ą"))
    ):
        return False
    if words[place - 2] in prepositions:
        return True
    cases = {form.case for form in adjective.adjective & analyse(following).noun}
    return bool(cases) and NOM not in cases and not before.noun & adjective.adjective


def _lacks_verb(earlier: list[Token], following: str) -> bool:
    if not 0 < len(earlier) <= LONGEST_OPENING:
        return False
    verbs = (PartOfSpeech.VERB, PartOfSpeech.AUX)
    return not closed_class(following.lower()) and not any(
        each in verbs for token in earlier for each in analyse(token.text.lower()).classes[:1]
    )
