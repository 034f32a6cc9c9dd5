"""Chooses how each clause ends. A clause here is the words between two punctuation marks."""

from collections.abc import Sequence

from unitsel.utterance import PartOfSpeech, Tone
from unitsel_polish.draft import WordDraft
from unitsel_polish.word_lists import word_list

Clause = Sequence[WordDraft]

_DASHES = ("—", "–", "-")
_FILE = "prosody/questions.tsv"
_WH_WORDS = word_list(_FILE, "wh_word")
_RELATIVE = word_list(_FILE, "relative")
_POLAR = word_list(_FILE, "polar")
_ALTERNATIVE = word_list(_FILE, "alternative")
_LEAD_INS = word_list(_FILE, "lead_in")
_TAGS = word_list(_FILE, "tag")
_EMBEDDING = word_list(_FILE, "embedding")
_REQUESTS = word_list(_FILE, "request")
_IDIOMS = word_list(_FILE, "polar_idiom")


def clause_tones(clauses: Sequence[Clause]) -> list[Tone]:
    tones: list[Tone] = []
    start = 0  # the first clause of the statement or question under way
    for index, clause in enumerate(clauses):
        marks = clause[-1].punctuation
        is_last = index == len(clauses) - 1
        if "?" in marks:
            if index > start and _spoken(clause) in _TAGS:
                tones[-1] = Tone.STATEMENT
                tone = Tone.YES_NO_QUESTION
            else:
                tone = _question_tone(clauses[start : index + 1])
        elif "!" in marks:
            tone = Tone.EXCLAMATION
        elif "…" in marks:
            tone = Tone.TRAILING
        elif "." in marks or ";" in marks or (is_last and "," not in marks):
            tone = Tone.STATEMENT
        elif clauses[0][0].prepunctuation[:1] in _DASHES and marks in _DASHES:
            # A line of dialogue ends before the narrator's words, unless it resumes after them.
            dashes = [
                n for n, own in enumerate(clauses[:-1]) if own[-1].punctuation[-1:] in _DASHES
            ]
            tone = Tone.CONTINUATION if dashes[-1] > index else Tone.STATEMENT
        else:
            tone = Tone.CONTINUATION
        tones.append(tone)
        if tone != Tone.CONTINUATION or ":" in marks:
            start = index + 1
    return tones


def wh_position(clause: Clause) -> int | None:
    """The index of the question word that opens a clause, as in "A z kim…"."""
    for index, word in enumerate(clause):
        if word.spoken in _WH_WORDS:
            return None if _spoken(clause[index : index + 2]) in _IDIOMS else index
        if word.spoken not in _LEAD_INS and word.part_of_speech != PartOfSpeech.ADP:
            break
    return None


def alternative_position(clause: Clause) -> int | None:
    """The index of the "czy" between two alternatives."""
    for index in range(len(clause) - 2, 0, -1):
        if clause[index].spoken in _ALTERNATIVE and not _only_lead_ins(clause[:index]):
            return index
    return None


def _question_tone(clauses: Sequence[Clause]) -> Tone:
    """A question falls unless it can be answered with yes or no."""
    if alternative_position(clauses[-1]) is not None:
        return Tone.WH_QUESTION
    asked = False  # the main clause has begun, so a later question word only opens a subclause
    embeds = False
    for index, clause in enumerate(clauses):
        opener = next((word for word in clause if word.spoken not in _LEAD_INS), clause[0])
        wh = wh_position(clause)
        if opener.spoken in _POLAR:
            if asked and not embeds and index == len(clauses) - 1:
                return Tone.WH_QUESTION  # "Idziesz, czy zostajesz?"
            asked = True
        elif wh is not None:
            # "To ten kot, który…" has something to refer to, and "Mamo, która…" has not.
            refers = index and clause[wh].spoken in _RELATIVE and len(clauses[index - 1]) > 2
            if not asked and not refers:
                return Tone.WH_QUESTION
        elif opener.part_of_speech != PartOfSpeech.SCONJ and opener.spoken not in _REQUESTS:
            asked = asked or any(map(_is_predicate, clause))
        embeds = any(word.spoken in _EMBEDDING for word in clause)
    # "Ty jesteś kto?" and "A ty gdzie?"
    in_place = len(clauses) == 1 and not _POLAR & {word.spoken for word in clauses[0]}
    if in_place and clauses[0][-1].spoken in _WH_WORDS and not embeds:
        return Tone.WH_QUESTION
    return Tone.YES_NO_QUESTION


def _is_predicate(word: WordDraft) -> bool:
    return word.part_of_speech in (PartOfSpeech.VERB, PartOfSpeech.AUX) or (
        word.spoken in _EMBEDDING
    )


def _only_lead_ins(words: Clause) -> bool:
    return all(word.spoken in _LEAD_INS for word in words)


def _spoken(words: Clause) -> str:
    return " ".join(word.spoken for word in words)
