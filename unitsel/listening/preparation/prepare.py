"""Renders an experiment's stimuli into its folder."""

import hashlib
import io
import warnings
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
import soxr
from tqdm import tqdm

from unitsel.errors import UnitselError, UnitselWarning
from unitsel.formats.audio_output import wav_header
from unitsel.language import Item
from unitsel.listening.design import BEEP_COUNTS, Design, Section, Stimuli
from unitsel.listening.folder import check_free, save
from unitsel.listening.preparation import signals
from unitsel.listening.preparation.differences import Clips, most_different, warn_of_twins
from unitsel.listening.preparation.experiment import Experiment, SystemSource
from unitsel.listening.preparation.questions import built_in
from unitsel.runtime.arrays import Floats, to_pcm16
from unitsel.runtime.atomic import writing_alone

_HIGHEST_PEAK = -1.0  # dBFS
_QUIETEST = -80.0  # LUFS


class Part(NamedTuple):
    """What a clip is for."""

    kind: str  # "speech", "reference", "beeps" or "volume"
    name: str = ""  # the system, or the right answer of a check
    item: Item = Item("", "")


def prepare(experiments: Sequence[Experiment], folder: Path) -> list[Section]:
    check_free(folder)
    files: dict[str, bytes] = {}
    sections = [_prepare_section(own, files, not n) for n, own in enumerate(experiments)]
    folder.mkdir(parents=True, exist_ok=True)
    with writing_alone(folder / ".lock", folder):
        save(folder, sections, files)
    return sections


def _prepare_section(experiment: Experiment, files: dict[str, bytes], is_first: bool) -> Section:
    """Adds its stimuli to `files`."""

    def add(identity: object, data: bytes, suffix: str = ".wav") -> str:
        # Two systems that happen to sound the same still get different names.
        name = hashlib.sha256(repr(identity).encode() + data).hexdigest()[:20] + suffix
        files[name] = data
        return name

    (clips, rate), design = _render(experiment), experiment.design
    _warn_of_unscored_items(design)
    if experiment.most_different:
        items = most_different(design, _speech(clips), rate, experiment.most_different)
        design = replace(design, items=items, candidates=len(design.items))
        kept = {"", *(item.id for item in items), *(item.id for item, _ in design.practice)}
        clips = {part: clip for part, clip in clips.items() if part.item.id in kept}
    clips = _add_noise_and_signals(experiment, clips, rate)
    warn_of_twins(design, _speech(clips))
    gains, level = _gains(clips, rate, experiment.loudness)
    names, seconds = {}, {}
    for part in list(clips):
        pcm = to_pcm16(clips.pop(part) * gains[part])
        names[part] = add(part, wav_header(rate, len(pcm)) + pcm.tobytes())
        seconds[names[part]] = round(len(pcm) / rate, 2)
    snrs = {name: own.snr for name, own in experiment.sources.items() if own.snr is not None}
    stimuli = replace(_index(names), seconds=seconds, snrs=snrs, sample_rate=rate, loudness=level)
    for choice, path in experiment.pictures.items():
        stimuli.pictures[choice] = add(choice, path.read_bytes(), path.suffix.lower())
    if is_first and experiment.settings.checks_headphones:
        for order in map("".join, permutations("pqa")):
            sound = io.BytesIO()
            soundfile.write(sound, signals.headphone_tones(order, rate), rate, format="WAV")
            stimuli.tones[order] = add(order, sound.getvalue())
    return Section(experiment.settings, design, stimuli)


def _warn_of_unscored_items(design: Design) -> None:
    items = design.items if design.test == "identification" else []
    lacking = [item.id for item in items if not design.right_choices[item.id]]
    if 0 < len(lacking) < len(items):
        message = f"no choice is the text of {', '.join(lacking[:5])}: only other items are scored"
        warnings.warn(message, UnitselWarning, stacklevel=2)
    elif any(item.text for item in items) and lacking:
        message = "not every item has one choice in its text, so no answer is scored as right"
        warnings.warn(message, UnitselWarning, stacklevel=2)


def _speech(clips: dict[Part, Floats]) -> Clips:
    return {(p.name, p.item.id): clip for p, clip in clips.items() if p.kind == "speech"}


def _render(experiment: Experiment) -> tuple[dict[Part, Floats], int]:
    design, jobs = experiment.design, dict[Part, SystemSource]()
    trials = [(item, condition) for item in design.items for condition in design.conditions]
    for item, condition in [*trials, *design.practice]:
        jobs |= {Part("speech", name, item): experiment.sources[name] for name in condition}
        if experiment.reference:
            jobs[Part("reference", "", item)] = experiment.reference
    if experiment.announcer and design.checks:
        wording = built_in("check").mapping()[experiment.settings.language].text()
        for count in BEEP_COUNTS:
            jobs[Part("beeps", str(count), Item("", wording.format(count)))] = experiment.announcer
    said = {}
    for part, source in tqdm(jobs.items(), "Rendering", leave=False, disable=None):
        with source.place.blamed(f"item {part.item.id}: "):
            said[part] = source.system.say(part.item)
            if signals.loudness(*said[part]) < _QUIETEST:
                raise UnitselError("the audio is silent")
    # At any higher rate, bandwidth alone would tell the systems apart.
    rate = experiment.sample_rate or max(
        8000, min(own for part, (_, own) in said.items() if part.kind != "beeps")
    )
    return {
        part: samples if own == rate else soxr.resample(samples, own, rate)
        for part, (samples, own) in said.items()
    }, rate


def _add_noise_and_signals(
    experiment: Experiment, clips: dict[Part, Floats], rate: int
) -> dict[Part, Floats]:
    spectrum, seed, mixed = signals.long_term_spectrum(clips.values()), experiment.design.seed, {}
    for part, clip in clips.items():
        if part.kind == "speech" and (snr := experiment.sources[part.name].snr) is not None:
            generator = np.random.default_rng([seed, *part.item.id.encode()])
            clip = signals.in_noise(clip, rate, snr, spectrum, generator)
        mixed[part] = clip
    noise = signals.shaped_noise(spectrum, 2 * rate, np.random.default_rng(seed))
    extras = {Part("volume"): signals.faded(noise, rate)}
    if experiment.design.checks and not experiment.announcer:
        extras |= {Part("beeps", str(count)): signals.beeps(count, rate) for count in BEEP_COUNTS}
    return mixed | extras


def _gains(
    clips: dict[Part, Floats], rate: int, wanted: float | None
) -> tuple[dict[Part, float], float | None]:
    """The factor for each clip, and the loudness that they then share."""
    levels = {part: signals.loudness(clip, rate) for part, clip in clips.items()}
    spoken = [part for part in clips if part.kind in ("speech", "reference")]
    target = float(np.median([levels[part] for part in spoken])) if wanted is None else wanted
    decibels = {part: target - level for part, level in levels.items()}
    if wanted is None:
        decibels |= dict.fromkeys(spoken, 0.0)
    peak = max(decibels[part] + 20 * np.log10(np.abs(clips[part]).max()) for part in clips)
    excess = max(0.0, float(peak) - _HIGHEST_PEAK)
    if excess > 0.05:
        message = f"all stimuli are {excess:.1f} dB quieter than asked, so that none clips"
        warnings.warn(message, UnitselWarning, stacklevel=2)
    gains = {part: 10 ** ((gain - excess) / 20) for part, gain in decibels.items()}
    return gains, None if wanted is None else wanted - excess


def _index(names: dict[Part, str]) -> Stimuli:
    stimuli = Stimuli({}, {}, {}, names[Part("volume")])
    for part, name in names.items():
        if part.kind == "speech":
            stimuli.speech.setdefault(part.name, {})[part.item.id] = name
        elif part.kind == "reference":
            stimuli.references[part.item.id] = name
        elif part.kind == "beeps":
            stimuli.beeps[part.name] = name
    return stimuli
