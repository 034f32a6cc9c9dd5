"""Names the evidence for a numeral's form."""

from bisect import bisect
from collections.abc import Iterator

from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.sentence import REACH

_SIZES = (1, 2, 3, 5, 13, 25, 100, 1000)
_STEM = 5  # letters
_LISTS = (
    "head=@ranked_by_previous", "head=@time_noun", "head=:name", "head=:verb", "head=:guessed",
    "before=@ranked_by_next", "before=@time_noun", "before=:name", "verb=@copula", "verb=@motion",
    "verb=@gen_verb", "verb=@dat_verb", "verb=@inst_verb", "verb-1=nie", "later_verb-1=nie",
    "later_verb=@gen_verb", "later_verb=@dat_verb", "later_verb=@copula", "after+1=temu",
    "head+1=temu", "head+1=:noun", "head+1=:preposition", "head+1=:verb", "!head=:joins",
    "before-1=:preposition", "conjunct", "is_listed",
)  # fmt: skip


def features(context: Context) -> list[str]:
    number = context.sentence.number(context.index)
    size = (
        "part" if number and not number.is_whole else bisect(_SIZES, number.whole if number else 9)
    )
    noun, governor = _noun_kind(context), _governor_kind(context)
    found = ["always", f"size={size}", f"noun={noun}", f"size={size} noun={noun}"]
    found += [f"governor={governor}", f"governor={governor} noun={noun}"]
    found += filter(context.has, _LISTS)
    found += [*_neighbours(context, noun, governor), *_clause(context, noun, governor)]
    if noun in ("none", "other"):
        found += _for_bare_number(context, governor, "few" if size in (2, 3) else str(size))
    return found


def _for_bare_number(context: Context, governor: str, size: str) -> Iterator[str]:
    """With no noun of its own, the rest of the sentence must show what it counts."""
    sentence, index = context.sentence, context.index
    kind = "ordinal" if context.token.is_dotted else "few" if size == "few" else "many"
    yield from (f"governor={governor} size={size}", f"governor={governor} {kind}")
    yield f"before={context.word_at(context.before)} {kind}"
    yield from (f"earlier word={word}" for word in sentence.words[max(0, index - 4) : index])
    yield from (f"later word={word}" for word in sentence.words[index + 1 : index + 3])
    for side, step in (("earlier", -1), ("later", 1)):
        verb = next(filter(sentence.is_verb, range(index + step, index + step * REACH, step)), None)
        if verb is not None:
            yield f"{side} verb=*{sentence.word(verb)[-2:]} {kind}"
            yield f"{side} verb={sentence.word(verb)[:_STEM]}* {kind}"


def _noun_kind(context: Context) -> str:
    if context.measure or (context.counting and not context.has("last=:natural")):
        return "unit"
    if context.counting:
        return "either" if context.is_agreeing else "counted"
    return "agreeing" if context.is_agreeing else "other" if context.noun.forms else "none"


def _governor_kind(context: Context) -> str:
    cases, kind, place = context.government
    return context.word_at(place) if kind == "preposition" else f"{kind} {cases[0]}"


def _word_class(context: Context, place: int | None) -> str:
    classes = () if place is None else context.sentence.analysis(place).classes
    return "edge" if place is None else classes[0].name if classes else "other"


def _neighbours(context: Context, noun: str, governor: str) -> Iterator[str]:
    before, after = context.word_at(context.before), context.word_at(context.after)
    head = context.measure.lemma if context.measure else context.word_at(context.head)
    classes = _word_class(context, context.before), _word_class(context, context.after)
    yield from (f"before={before}", f"before=*{before[-2:]}", f"before={before} noun={noun}")
    yield from (f"before={classes[0]} noun={noun}", f"after={classes[1]} noun={noun}")
    if context.before is not None:
        yield f"before={context.sentence.before(context.before)} {before}"
    if head:
        yield from (f"head={head}", f"head=*{head[-2:]}", f"head={head} governor={governor}")
    if context.counting and not context.measure:
        genders = "/".join(sorted({form.gender for form in context.counting}))
        yield from (f"counts {genders}", f"counts {genders} governor={governor}")
    if context.measure:
        yield f"unit={context.measure.kind} governor={governor}"
    if context.head is not None:
        yield f"head={head[:_STEM]}* then {context.sentence.after(context.head)}"
    else:
        yield from (f"after={after}", f"after=*{after[-2:]}", f"around={before} {after}")


def _clause(context: Context, noun: str, governor: str) -> Iterator[str]:
    sentence, place = context.sentence, context.governor
    verb, later = context.word_at(context.verb), context.word_at(context.later_verb)
    shape = "verb before" if verb else "verb after" if later else "no verb"
    yield from (f"{shape} governor={governor}", f"{shape} noun={noun}")
    if verb:
        yield from (f"verb={verb[:_STEM]}* governor={governor}", f"verb=*{verb[-2:]} noun={noun}")
        yield from (f"verb={verb}", f"verb=*{verb[-2:]} governor={governor}")
    elif later:
        yield f"later verb={later[:_STEM]}* governor={governor}"
        yield f"later verb=*{later[-2:]} noun={noun}"
    if place is not None and context.is_after_noun:
        cases = "/".join(sorted({form.case for form in sentence.analysis(place).noun}))
        lead, word = _word_class(context, place - 1), sentence.word(place)
        yield from (f"noun in {cases}, {shape}", f"noun after {lead}, {shape}")
        yield from (f"noun {word[:_STEM]}*", f"noun *{word[-3:]}", f"noun in {cases} after {lead}")
    elif place is not None and context.preposition is not None:
        lead = sentence.before(place)
        yield from (f"{lead[:_STEM]}* {governor}", f"{_word_class(context, place - 1)} {governor}")
