"""report.html: what is wrong with a corpus, and what to record next."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from unitsel.builder.charts import dot_chart, grid_chart
from unitsel.builder.draft import VoiceDraft
from unitsel.builder.prompts.gaps import suggest_prompts
from unitsel.builder.screening.suspects import Stretch, Suspect
from unitsel.builder.screening.wrong_rows import describe_shifts
from unitsel.builder.verdict import CLIPPED, Verdict
from unitsel.formats.html import Markup, audio_player, element, page, table
from unitsel.runtime.arrays import Integers
from unitsel.runtime.atomic import write_text
from unitsel.voice.recordings import Recording
from unitsel.voice.store import StoredVoice
from unitsel.voice.summary import diphone_counts, summarise

REPORT = "report.html"
SPLICED_ADVICE = (
    "Their texts are spliced from other units; `unitsel voice message` keeps one untouched."
)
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
        *_spliced(verdict.spliced),
        *_speakers(verdict.strangers),
        element("h2", "Left out"),
        left_out,
        *_sound(draft.own_recordings),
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
    flagged = {recordings[suspect.recording].name for suspect in suspects}
    own = [recording for recording in recordings if recording.is_own]
    yield dot_chart(
        "Misfit of text and sound (nats a frame)",
        [recording.name for recording in own],
        [float(np.mean(recording.misfit)) for recording in own],
        [recording.name in flagged for recording in own],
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
    samples = voice.audio[recording.start :][start:end][: int(_LONGEST_EXCERPT * rate)]
    return element("div", element("div", label), audio_player(samples, rate, label))


def _spliced(recordings: list[Recording]) -> Iterator[Markup]:
    if recordings:
        yield element("h2", "Not played as recorded")
        yield element("p", f"These have a suspect or banned part. {SPLICED_ADVICE}")
        yield table(("Recording", "Text"), ((each.name, each.text) for each in recordings))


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
        "These model-written sentences fill the most gaps. `unitsel prompts --voice` picks more, "
        "and `unitsel record DIR --voice` asks for them and adds them."
        if lacking.any()
        else "No common diphone is missing. More speech of any kind will still make fewer joins.",
    )
    if lacking.any():
        yield table(("Sentence", "Fills"), suggest_prompts(reference, lacking, _SUGGESTIONS))
