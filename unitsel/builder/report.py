"""report.html: what is wrong with a corpus, and what to record next."""

import itertools
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from unitsel.builder.charts import dot_chart, grid_chart
from unitsel.builder.draft import VoiceDraft
from unitsel.builder.screening.suspects import Suspect, screen
from unitsel.errors import VoiceError
from unitsel.formats.html import Markup, element, page, table
from unitsel.runtime.arrays import Integers
from unitsel.runtime.atomic import write_text
from unitsel.voice.locate import DEFAULT_VOICE, bundled_folder
from unitsel.voice.recordings import Recording, read_recordings
from unitsel.voice.store import StoredVoice
from unitsel.voice.summary import diphone_counts, summarise

REPORT = "report.html"
_CLIPPED = 1e-4  # share of samples
_NOISY = 20.0  # dB
_SUGGESTIONS = 25


def write_report(folder: Path, draft: VoiceDraft) -> int:
    """Returns the number of suspect transcripts."""
    voice = StoredVoice.open(folder)
    suspects = screen(draft.recordings, voice.manifest.sample_rate)
    left_out = (
        table(("Recording", "Why"), draft.skipped.items())
        if draft.skipped
        else element("p", "None.")
    )
    content = [
        table((), (fact for fact in summarise(voice).items() if fact[0] != "Folder")),
        *_transcripts(draft.recordings, suspects, voice.manifest.sample_rate),
        element("h2", "Recordings left out"),
        left_out,
        *_sound(draft.recordings),
        *_coverage(voice),
    ]
    write_text(folder / REPORT, page(f"Voice report: {voice.manifest.name}", *content))
    return len(suspects)


def _transcripts(
    recordings: list[Recording], suspects: list[Suspect], rate: int
) -> Iterator[Markup]:
    yield element("h2", "Suspect transcripts")
    yield element(
        "p",
        f"In {len(suspects)} recordings the sound does not fit the text; the worst come first. "
        "The voice does not use the stretches listed. "
        "Correct the text and build again to get them back.",
    )
    flagged = {suspect.recording for suspect in suspects}
    yield dot_chart(
        "Misfit of text and sound (nats a frame)",
        [recording.name for recording in recordings],
        [float(np.mean(recording.misfit)) for recording in recordings],
        [number in flagged for number in range(len(recordings))],
    )
    rows = []
    for suspect in suspects:
        recording = recordings[suspect.recording]
        words = (
            f"{s.text} at {recording.boundaries[s.segments[0]] / rate:.2f} s"
            for s in suspect.stretches
        )
        rows.append(
            (
                recording.name,
                recording.text,
                "all of it" if suspect.is_all_wrong else "; ".join(words),
            )
        )
    if rows:
        yield table(("Recording", "Text", "Not used"), rows)


def _sound(recordings: list[Recording]) -> Iterator[Markup]:
    names = [recording.name for recording in recordings]
    clipping = [100 * recording.measures["clipping"] for recording in recordings]
    snr = [recording.measures["snr"] for recording in recordings]
    checks = (
        (
            "Clipping",
            "Clipped samples (%)",
            clipping,
            [share > 100 * _CLIPPED for share in clipping],
            "are clipped: record more quietly",
        ),
        (
            "Noise",
            "Signal to noise before cleaning (dB)",
            snr,
            [ratio < _NOISY for ratio in snr],
            f"are less than {_NOISY:.0f} dB above their noise",
        ),
    )
    for heading, title, values, flagged, verdict in checks:
        named = [name for name, is_flagged in zip(names, flagged, strict=True) if is_flagged]
        yield element("h2", heading)
        yield element("p", f"{len(named)} recordings {verdict}.")
        if named:
            yield element("details", element("summary", "Which"), ", ".join(named))
        yield dot_chart(title, names, values, flagged)


def _coverage(voice: StoredVoice) -> Iterator[Markup]:
    """The bundled voice's prompts stand in for the language."""
    counts = diphone_counts(voice)
    reference = voice
    with suppress(VoiceError):  # while the bundled voice itself is being built
        bundled = StoredVoice.open(bundled_folder() / DEFAULT_VOICE)
        reference = bundled if bundled.manifest.phones == voice.manifest.phones else voice
    usual = diphone_counts(reference)
    lacking = usual * (counts == 0)
    yield element("h2", "Coverage")
    yield element(
        "p",
        f"The voice has {1 - lacking.sum() / usual.sum():.1%} of the diphones in the bundled "
        "voice's prompts, counted as often as they occur. "
        f"It lacks {np.count_nonzero(lacking)} kinds, shown in red, and puts those together from "
        "half-phones. A row is a diphone's first phone.",
    )
    yield grid_chart(voice.manifest.phones, counts, lacking)
    yield element("h2", "What to record next")
    yield element(
        "p",
        "These model-written sentences fill the most gaps. `unitsel prompts --voice` picks more "
        "from a text of your own, and `unitsel voice add` takes the new recordings."
        if lacking.any()
        else "No common diphone is missing. More speech of any kind will still make fewer joins.",
    )
    if lacking.any():
        yield table(("Sentence", "Fills"), _suggestions(reference, lacking))


def _suggestions(reference: StoredVoice, lacking: Integers) -> Iterator[tuple[str, str]]:
    symbols, phones = reference.manifest.phones, reference.index.phones.tolist()
    gaps = {
        (left, right): int(lacking[left, right]) for left, right in np.argwhere(lacking).tolist()
    }
    offers, first = {}, 0
    for recording in read_recordings(reference):
        own = phones[first : (first := first + len(recording.misfit))]
        offers[recording.text] = gaps.keys() & itertools.pairwise(own)
    for _ in range(_SUGGESTIONS):
        text = max(offers, key=lambda text: sum(gaps.get(pair, 0) for pair in offers[text]))
        if not (filled := sorted(pair for pair in offers[text] if gaps.pop(pair, 0))):
            return
        yield text, ", ".join(f"{symbols[left]}-{symbols[right]}" for left, right in filled)
