"""report.html: what is wrong with a corpus, and what to record next."""

import base64
import io
import itertools
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile

from unitsel.builder.charts import dot_chart, grid_chart
from unitsel.builder.draft import VoiceDraft
from unitsel.builder.screening.suspects import Stretch, Suspect
from unitsel.builder.screening.wrong_rows import describe_shifts
from unitsel.builder.verdict import CLIPPED, Verdict
from unitsel.formats.html import Markup, element, page, table
from unitsel.runtime.arrays import Integers
from unitsel.runtime.atomic import write_text
from unitsel.voice.recordings import Recording, read_recordings
from unitsel.voice.store import StoredVoice
from unitsel.voice.summary import diphone_counts, summarise

REPORT = "report.html"
_NOISY = 20.0  # dB
_SUGGESTIONS = 25
_MOST_HEARD = 150  # suspects that get their sound, so that the page stays small
_CONTEXT, _LONGEST_EXCERPT = 0.25, 5.0  # seconds


def write_report(folder: Path, draft: VoiceDraft) -> Verdict:
    voice = StoredVoice.open(folder)
    verdict = Verdict.of(voice, draft)
    left_out = (
        table(("Recording", "Why"), draft.skipped.items())
        if draft.skipped
        else element("p", "None.")
    )
    content = [
        element(
            "p", element("strong", f"Verdict: {verdict.summary}."), f" Next: {verdict.next_step}."
        ),
        table((), (fact for fact in summarise(voice).items() if fact[0] != "Folder")),
        *_transcripts(draft.recordings, verdict.suspects, voice),
        *_speakers(verdict.strangers),
        element("h2", "Left out"),
        left_out,
        *_sound(draft.recordings),
        *_coverage(voice, verdict.reference, verdict.lacking),
    ]
    write_text(folder / REPORT, page(f"Voice report: {voice.manifest.name}", *content))
    return verdict


def _transcripts(
    recordings: list[Recording], suspects: list[Suspect], voice: StoredVoice
) -> Iterator[Markup]:
    yield element("h2", "Suspect transcripts")
    yield element(
        "p",
        f"In {len(suspects)} recordings the sound does not fit the text; the worst come first. "
        "The voice does not use the stretches listed. "
        "Correct the text and build again to get them back.",
    )
    wrong = {suspect.recording for suspect in suspects if suspect.is_all_wrong}
    yield from (
        element("p", element("strong", f"{line}.")) for line in describe_shifts(recordings, wrong)
    )
    flagged = {suspect.recording for suspect in suspects}
    yield dot_chart(
        "Misfit of text and sound (nats a frame)",
        [recording.name for recording in recordings],
        [float(np.mean(recording.misfit)) for recording in recordings],
        [number in flagged for number in range(len(recordings))],
    )
    rows = []
    for rank, suspect in enumerate(suspects):
        recording = recordings[suspect.recording]
        whole = Stretch("all of it", range(len(recording.misfit)), 0.0)
        stretches = [whole] if suspect.is_all_wrong else suspect.stretches
        parts = (_excerpt(voice, recording, stretch, rank < _MOST_HEARD) for stretch in stretches)
        rows.append((recording.name, recording.text, Markup("".join(parts))))
    if rows:
        yield table(("Recording", "Text", "Not used"), rows)


def _excerpt(voice: StoredVoice, recording: Recording, stretch: Stretch, is_heard: bool) -> Markup:
    rate, edges = voice.manifest.sample_rate, recording.boundaries
    start, end = edges[stretch.segments.start], edges[stretch.segments.stop]
    label = f"{stretch.text} at {start / rate:.2f} s" if start or end < edges[-1] else stretch.text
    if not is_heard:
        return element("div", label)
    start, end = max(0, start - int(_CONTEXT * rate)), min(edges[-1], end + int(_CONTEXT * rate))
    samples, sound = voice.audio[recording.start :][start:end], io.BytesIO()
    soundfile.write(sound, samples[: int(_LONGEST_EXCERPT * rate)], rate, format="FLAC")
    address = f"data:audio/flac;base64,{base64.b64encode(sound.getvalue()).decode()}"
    player = element("audio", controls="", preload="none", src=address, aria_label=label)
    return element("div", element("div", label), player)


def _speakers(strangers: list[str]) -> Iterator[Markup]:
    if strangers:
        yield element("h2", "Another speaker")
        yield element(
            "p", f"{len(strangers)} recordings sound unlike the rest: ", ", ".join(strangers)
        )


def _sound(recordings: list[Recording]) -> Iterator[Markup]:
    names = [recording.name for recording in recordings]
    clipping = [100 * recording.measures["clipping"] for recording in recordings]
    snr = [recording.measures["snr"] for recording in recordings]
    checks = (
        (
            "Clipping",
            "Clipped samples (%)",
            clipping,
            [share > 100 * CLIPPED for share in clipping],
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


def _coverage(voice: StoredVoice, reference: StoredVoice, lacking: Integers) -> Iterator[Markup]:
    counts, usual = diphone_counts(voice), diphone_counts(reference)
    yield element("h2", "Coverage")
    yield element(
        "p",
        f"The voice has {1 - lacking.sum() / max(1, usual.sum()):.1%} of the diphones in the "
        "bundled voice's prompts, counted as often as they occur. "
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
