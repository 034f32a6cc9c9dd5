"""What a voice is good for, and what would improve it most."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from statistics import median

from unitsel.builder.audio.cleaning import NOISY_BELOW
from unitsel.builder.draft import VoiceDraft
from unitsel.builder.screening.speakers import second_speaker
from unitsel.builder.screening.suspects import Suspect, screen
from unitsel.builder.screening.wrong_rows import describe_shifts
from unitsel.errors import VoiceError
from unitsel.language import Examples, load_front_end, optional_part
from unitsel.runtime.arrays import Integers
from unitsel.voice.locate import DEFAULT_VOICE, bundled_folder
from unitsel.voice.recordings import Recording, own_minutes
from unitsel.voice.store import StoredVoice
from unitsel.voice.summary import diphone_counts, missing_phones

CLIPPED = 1e-4  # share of samples
_MANY = 0.1  # of the recordings
BORROWING_MINUTES, TALKING_MINUTES, GOOD_MINUTES = 1, 8, 40  # of speech, without its pauses
_MENDED_BY_BORROWING = {"sounds", "short", "noisy", "diphones", "joins"}
BORROWING_ADVICE = "build again with `--borrow auto`, which fills the gaps from a bundled voice"
COVERED = 0.99


@dataclass(frozen=True)
class Verdict:
    suspects: list[Suspect]
    strangers: list[str]  # the recordings that sound like another speaker
    reference: StoredVoice  # whose prompts stand in for the language
    lacking: Integers  # (phones, phones): how often the reference has each diphone that is missing
    summary: str
    next_step: str
    kinds: list[str]  # of its faults, the gravest first
    would_gain_by_borrowing: bool
    missing: list[
        tuple[str, str]
    ]  # the sounds that it lacks: their letters in a word, and the word
    spliced: list[Recording]  # those with a sentence that will not be played as it was recorded

    @classmethod
    def of(cls, voice: StoredVoice, draft: VoiceDraft) -> "Verdict":
        suspects = screen(draft.recordings, voice.manifest.sample_rate)
        strangers, reference = second_speaker(voice, draft.recordings), reference_for(voice)
        lacking = diphone_counts(reference) * (diphone_counts(voice) == 0)
        minutes, donor = (
            own_minutes(draft.recordings, voice.manifest.sample_rate),
            voice.manifest.donor,
        )
        covered = 1 - lacking.sum() / max(1, diphone_counts(reference).sum())
        missing = _missing_sounds(voice)
        faults = _faults(draft, suspects, strangers, missing, minutes, covered)
        whose = f" of the speaker's, and the rest borrowed from {donor.name}" if donor else ""
        good = f"good, with {minutes:.0f} min of speech{whose}", "listen to it"
        summary, step = next(iter(faults.values()), good)
        summary += "".join(f"; {fault}" for fault, _ in list(faults.values())[1:3])
        can_borrow = not donor and reference is not voice
        would_gain = can_borrow and not _MENDED_BY_BORROWING.isdisjoint(faults)
        if would_gain:
            step += f". For a clearer voice now, {BORROWING_ADVICE}"
        findings = summary, step, list(faults), would_gain, missing, _spliced(voice, draft)
        return cls(suspects, strangers, reference, lacking, *findings)


def _missing_sounds(voice: StoredVoice) -> list[tuple[str, str]]:
    if not (phones := missing_phones(voice)):
        return []
    known = optional_part(load_front_end(voice.manifest.language), Examples)
    return [(known.examples if known else {}).get(phone, (phone, "")) for phone in phones]


def _spliced(voice: StoredVoice, draft: VoiceDraft) -> list[Recording]:
    index = voice.index
    whole = set(index.sentence_keys[~voice.is_borrowed[index.sentence_spans[:, 0]]].tolist())
    return [recording for recording in draft.own_recordings if not whole.issuperset(recording.keys)]


def _faults(
    draft: VoiceDraft,
    suspects: Sequence[Suspect],
    strangers: Sequence[str],
    missing: Sequence[tuple[str, str]],
    minutes: float,
    covered: float,
) -> dict[str, tuple[str, str]]:
    """Each with its remedy, by its kind, the gravest first."""
    recordings, record = draft.own_recordings, "record more with `unitsel record`, and build again"
    is_borrowed = draft.manifest.donor is not None
    many = _MANY * (len(recordings) + len(draft.skipped))
    shifts = describe_shifts(draft.recordings, {s.recording for s in suspects if s.is_all_wrong})
    grave = sum(suspect.is_grave for suspect in suspects)
    clipped = sum(recording.measures["clipping"] > CLIPPED for recording in recordings)
    is_noisy = median(recording.measures["snr"] for recording in recordings) < NOISY_BELOW
    amount = f"{minutes:.0f} min" if minutes >= 1 else f"{int(60 * minutes)} s"
    sounds = [f'the {letters} of "{word}"' if word else letters for letters, word in missing]
    checks = {
        "speakers": (
            strangers or len(draft.speakers) > 1,
            "it seems to have more than one speaker"
            + (f" ({', '.join(draft.speakers[:4])})" if len(draft.speakers) > 1 else ""),
            "build from one speaker's rows; --speaker NAME picks them by a table's speaker column",
        ),
        "shifted": (
            shifts,
            shifts[0][0].lower() + shifts[0][1:] if shifts else "",
            "mend those rows and build again",
        ),
        "misread": (
            grave > many / 2,
            f"{grave} recordings do not say their text",
            "correct the transcripts that the report lists, and build again",
        ),
        "sounds": (
            missing,
            f"it cannot say {', '.join(sounds[:5])}{' …' if len(sounds) > 5 else ''}",
            record,
        ),
        "short": (
            minutes < TALKING_MINUTES and not is_borrowed,
            f"{amount} of speech is too little to speak well",
            record,
        ),
        "unlike": (
            minutes < BORROWING_MINUTES and is_borrowed,
            f"{amount} of speech is less than the minute that borrowing needs, so it may"
            " not sound like the speaker",
            record,
        ),
        "skipped": (
            len(draft.skipped) > many,
            f"{len(draft.skipped)} recordings or passages are left out",
            "mend the causes that the report lists, and build again",
        ),
        "noisy": (
            is_noisy,
            "the recordings are noisy",
            "record in a quieter room, nearer the microphone",
        ),
        "clipped": (
            clipped > many,
            f"{clipped} recordings are clipped",
            "record those again, more quietly",
        ),
        "diphones": (
            covered < COVERED,
            f"it lacks {1 - covered:.0%} of the diphones of ordinary text",
            "record the sentences that the report suggests, and run `unitsel voice add`",
        ),
        "joins": (
            TALKING_MINUTES <= minutes < GOOD_MINUTES and not is_borrowed,
            f"it talks, but {amount} of speech makes many joins",
            record,
        ),
    }
    return {kind: (fault, remedy) for kind, (holds, fault, remedy) in checks.items() if holds}


def reference_for(voice: StoredVoice) -> StoredVoice:
    """The bundled voice if it has the same phones, and else the voice itself."""
    with suppress(VoiceError):  # while the bundled voice itself is being built
        bundled = StoredVoice.open(bundled_folder() / DEFAULT_VOICE)
        if bundled.manifest.phones == voice.manifest.phones:
            return bundled
    return voice
