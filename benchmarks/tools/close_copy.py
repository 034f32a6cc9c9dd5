"""How exactly .pho files and close copies are rendered, by Praat's pitch tracker.

The recordings come from another corpus than the voice's own, and only their text is given.
"""

import tempfile
from pathlib import Path

import click
import numpy as np
import parselmouth

import unitsel
from unitsel.builder.alignment.adaptation import align_text
from unitsel.formats.labels.blf import format_blf
from unitsel.formats.labels.pho import parse_pho
from unitsel.formats.labels.segments import contour
from unitsel.language import load_front_end
from unitsel.phonetics import CloseCopy
from unitsel.phonetics.takes import find_takes
from unitsel.voice.locate import locate_voice
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice

GROSS = 3.0  # semitones


def praat_f0(speech: unitsel.Speech, times: np.ndarray) -> np.ndarray:
    """NaN where Praat finds no voice."""
    sound = parselmouth.Sound(speech.samples.astype(float), speech.sample_rate)
    pitch = sound.to_pitch_ac(time_step=0.01, pitch_floor=60, pitch_ceiling=500)
    return np.array([pitch.get_value_at_time(time) for time in times])


def rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))


@click.command()
@click.option("--voice", default="starter", help="Speaks, and lends its aligner.")
@click.option("--recordings", required=True, help="Another voice, whose recordings are copied.")
@click.option("--count", default=30)
@click.option("--transfer", type=click.Choice(["none", "ratio", "range"]), default="ratio")
def main(voice: str, recordings: str, count: int, transfer: str) -> None:
    speaker, front_end = unitsel.Voice.load(voice), load_front_end()
    aligner = StoredVoice.open(locate_voice(voice))
    texts = [r.text for r in read_recordings(StoredVoice.open(locate_voice(recordings)))]
    pairs = [
        p for p in zip(find_takes(recordings, labelled=True), texts, strict=True) if len(p[1]) > 25
    ]
    durations, tones, correlations, starts, voiced = [], [], [], [], []
    for take, text in pairs[:: max(1, len(pairs) // count)][:count]:
        original = unitsel.Speech(*take.read())
        try:
            aligned = align_text(original.samples, original.sample_rate, text, aligner, front_end)
        except unitsel.CorpusError as error:
            print(f"{take.name}: {error}")
            continue
        ours, theirs = ([s.start for s in own if s.opens_word] for own in (aligned, take.segments))
        starts += [abs(a - b) for a, b in zip(ours, theirs, strict=True)]
        with tempfile.TemporaryDirectory() as folder:
            original.save(Path(folder, "a.wav"))
            Path(folder, "a.blf").write_text(format_blf(aligned, original.sample_rate))
            copy = CloseCopy.of(Path(folder, "a.wav"))
        if transfer != "none":
            copy = copy.transferred(voice, by=transfer)
        speech, wanted = copy.render(speaker), parse_pho(copy.pho(), "copy")
        heard = [p for word in speech.words for p in word.syllables[0].phones]
        phones = [s for s in wanted if s.symbol != "_"]
        durations += [
            (p.end - p.start) - (s.end - s.start) for p, s in zip(heard, phones, strict=True)
        ]
        times = np.arange(0, speech.duration, 0.01)
        before, after = praat_f0(original, times), praat_f0(speech, times)
        tones += list(12 * np.log2(after / np.interp(times, *contour(wanted)))[after > 0])
        both = (before > 0) & (after > 0)
        correlations.append(np.corrcoef(before[both], after[both])[0, 1])
        voiced.append(both.sum() / (before > 0).sum())
    ms, errors, words = 1000 * np.abs(durations), np.abs(tones), 1000 * np.array(starts)
    print(
        f"durations: mean {ms.mean():.1f} ms, worst {ms.max():.1f}, "
        f"{np.mean(ms <= 10):.2%} within 10"
    )
    print(
        f"pitch: {rms(errors):.2f} st RMS, median {np.median(errors):.2f}; "
        f"{rms(errors[errors < GROSS]):.2f} without the {np.mean(errors >= GROSS):.1%} "
        f"of frames over {GROSS:g} st off"
    )
    print(
        f"F0 correlation: mean {np.mean(correlations):.3f}, median {np.median(correlations):.3f}, "
        f"{np.sum(np.array(correlations) >= 0.9)} of {len(correlations)} at 0.9; "
        f"{np.mean(voiced):.0%} of the original's voiced frames are voiced in the copy"
    )
    print(
        f"word starts against the recordings' own aligner: median {np.median(words):.0f} ms, "
        f"{np.mean(words <= 50):.1%} within 50"
    )


if __name__ == "__main__":
    main()
