"""Counts the diphones of texts and voices, to choose what to record or to build from."""

import re
import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from unitsel.builder.corpus import Corpus
from unitsel.builder.prompts.covering import Counts, fill_budget
from unitsel.errors import CorpusError, UnitselError, UnitselWarning
from unitsel.formats.audio import probe_audio
from unitsel.language import FrontEnd
from unitsel.phones import SILENCE, PhoneSet, Reduction
from unitsel.runtime.parallel import progress_bar
from unitsel.utterance import Pause, Utterance
from unitsel.voice.locate import DEFAULT_VOICE, bundled_folder
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice

_UNUSABLE = ""  # stands for a unit that is never selected
_SENTENCE_END = re.compile(r".*[.!?…]\S*|\S*")


class Prompt(NamedTuple):
    text: str
    diphones: Counts


def reduction_to(size: int | None, phone_set: PhoneSet) -> Reduction:
    """The way into the language's phone set of this size; by default its own."""
    own = len(phone_set) - 1
    choices = {**phone_set.reductions, own: Reduction({})}
    if size is not None and size not in choices:
        raise UnitselError(
            f"there is no set of {size} phones: choose {' or '.join(map(str, choices))}"
        )
    return choices[size or own]


def candidate_prompts(
    text: str,
    front_end: FrontEnd,
    reduction: Reduction,
    *,
    most_words: int | None = None,
    show_progress: bool = False,
) -> list[Prompt]:
    """The distinct sentences of a text, but for lines with something that cannot be spoken."""
    lines = dict.fromkeys(" ".join(line.replace("|", " ").split()) for line in text.splitlines())
    prompts = {}
    with (
        warnings.catch_warnings(record=True) as caught,
        progress_bar("Reading", len(lines), show_progress) as bar,
    ):
        warnings.simplefilter("always", UnitselWarning)
        for line in lines:
            caught.clear()
            utterances = list(front_end.analyse(line))
            bar.update()
            if not utterances or any(issubclass(w.category, UnitselWarning) for w in caught):
                continue
            texts = sentence_texts(line, utterances)
            for sentence, utterance in zip(texts, utterances, strict=True):
                if sentence and len(utterance.words) <= (most_words or len(utterance.words)):
                    prompts[sentence] = _count(reduction.apply(_phones([utterance])))
    return [Prompt(*item) for item in prompts.items()]


def voice_diphones(voice: StoredVoice, reduction: Reduction) -> Counts:
    """Of the speaker's own usable units."""
    is_own = voice.index.usable & ~voice.is_borrowed
    pairs = zip(voice.index.phones.tolist(), is_own.tolist(), strict=True)
    symbols = [voice.manifest.phones[phone] if usable else _UNUSABLE for phone, usable in pairs]
    return _count(reduction.apply(symbols))


def text_diphones(text: str, front_end: FrontEnd) -> Counts:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnitselWarning)
        return _count(_phones(front_end.analyse(text)))


def bundled_prompts(language: str) -> list[str]:
    """The model-written texts that the bundled voice says; none in another language."""
    voice = StoredVoice.open(bundled_folder() / DEFAULT_VOICE)
    return [r.text for r in read_recordings(voice)] if voice.manifest.language == language else []


def best_subset(
    corpus: Corpus, hours: float, front_end: FrontEnd, show_progress: bool = False
) -> Corpus:
    """The takes that cover the diphones best within `hours`, in the corpus's order."""
    takes, seconds, skipped = [], [], dict(corpus.skipped)
    for take in corpus.takes:
        if (probed := probe_audio(take.audio)) and probed[1] > 0:
            takes.append(take)
            seconds.append(probed[1])
        else:
            skipped[take.name] = f"cannot tell the length of {take.audio.name}"
    if sum(seconds) <= hours * 3600:
        return corpus
    counts = []
    with progress_bar("Choosing", len(takes), show_progress) as bar:
        for take in takes:
            counts.append(text_diphones(take.text, front_end))
            bar.update()
    chosen = fill_budget(counts, seconds, hours * 3600)
    if not chosen:
        raise CorpusError(f"no recording is as short as {hours:g} hours")
    return Corpus([takes[place] for place in sorted(chosen)], skipped, corpus.messages)


def sentence_texts(line: str, utterances: Sequence[Utterance]) -> list[str]:
    """The part of a text that each of its utterances reads, with its punctuation."""
    cuts = [0]
    for before, after in pairwise(utterances):
        end = before.words[-1].span[1]
        closing = _SENTENCE_END.match(line, end, max(end, after.words[0].span[0]))
        cuts.append(closing.end() if closing else end)
    return [line[start:stop].strip() for start, stop in pairwise([*cuts, len(line)])]


def _phones(utterances: Iterable[Utterance]) -> list[str]:
    symbols = [SILENCE]
    for utterance in utterances:
        for word in utterance.words:
            symbols += [*word.phones, *([SILENCE] if word.pause != Pause.NONE else [])]
    return symbols


def _count(symbols: Sequence[str]) -> Counts:
    return Counter(
        pair for pair in pairwise(symbols) if _UNUSABLE not in pair and pair != (SILENCE, SILENCE)
    )
