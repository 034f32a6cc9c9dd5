"""Chooses the prompts that a speaker is to read, and keeps their ids from visit to visit."""

import warnings
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from difflib import SequenceMatcher
from importlib.metadata import entry_points
from itertools import count

from unitsel.builder.corpus.takes import is_correction
from unitsel.builder.prompts.candidates import bundled_prompts, text_diphones
from unitsel.builder.prompts.covering import Counts, cover_greedily, demand
from unitsel.errors import TextError, UnitselError, UnitselWarning
from unitsel.language import FrontEnd, load_front_end
from unitsel.studio.prompts_file import ScriptLine

_EXAMPLES = 4  # of each phone, from which borrowing learns how the speaker says it
_STATEMENT_LENGTHS = range(25, 80)  # characters; easy to read in one breath
_INSTANCES = (1, 2, 3)  # of each diphone, in the rounds that fill a voice's gaps
_SAMPLED_PROMPTS, _CLEAR_LEAD = 40, 0.15  # in the share of function words


def bundled_script(
    language: str, front_end: FrontEnd, recorded: Collection[str], known: Counts | None = None
) -> list[ScriptLine]:
    """The bundled voice's model-written prompts, without ids, but for those `recorded` already.

    First come plain statements with every phone, for borrowing, and then every diphone. With the
    `known` diphones of a voice, only the prompts that fill its gaps are given.
    """
    if not (texts := bundled_prompts(language)):
        raise TextError(f"no prompts come with the language {language!r}: give some with --prompts")
    texts = [text for text in texts if text not in recorded]
    counts = [text_diphones(text, front_end) for text in texts]
    order = _for_borrowing(texts, counts) if known is None else []
    have = sum((counts[place] for place in order), known or Counter())
    for instances in _INSTANCES[:1] if known is None else _INSTANCES:
        left = [Counter() if place in order else own for place, own in enumerate(counts)]
        costs = [own.total() + _EXAMPLES for own in counts]
        chosen = cover_greedily(left, demand(left, instances, have), costs).chosen
        order += chosen
        have = sum((counts[place] for place in chosen), have)
    if known is None:
        order += sorted(set(range(len(texts))) - set(order), key=lambda place: (place % 97, place))
    return [ScriptLine("", texts[place]) for place in order]


def _for_borrowing(texts: Sequence[str], counts: Sequence[Counts]) -> list[int]:
    phones: list[Counts] = [
        Counter((left, left) for left, _ in own.elements())
        if text.endswith(".") and len(text) in _STATEMENT_LENGTHS
        else Counter()
        for text, own in zip(texts, counts, strict=True)
    ]
    return cover_greedily(phones, demand(phones, _EXAMPLES), [1] * len(phones)).chosen


def with_ids(
    prompts: Sequence[ScriptLine], earlier: Sequence[ScriptLine], taken: Collection[str]
) -> list[ScriptLine]:
    """A sentence keeps the id that it had, wherever it now stands, and a new one gets a new id."""
    ids = defaultdict(list)
    for name, text in reversed([*earlier, *_corrections(prompts, earlier)]):
        ids[text].append(name)
    taken = {name.casefold() for name in (*taken, *(own.id for own in (*earlier, *prompts)))}
    fresh = (name for n in count(1) if (name := f"prompt{n:04}") not in taken)
    given = {name for name, _ in prompts}

    def id_for(text: str) -> str:
        while ids[text]:
            if (name := ids[text].pop()) not in given:
                given.add(name)
                return name
        return next(fresh)

    return [ScriptLine(name or id_for(text), text) for name, text in prompts]


def _corrections(prompts: Sequence[ScriptLine], earlier: Sequence[ScriptLine]) -> list[ScriptLine]:
    """The earlier id of each line that is slightly changed, and stands in the same place."""
    before, after = ([text for _, text in lines] for lines in (earlier, prompts))
    gone, found = set(before) - set(after), []
    for kind, *places in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        left = list(earlier[places[0] : places[1]]) if kind == "replace" else []
        for text in after[places[2] : places[3]] if len(left) <= _SAMPLED_PROMPTS else ():
            like = (old for old in left if old.text in gone and is_correction(old.text, text))
            if old := next(like, None):
                left.remove(old)
                found.append(ScriptLine(old.id, text))
    return found


def likelier_language(prompts: Sequence[ScriptLine], language: str) -> str | None:
    """Another installed language, if it knows far more of the prompts' function words."""

    def share(name: str) -> float:
        with suppress(UnitselError), warnings.catch_warnings():
            warnings.simplefilter("ignore", UnitselWarning)
            text = "\n\n".join(line.text for line in prompts[:_SAMPLED_PROMPTS])
            words = [w for own in load_front_end(name).analyse(text) for w in own.words]
            # Words of a letter or two are shared by many languages.
            known = sum(not word.is_content and len(word.spoken) > 2 for word in words)
            return known / max(len(words), 1)
        return 0.0

    others = entry_points(group="unitsel.frontends").names - {language}
    best = max(sorted(others), key=share, default=None)
    return best if best and share(best) > 2 * share(language) + _CLEAR_LEAD else None
