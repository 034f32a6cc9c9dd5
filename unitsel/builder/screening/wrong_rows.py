"""Deals with rows whose text belongs to another recording, before they can spoil a voice."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from unitsel.builder.alignment.acoustic_model import AcousticModel, alignment_features
from unitsel.builder.alignment.agreement import SHIFT, disagreement, is_wrong
from unitsel.builder.alignment.labelling import Clip, train_aligner
from unitsel.errors import CorpusError
from unitsel.phones import PhoneSet
from unitsel.voice.recordings import Recording

_SHIFTS = (-1, 1, -2, 2, -3, 3)
_SAMPLE = 150  # rows that tell whether a corpus has many wrong ones
_HARMLESS_SHARE = 0.04  # so few do not mislead the aligner
_HOPELESS_SHARE = 0.7
_FEWEST_ROWS = 3  # that make a shift, or a refusal


def train_on_trusted_rows(
    clips: Sequence[Clip], phone_set: PhoneSet, sample_rate: int, shown: bool
) -> tuple[AcousticModel, list[Clip]]:
    """An aligner, and the clips that it may learn from. Refuses a corpus that is mostly wrong."""
    model = train_aligner(clips, phone_set, sample_rate, shown)
    if (share := _wrong_share(clips, model)) <= _HARMLESS_SHARE:
        return model, list(clips)
    if share > _HOPELESS_SHARE:
        # A model that learnt from wrong rows knows no phone, so each shift needs its own.
        for shift in _SHIFTS[:2]:
            moved = _shifted(clips[:_SAMPLE], shift)
            if _wrong_share(moved, train_aligner(moved, phone_set, sample_rate, False)) < share / 2:
                raise _refusal(share, clips[max(0, -shift)].name, shift)
        raise _refusal(share)
    sound = [clip for clip in clips if not is_wrong(_disagreement(clip, model))]
    return train_aligner(sound, phone_set, sample_rate, shown), sound


def refuse_if_wrong(clips: Sequence[Clip], model: AcousticModel) -> None:
    """The same refusal, for clips that are to join a voice whose aligner this is."""
    if (share := _wrong_share(clips, model)) > _HOPELESS_SHARE:
        for shift in _SHIFTS:
            moved = _shifted(clips[:_SAMPLE], shift)
            if len(moved) >= _FEWEST_ROWS and _wrong_share(moved, model) < share / 2:
                raise _refusal(share, clips[max(0, -shift)].name, shift)
        raise _refusal(share)


def find_shift(clips: Sequence[Clip], row: int, model: AcousticModel) -> int:
    """How many rows further down stands the text that a clip says; 0 if no near one has it."""
    scores = model.scores(alignment_features(clips[row].load_mel()))
    for shift in _SHIFTS:
        if 0 <= row + shift < len(clips):
            measure = disagreement(scores, clips[row + shift].transcript.graph)
            if measure is not None and not is_wrong(measure):
                return shift
    return 0


def describe_shifts(recordings: Sequence[Recording], wrong: set[int]) -> list[str]:
    """A line for each run of `wrong` recordings most of which say their neighbours' texts."""
    lines = []
    for is_run, group in groupby(range(len(recordings)), wrong.__contains__):
        run = [recordings[number] for number in group]
        shifts = [int(r.measures[SHIFT]) for r in run if r.measures.get(SHIFT)]
        if is_run and len(run) >= _FEWEST_ROWS and 2 * len(shifts) > len(run):
            shift = max(shifts, key=shifts.count)
            lines.append(f"From {run[0].name} to {run[-1].name}, {_shift_in_words(shift)}")
    return lines


def _shift_in_words(shift: int) -> str:
    rows = f"{abs(shift)} row{'s' if abs(shift) > 1 else ''} {'below' if shift > 0 else 'above'}"
    return f"the rows are shifted: each recording's text stands {rows} it"


def _refusal(share: float, first: str = "", shift: int = 0) -> CorpusError:
    advice = "check the order of the rows, the text column and --language"
    advice = f"from {first} on, {_shift_in_words(shift)}" if shift else advice
    return CorpusError(f"{share:.0%} of the recordings do not say their text; {advice}")


def _shifted(clips: Sequence[Clip], shift: int) -> list[Clip]:
    rows = range(max(0, -shift), len(clips) - max(0, shift))
    return [replace(clips[row], transcript=clips[row + shift].transcript) for row in rows]


def _disagreement(clip: Clip, model: AcousticModel) -> float | None:
    if clip.labels is not None:
        return None
    return disagreement(model.scores(alignment_features(clip.load_mel())), clip.transcript.graph)


def _wrong_share(clips: Sequence[Clip], model: AcousticModel) -> float:
    # An odd step, so that a fault in every second or tenth row is met in its true share.
    step = next((s for s in (1, 3, 7, 13, 31, 101) if len(clips) < 2 * _SAMPLE * s), 307)
    measures = [m for clip in clips[::step] if (m := _disagreement(clip, model)) is not None]
    return sum(map(is_wrong, measures)) / len(measures) if len(measures) >= _FEWEST_ROWS else 0.0
