"""How clear a voice is beside the bundled one, its worst words, and what would help."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from unitsel.api import Voice
from unitsel.builder.draft import VoiceDraft
from unitsel.builder.prompts.gaps import suggest_prompts
from unitsel.builder.verdict import BORROWING_ADVICE, Verdict
from unitsel.errors import UnitselError
from unitsel.evaluation.trials import (
    Listener,
    Trial,
    WrongWord,
    character_error_rate,
    trial_sentences,
)
from unitsel.hearing import chosen_model
from unitsel.hearing.recogniser import load_recogniser
from unitsel.renderers.units.explanation import borrowed_share
from unitsel.runtime.parallel import progress_bar
from unitsel.voice.locate import DEFAULT_VOICE, bundled_folder
from unitsel.voice.manifest import read_manifest
from unitsel.voice.store import StoredVoice
from unitsel.voice.summary import describe_borrowing

CAVEAT = (
    "A speech recogniser is no listener: it guesses some words, and hears neither whose voice this"
    " is nor how pleasant. Differences under 1.5 points are chance."
)
_CLEAR, _FOLLOWABLE = 0.02, 0.06  # of CER above the bundled voice's
_USUAL_RATE = 0.015  # stands in for the bundled voice's, in a language that has none
_WORST_WORDS, _BANS_TRIED, _PROMPTS = 6, 2, 5


@dataclass(frozen=True)
class BadWord:
    trial: Trial
    word: WrongWord
    ban: str  # RECORDING:START-END, without which the word was heard rightly; or empty

    @property
    def recordings(self) -> list[str]:
        return list(dict.fromkeys(unit.recording for unit in self.trial.units_of(self.word.mark)))


@dataclass(frozen=True)
class Findings:
    voice: str
    model: str
    trials: list[Trial]
    cer: float
    bundled_cer: float | None  # none in another language than the bundled voice's
    worst: list[BadWord]
    borrowing: dict[str, str]  # titles and facts of the donor
    steps: list[str]

    @property
    def borrowed_share(self) -> float:
        return borrowed_share([unit for trial in self.trials for unit in trial.speech.units])

    @property
    def summary(self) -> list[str]:
        """Sentences for a person."""
        excess, bundled = _excess(self.cer, self.bundled_cer), self.bundled_cer
        grade = "hard to follow" if excess > _FOLLOWABLE else "understood, but with effort"
        beside = "" if bundled is None else f", and {bundled:.1%} for the bundled {DEFAULT_VOICE}"
        lines = [
            f"{self.voice} is {'clear' if excess <= _CLEAR else grade}. In {len(self.trials)}"
            f" sentences, {self.model} got {self.cer:.1%} of the letters wrong{beside}.",
            CAVEAT,
            *(f"{title}: {fact}." for title, fact in self.borrowing.items()),
        ]
        if self.borrowing:
            lines.append(f"Of these sentences' sound, {self.borrowed_share:.0%} is borrowed.")
        return lines


def evaluate_voice(folder: Path, given: str, model: str | None, show_progress: bool) -> Findings:
    """`given` is the voice as the user named it, for the commands that are advised."""
    voice, manifest = Voice.load(folder), read_manifest(folder, needs_recordings=False)
    sentences, bundled = trial_sentences(voice.language), bundled_folder() / DEFAULT_VOICE
    listener = Listener(load_recogniser(model), voice.language)

    def trials_of(speaker: Voice, title: str) -> list[Trial]:
        trials = []
        with progress_bar(title, len(sentences), show_progress) as bar:
            for sentence in sentences:
                trials.append(listener.try_sentence(speaker, sentence))
                bar.update()
        return trials

    trials, bundled_cer = trials_of(voice, "Hearing"), None
    cer = character_error_rate(trials)
    if folder.resolve() == bundled.resolve():
        bundled_cer = cer
    elif read_manifest(bundled).language == voice.language:
        bundled_cer = character_error_rate(trials_of(Voice.load(bundled), "Comparing"))
    wrong = [(trial, word) for trial in trials for word in trial.wrong_words]
    wrong.sort(key=lambda pair: -pair[1].edits)
    worst = [
        BadWord(trial, word, _helpful_ban(listener, voice, trial, word))
        for trial, word in wrong[:_WORST_WORDS]
    ]
    steps, borrowing = [], {}
    if manifest.audio:
        stored = StoredVoice.open(folder)
        borrowing = describe_borrowing(stored)
        steps = list(_steps(stored, given, worst, _excess(cer, bundled_cer) > _CLEAR))
    steps = steps or ["Let a person listen to it."]
    return Findings(
        voice.name, chosen_model(model), trials, cer, bundled_cer, worst, borrowing, steps
    )


def _excess(cer: float, bundled_cer: float | None) -> float:
    return cer - (_USUAL_RATE if bundled_cer is None else bundled_cer)


def _helpful_ban(listener: Listener, voice: Voice, trial: Trial, word: WrongWord) -> str:
    """Each of the word's dearest units is left out in turn, until the word is heard."""
    units = sorted(trial.units_of(word.mark), key=lambda unit: -unit.target_cost)
    for stretch in [unit.choice.chosen.avoid for unit in units if unit.choice][:_BANS_TRIED]:
        try:
            again = listener.try_sentence(voice, trial.text, [stretch])
        except UnitselError:  # the voice cannot do without it
            continue
        starts = {each.mark.text_start for each in again.wrong_words}
        if starts <= {each.mark.text_start for each in trial.wrong_words} - {word.mark.text_start}:
            return stretch
    return ""


def _steps(
    voice: StoredVoice, given: str, worst: Sequence[BadWord], is_unclear: bool
) -> Iterator[str]:
    """What would help most comes first."""
    verdict = Verdict.of(voice, VoiceDraft.of(voice))
    if is_unclear and verdict.would_gain_by_borrowing:
        yield f"Borrow: {BORROWING_ADVICE}."
    if "misread" in verdict.kinds or "shifted" in verdict.kinds:
        yield "Correct the transcripts that the voice's report.html lists, and build again."
    if "noisy" in verdict.kinds:
        yield "Fix the room: the recordings are noisy. Record in a quiet one, near the microphone."
    if "clipped" in verdict.kinds:
        yield "Fix the level: many recordings are clipped. Record them again, more quietly."
    if is_unclear and (
        prompts := list(suggest_prompts(verdict.reference, verdict.lacking, _PROMPTS))
    ):
        texts = " / ".join(text for text, _ in prompts)
        yield f"Record these prompts, and give them to `unitsel voice add`: {texts}"
    if voice.folder.resolve().parent == bundled_folder().resolve():
        return
    for bad in worst:
        if bad.ban:
            recording, _, span = bad.ban.rpartition(":")
            command = ["unitsel", "voice", "ban", given, recording, "--between", *span.split("-")]
            yield f'Ban the unit that spoils "{bad.word.mark.text}": {shlex.join(command)}'
