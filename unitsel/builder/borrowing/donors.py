"""Finds the voices that can lend their speech, and how far each is from a speaker."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from unitsel.dsp.frames import PITCH_STEP
from unitsel.dsp.spectrum import band_centres
from unitsel.errors import VoiceError
from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Floats
from unitsel.selection.costs.norms import PITCH
from unitsel.voice.index import Index
from unitsel.voice.locate import locate_voice, named_voices
from unitsel.voice.store import StoredVoice

AUTO = "auto"
_LEAST_MINUTES = 30  # of speech, in a voice that `auto` may pick
_TRACT_SCALES = np.geomspace(0.75, 1 / 0.75, 29)
_FORMANT_RANGE = (350.0, 5000.0)  # Hz
_NEGLIGIBLE_SCALE = 0.06  # the filter moves formants this far with less harm
_TRACT_WEIGHT = 2.0  # formants differ about half as much between people as pitch does


class Shift(NamedTuple):
    """The ratios that take a donor to a speaker."""

    pitch: float
    tract: float  # of formant frequencies

    @property
    def distance(self) -> float:
        return float(abs(np.log(self.pitch)) + _TRACT_WEIGHT * abs(np.log(self.tract)))


def find_donors(wanted: str, language: str, phone_set: PhoneSet, folder: Path) -> list[StoredVoice]:
    """The one that is named, or all that `auto` may pick from, for a voice built in `folder`."""
    if wanted != AUTO:
        return [_checked(locate_voice(wanted), language, phone_set, folder)]
    donors = []
    for candidate in named_voices().values():
        with suppress(VoiceError):
            donor = _checked(candidate, language, phone_set, folder)
            samples = donor.index.speech_samples(donor.index.usable)
            if samples >= _LEAST_MINUTES * 60 * donor.manifest.sample_rate:
                donors.append(donor)
    if not donors:
        raise VoiceError(
            f"no installed voice has {_LEAST_MINUTES} minutes of speech in the language"
            f" {language!r} to lend: name a voice or its folder with --borrow"
        )
    return donors


def _checked(candidate: Path, language: str, phone_set: PhoneSet, folder: Path) -> StoredVoice:
    if candidate.resolve() == folder.resolve():
        raise VoiceError(f"{folder} cannot borrow from the voice that it replaces")
    donor = StoredVoice.open(candidate)
    manifest = donor.manifest
    if manifest.language != language:
        raise VoiceError(f"the donor {manifest.name} speaks {manifest.language}, not {language}")
    if manifest.phones != [phone.symbol for phone in phone_set.phones]:
        raise VoiceError(f"the donor {manifest.name} was built with another phone set")
    if manifest.donor:
        raise VoiceError(f"{manifest.name} is borrowed itself: borrow from {manifest.donor.name}")
    return donor


def measure_shift(
    donor: StoredVoice, index: Index, spectra: Floats, sample_rate: int, phone_set: PhoneSet
) -> Shift:
    """`index` and `spectra`, the mean of each phone, are the speaker's."""
    semitones = PITCH_STEP * float(index.norms[-1, PITCH] - donor.index.norms[-1, PITCH])
    theirs = donor.array("spectra")
    is_shared = np.isfinite(spectra[:, 0] + theirs[:, 0]) & [p.is_vowel for p in phone_set.phones]
    counts = np.bincount(index.phones, minlength=len(phone_set))[is_shared]
    if np.count_nonzero(counts) < 3:
        return Shift(2 ** (semitones / 12), 1.0)
    ours = CubicSpline(band_centres(sample_rate), spectra[is_shared], axis=1)
    donors = CubicSpline(band_centres(donor.manifest.sample_rate), theirs[is_shared], axis=1)
    hertz = np.geomspace(_FORMANT_RANGE[0], min(_FORMANT_RANGE[1], sample_rate / 3), 40)

    def misfit(scale: float) -> float:
        """The microphone's colour and each vowel's level are left out."""
        difference = ours(hertz * np.sqrt(scale)) - donors(hertz / np.sqrt(scale))
        difference -= np.average(difference, 0, counts)
        return float(np.average(difference.var(axis=1), 0, counts))

    scale = float(min(_TRACT_SCALES, key=misfit))
    return Shift(2 ** (semitones / 12), scale if abs(np.log(scale)) > _NEGLIGIBLE_SCALE else 1.0)
