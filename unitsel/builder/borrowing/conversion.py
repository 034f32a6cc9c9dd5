"""Appends a donor's recordings to a voice, converted towards the voice's own speaker."""

import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from unitsel.builder.audio.signals import AudioWriter, Signals
from unitsel.builder.borrowing.donors import Shift, measure_shift
from unitsel.builder.borrowing.shifting import shifted
from unitsel.builder.borrowing.takes import LabelledTake, labelled_takes
from unitsel.builder.borrowing.timbre import Timbre
from unitsel.builder.indexing import make_index
from unitsel.dsp.frames import pack_frames
from unitsel.dsp.spectrum import cepstra, energy, mel_spectrum
from unitsel.errors import CorpusError
from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Floats, Integers, to_pcm16
from unitsel.runtime.parallel import map_parallel
from unitsel.voice.manifest import Donor
from unitsel.voice.pack import licence_of
from unitsel.voice.recordings import BORROWED_PREFIX, Recording, read_recordings
from unitsel.voice.store import StoredVoice

_LEAST_SECONDS = 10  # of usable speech; with less, nothing of the speaker can be learnt
_MOST_MINUTES = 80  # of a donor; a longer one lends a part, so that time and memory are bounded
_MOST_EXAMPLES = 400  # takes of each voice, for learning
# The work is in numpy, and processes would each be sent the models again with every take.
_map = partial(map_parallel, fewest_for_processes=sys.maxsize)


def borrow(
    donors: Sequence[StoredVoice],
    recordings: Sequence[Recording],
    spectra: Floats,
    writer: AudioWriter,
    phone_set: PhoneSet,
    show_progress: bool,
) -> tuple[Donor, list[Recording]]:
    """The nearest donor, and what it lent. `writer` holds the speaker's own `recordings`."""
    rate = writer.sample_rate
    index = make_index(recordings, writer.signals_so_far(), phone_set, rate)
    if (seconds := index.speech_samples(index.usable) / rate) < _LEAST_SECONDS:
        raise CorpusError(
            f"borrowing needs about a minute of speech, and the corpus has {seconds:.0f} s"
        )
    shifts = [(measure_shift(each, index, spectra, rate, phone_set), each) for each in donors]
    shift, donor = min(shifts, key=lambda pair: pair[0].distance)
    lent, takes = zip(*_lendable(donor, phone_set), strict=True)
    timbre = Timbre.learn(
        _sample(list(labelled_takes(recordings, index, writer.samples(), rate, phone_set))),
        _map(shifted, [(take, shift, rate) for take in _sample(takes)], "Comparing", show_progress),
    )
    rows = [(take, shift, timbre, rate) for take in takes]
    converted = _map(_convert, rows, "Borrowing", show_progress)
    borrowed = [
        replace(
            recording,
            name=BORROWED_PREFIX + recording.name,
            start=writer.append(samples, signals),
            boundaries=boundaries.tolist(),
            is_borrowed=True,
        )
        for recording, (samples, signals, boundaries) in zip(lent, converted, strict=True)
    ]
    return Donor(donor.manifest.name, licence_of(donor.folder, donor.manifest)), borrowed


def _lendable(donor: StoredVoice, phone_set: PhoneSet) -> Iterator[tuple[Recording, LabelledTake]]:
    """What its owner has banned stays ruled out."""
    recordings, manifest, first = read_recordings(donor), donor.manifest, 0
    step = math.ceil(manifest.sample_count / manifest.sample_rate / 60 / _MOST_MINUTES)
    takes = labelled_takes(recordings, donor.index, donor.audio, manifest.sample_rate, phone_set)
    for number, (recording, take) in enumerate(zip(recordings, takes, strict=True)):
        banned = np.flatnonzero(donor.ban_order[first : (first := first + len(recording.misfit))])
        if number % step == 0 and not recording.is_replaced:
            excluded = sorted({*recording.excluded, *banned.tolist()})
            yield replace(recording, excluded=excluded), take


def _sample(takes: Sequence[LabelledTake]) -> Sequence[LabelledTake]:
    trusted = [take for take in takes if take.is_trusted.any()]
    return trusted[:: math.ceil(len(trusted) / _MOST_EXAMPLES)]


def _convert(
    take: LabelledTake, shift: Shift, timbre: Timbre, sample_rate: int
) -> tuple[Integers, Signals, Integers]:
    take = shifted(take, shift, sample_rate)
    samples = timbre.apply(take)
    samples *= min(1.0, 0.99 / (np.abs(samples).max() + 1e-9))
    mel = mel_spectrum(samples, sample_rate)
    frames = pack_frames(cepstra(mel)[:, 1:], energy(mel), take.f0)
    return to_pcm16(samples), Signals(take.marks, take.voiced, frames), take.boundaries
