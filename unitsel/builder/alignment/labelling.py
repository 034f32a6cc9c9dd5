"""Labels recordings: trains the aligner, aligns each one, and describes it as it was spoken."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from unitsel.builder.alignment.acoustic_model import AcousticModel, alignment_features
from unitsel.builder.alignment.agreement import DISAGREEMENT, disagreement, unwritten_speech
from unitsel.builder.alignment.aligner import SCHEDULE, align, misfit, train_model
from unitsel.builder.alignment.pauses import label_pauses
from unitsel.builder.alignment.reconcile import reconcile
from unitsel.builder.alignment.refinement import await_voicing, refine_boundaries
from unitsel.builder.alignment.transcript import Realisation, Transcript, as_spoken
from unitsel.builder.audio.equalisation import Colour, measure_colour
from unitsel.dsp.frames import hop_length
from unitsel.errors import CorpusError, UnitselWarning
from unitsel.formats.labels.segments import Segment
from unitsel.language import FrontEnd
from unitsel.phones import SILENCE, PhoneSet
from unitsel.runtime.arrays import Floats
from unitsel.runtime.parallel import map_parallel, progress_bar
from unitsel.selection.targets.target import sentence_key
from unitsel.utterance import Pause
from unitsel.voice.recordings import Recording

_TRAINING_SECONDS = 2400  # more adds time and no accuracy


@dataclass(frozen=True)
class Clip:
    """A recording that waits for its labels."""

    name: str
    text: str
    transcript: Transcript
    sample_count: int
    load_mel: Callable[[], Floats]
    labels: list[Segment] | None = None


def transcribe(text: str, front_end: FrontEnd, varies: bool = True) -> Transcript:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnitselWarning)
        utterances = list(front_end.analyse(text))
    if not utterances:
        raise CorpusError("its text has nothing to say")
    return Transcript.of(utterances, front_end, varies)


def train_aligner(
    clips: Sequence[Clip], phone_set: PhoneSet, sample_rate: int, shown: bool
) -> AcousticModel:
    chosen, room = [], _TRAINING_SECONDS * sample_rate
    for number in np.random.default_rng(0).permutation(len(clips)):
        if room > 0:
            chosen.append(clips[number])
            room -= clips[number].sample_count
    with progress_bar("Training", len(SCHEDULE), shown) as bar:
        features = [alignment_features(clip.load_mel()) for clip in chosen]
        graphs = [clip.transcript.graph for clip in chosen]
        return train_model(features, graphs, len(phone_set), bar.update)


def measure_colours(
    clips: Sequence[Clip], model: AcousticModel, phone_set: PhoneSet, shown: bool
) -> list[Colour]:
    rows = [(clip, model, len(phone_set)) for clip in clips]
    return list(map_parallel(_colour, rows, "Comparing", shown))


def _colour(clip: Clip, model: AcousticModel, phone_count: int) -> Colour:
    mel = clip.load_mel()
    if alignment := align(model.scores(alignment_features(mel)), clip.transcript.graph):
        return measure_colour(mel, alignment.phone, alignment.boundaries, phone_count)
    return measure_colour(mel, np.zeros(1, int), np.zeros(2, int), phone_count)


def label_clips(
    clips: Sequence[Clip], model: AcousticModel, front_end: FrontEnd, sample_rate: int, shown: bool
) -> list[Recording | str]:
    """For each clip, its recording (with `start` still 0) or why it cannot be aligned."""
    rows = [(clip, model, front_end.phone_set, sample_rate) for clip in clips]
    results = list(map_parallel(_realise, rows, "Aligning", shown))
    done = [(c, r[0]) for c, r in zip(clips, results, strict=True) if not isinstance(r, str)]
    # The silence that ends a recording says nothing about the speaker's pauses.
    lengths = (
        np.array([n for _, said in done for n in [*said.pause_lengths()[:-1], 0]]) / sample_rate
    )
    expected = np.array(
        [w.pause for c, _ in done for u in c.transcript.utterances for w in u.words], int
    )
    kinds = label_pauses(lengths, expected)
    is_paused = np.array([paused for _, said in done for paused in said.paused], bool)
    kinds = np.where(expected == Pause.HEAVY, Pause.HEAVY, np.maximum(kinds, is_paused))
    pauses = map(Pause, kinds.tolist())

    recordings: list[Recording | str] = []
    for clip, result in zip(clips, results, strict=True):
        if isinstance(result, str):
            recordings.append(result)
            continue
        said, misfits, measures = result
        read = clip.transcript.utterances
        own_pauses = [next(pauses) for _ in said.paused]
        spoken = as_spoken(read, said.pronunciations, own_pauses, front_end)
        keys = [sentence_key(utterance) for utterance in read]
        recordings.append(
            Recording(
                *(clip.name, clip.text, 0, spoken, keys, said.boundaries, misfits),
                excluded=sorted(set(said.excluded)),
                is_labelled=clip.labels is not None,
                measures=measures,
            )
        )
    return recordings


def _realise(
    clip: Clip, model: AcousticModel, phone_set: PhoneSet, sample_rate: int
) -> tuple[Realisation, list[float], dict[str, float]] | str:
    hop, transcript = hop_length(sample_rate), clip.transcript
    scores = model.scores(alignment_features(mel := clip.load_mel()))
    if clip.labels is not None:
        words = [word for utterance in transcript.utterances for word in utterance.words]
        try:
            said = reconcile(clip.labels, words, phone_set, sample_rate, clip.sample_count)
        except CorpusError as error:
            return str(error)
    elif alignment := align(scores, transcript.graph):
        edges = await_voicing(refine_boundaries(scores, alignment), alignment.phone, mel, phone_set)
        said = transcript.realise(alignment, hop * edges, clip.sample_count)
    else:
        return "the recording is too short for its text"
    phones = np.array([phone_set.numbers[symbol] for symbol in said.symbols(SILENCE)])
    frames = (np.array(said.boundaries) + hop // 2) // hop
    sizes = [sum(map(len, pronunciation)) for pronunciation in said.pronunciations]
    measures = unwritten_speech(scores, phones, frames, sizes, phone_set)
    if clip.labels is None and (measure := disagreement(scores, transcript.graph)) is not None:
        measures[DISAGREEMENT] = measure
    return said, np.round(misfit(scores, phones, frames), 2).tolist(), measures
