"""Aligns one recording of any speaker with its text, starting from a voice's aligner."""

from dataclasses import fields

import numpy as np

from unitsel.builder.alignment.acoustic_model import STATES, AcousticModel, alignment_features
from unitsel.builder.alignment.aligner import Alignment, Graph, align
from unitsel.builder.alignment.labelling import transcribe
from unitsel.builder.alignment.refinement import refine_boundaries
from unitsel.builder.alignment.transcript import Transcript, as_spoken
from unitsel.builder.audio.cleaning import clean
from unitsel.dsp.frames import hop_length
from unitsel.dsp.spectrum import mel_spectrum
from unitsel.errors import CorpusError
from unitsel.formats.labels.segments import Segment
from unitsel.language import FrontEnd
from unitsel.runtime.arrays import Floats
from unitsel.utterance import Pause
from unitsel.voice.alignments import segments_of
from unitsel.voice.recordings import Recording
from unitsel.voice.store import StoredVoice

# Of `disagreement`. Another speaker's aligner fits any text less well than the builder's own will.
ANOTHER_TEXT_ABOVE = 0.75
_TRACT_SCALES = (0.82, 0.88, 0.94, 1.0, 1.07, 1.14)  # of the frequency axis
_ROUNDS = 3
_STATIC = 13  # features that are not differences
_QUIET_PERCENTILE = 12


def align_text(
    samples: Floats, sample_rate: int, text: str, voice: StoredVoice, front_end: FrontEnd
) -> list[Segment]:
    """The phones as they were said, with word and syllable marks."""
    transcript = transcribe(text, front_end)
    hop = hop_length(sample_rate)
    scores, alignment = adapted_alignment(samples, sample_rate, transcript, voice)
    said = transcript.realise(alignment, hop * refine_boundaries(scores, alignment), len(samples))
    words = [word for utterance in transcript.utterances for word in utterance.words]
    pauses = [
        (word.pause or Pause.LIGHT) if paused else Pause.NONE
        for word, paused in zip(words, said.paused, strict=True)
    ]
    spoken = as_spoken(transcript.utterances, said.pronunciations, pauses, front_end)
    recording = Recording("", text, 0, spoken, [], said.boundaries, [])
    segments = segments_of(recording, front_end.phone_set, sample_rate, ())
    return [segment for segment in segments if segment.end > segment.start]


def adapted_alignment(
    samples: Floats, sample_rate: int, transcript: Transcript, voice: StoredVoice
) -> tuple[Floats, Alignment]:
    """The state scores under the best-fitting adaptation, and the alignment that they give."""
    model = AcousticModel(*(voice.array(f"aligner_{part.name}") for part in fields(AcousticModel)))
    cleaned, hop = clean(samples, sample_rate)[0], hop_length(sample_rate)
    # A recording that is said to have a lower rate has lower formants.
    spectra = (mel_spectrum(cleaned, round(sample_rate * s), hop=hop) for s in _TRACT_SCALES)
    fits = (_adapt(model, alignment_features(mel), transcript.graph) for mel in spectra)
    if (best := max(filter(None, fits), key=lambda fit: fit[0], default=None)) is None:
        raise CorpusError("the recording is too short for its text, or says something else")
    return best[1:]


def _adapt(
    model: AcousticModel, features: Floats, graph: Graph
) -> tuple[float, Floats, Alignment] | None:
    """Move the speech to the model's colour, and learn the silence from the recording itself."""
    level = features[:, 0]
    quiet = features[level <= np.percentile(level, _QUIET_PERCENTILE)]
    is_speech = level > (quiet[:, 0].mean() + 0.7 * np.percentile(level, 95)) / 1.7 - 1e-6
    is_speech |= level == level.max()
    weight = np.exp(model.log_weight)[:, None]
    means = np.zeros((int(model.state[-1]) + 1, features.shape[1]))
    np.add.at(means, model.state, weight * model.mean)
    means = means.reshape(len(means) // STATES, STATES, -1).mean(axis=1)
    spread = model.variance[model.state >= STATES].mean(axis=0)
    shift = np.zeros(features.shape[1], np.float32)
    expected = means[graph.phone[graph.phone > 0]].mean(axis=0)
    shift[1:_STATIC] = (expected - features[is_speech].mean(axis=0))[1:_STATIC]
    for _ in range(_ROUNDS):
        adapted = AcousticModel(
            np.r_[0, model.state],
            np.r_[0.0, model.log_weight],
            np.vstack([quiet.mean(axis=0) + shift, model.mean]),
            np.vstack([quiet.var(axis=0) + 0.3 * spread, model.variance]),
        )
        scores = adapted.scores(features + shift)
        if (alignment := align(scores, graph)) is None:
            return None
        phones = np.repeat(alignment.phone, np.diff(alignment.boundaries))
        shift[:_STATIC] = (means[phones] - features)[phones > 0, :_STATIC].mean(axis=0)
    assert alignment is not None
    own = scores.reshape(len(scores), -1, STATES)[np.arange(len(scores)), phones].max(axis=1)
    return float(own[is_speech].mean()), scores, alignment
