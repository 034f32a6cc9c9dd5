"""Changes a voice's index and leaves its audio alone."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from unitsel.builder.alignment.agreement import DISAGREEMENT, UNWRITTEN
from unitsel.builder.alignment.labelling import Clip, label_clips, transcribe
from unitsel.builder.draft import VoiceDraft
from unitsel.builder.lexicon import keep_lexicon, voice_front_end
from unitsel.builder.screening.bans import BANS, ban_arrays, ban_lines
from unitsel.dsp.spectrum import mel_spectrum
from unitsel.errors import CorpusError, VoiceError
from unitsel.formats.labels.blf import format_blf
from unitsel.formats.labels.files import LABEL_SUFFIXES, read_labels
from unitsel.formats.labels.segments import Segment
from unitsel.language import load_front_end
from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Floats, Integers, from_pcm16
from unitsel.runtime.atomic import all_or_none, write_text
from unitsel.voice.alignments import segments_of, textgrid_of
from unitsel.voice.recordings import Recording, read_recordings
from unitsel.voice.store import BAN_ORDER, RECORDINGS, StoredVoice, commit_index


def reindex_voice(
    folder: Path,
    *,
    labels: Path | None = None,
    lexicon: Path | None = None,
    show_progress: bool = False,
) -> VoiceDraft:
    """Read the texts with today's front end and align them again, or take labels from a folder."""
    voice = StoredVoice.open(folder)
    draft, rate = VoiceDraft.of(voice), voice.manifest.sample_rate
    front_end = voice_front_end(folder, voice.manifest.language, lexicon)
    files = _label_files(labels) if labels else {}
    if labels and not files.keys() & {_file_stem(recording) for recording in draft.recordings}:
        raise CorpusError(f"{labels} has no label file named after a recording of the voice")
    # A donor's labels are better than any that the speaker's aligner could give its speech.
    chosen = {
        number: old
        for number, old in enumerate(draft.recordings)
        if old.is_own or (old.is_borrowed and _file_stem(old) in files)
    }
    clips = []
    for old in chosen.values():
        count, given = old.boundaries[-1], None
        if path := files.get(_file_stem(old)):
            given = read_labels(path, _source_rate(old, rate), count / rate)
        elif old.is_labelled:
            given = segments_of(old, front_end.phone_set, rate, old.excluded)
        mel = partial(_mel, voice.audio[old.start : old.start + count], rate)
        clips.append(Clip(old.name, old.text, transcribe(old.text, front_end), count, mel, given))
    results = label_clips(clips, draft.aligner, front_end, rate, show_progress)
    for (number, old), new in zip(chosen.items(), results, strict=True):
        if not isinstance(new, str):
            kept = {
                k: v for k, v in old.measures.items() if not k.startswith((UNWRITTEN, DISAGREEMENT))
            }
            draft.recordings[number] = replace(
                new, start=old.start, measures=kept | new.measures, is_borrowed=old.is_borrowed
            )
        elif path := files.get(_file_stem(old)):
            raise CorpusError(f"{path}: {new}")
    draft.commit(folder, front_end.phone_set)
    keep_lexicon(folder, front_end, lexicon)
    return draft


def ban(folder: Path, recording: str, span: tuple[float, float] | None = None) -> None:
    """Rule out a recording, or the phones that overlap `span` (seconds) in it."""
    voice = StoredVoice.open(folder)
    if recording not in voice.recording_names:
        raise VoiceError(f"{folder} has no recording named {recording!r}")
    if span and span[0] > span[1]:
        raise VoiceError(f"the stretch from {span[0]:g} to {span[1]:g} s ends before it starts")
    line = "|".join([recording, *map(str, span or ())])
    manifest, names = voice.manifest, voice.recording_names
    arrays = {name: voice.array(name) for name in manifest.checksums if name != BAN_ORDER}
    arrays |= ban_arrays(folder, voice.unbanned, names, manifest.sample_rate, [line])
    with all_or_none():
        write_text(folder / BANS, "\n".join([*ban_lines(folder), line, ""]))
        commit_index(folder, manifest, arrays, (folder / manifest.index / RECORDINGS).read_bytes())


def alignments(
    voice: StoredVoice, phone_set: PhoneSet, with_borrowed: bool = False
) -> Iterator[tuple[Recording, list[Segment]]]:
    """Each recording with its segments; those that the voice does not use are marked."""
    first = 0
    for recording in read_recordings(voice):
        usable = voice.index.usable[first : first + len(recording.misfit)]
        first += len(usable)
        if recording.is_own or (with_borrowed and recording.is_borrowed):
            excluded = set(np.flatnonzero(~usable).tolist())
            yield recording, segments_of(recording, phone_set, voice.manifest.sample_rate, excluded)


def export_labels(folder: Path, destination: Path, kind: str, with_borrowed: bool = False) -> int:
    """Write each recording's alignment as "TextGrid" or "blf", timed as in the original audio."""
    voice = StoredVoice.open(folder)
    phone_set = load_front_end(voice.manifest.language).phone_set
    count = 0
    for recording, segments in alignments(voice, phone_set, with_borrowed):
        if kind == "blf":
            text = format_blf(segments, _source_rate(recording, voice.manifest.sample_rate))
        else:
            text = textgrid_of(recording, segments)
        write_text(destination / f"{_file_stem(recording)}.{kind}", text)
        count += 1
    return count


def _file_stem(recording: Recording) -> str:
    return "".join("_" if c in '/\\:*?"<>|' or c < " " else c for c in recording.name)


def _source_rate(recording: Recording, default: int) -> int:
    return int(recording.measures.get("sample_rate", default))


def _label_files(folder: Path) -> dict[str, Path]:
    """The label file of each name; of several, the one changed last."""
    paths = [path for path in folder.rglob("*") if path.suffix.lower() in LABEL_SUFFIXES]
    return {path.stem: path for path in sorted(paths, key=lambda path: path.stat().st_mtime)}


def _mel(samples: Integers, sample_rate: int) -> Floats:
    return mel_spectrum(from_pcm16(samples), sample_rate)
