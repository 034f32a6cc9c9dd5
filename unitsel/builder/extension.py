"""Adds recordings to a voice, with the aligner that it has."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import NamedTuple

from unitsel.builder.audio.analysis import CHECKSUM, file_checksum
from unitsel.builder.audio.signals import AudioWriter
from unitsel.builder.corpus import Corpus, Take
from unitsel.builder.corpus.takes import is_correction
from unitsel.builder.draft import VoiceDraft
from unitsel.builder.importing import RecordingImporter
from unitsel.builder.lexicon import keep_lexicon, voice_front_end
from unitsel.builder.long.splitting import Splitter
from unitsel.builder.messages import add_corpus_messages
from unitsel.builder.screening.wrong_rows import refuse_if_wrong
from unitsel.errors import CorpusError
from unitsel.formats.audio import probe_audio
from unitsel.voice.recordings import Recording
from unitsel.voice.store import StoredVoice

_SAME_LENGTH = 0.005  # seconds


class Extension(NamedTuple):
    draft: VoiceDraft
    added: int
    replaced: int  # of those, the ones that took the place of an earlier recording
    passed_over: list[str]  # retakes that were not asked to replace anything


def extend_voice(
    corpus: Corpus,
    folder: Path,
    work: Path,
    *,
    replaces: bool = False,
    lexicon: Path | None = None,
    show_progress: bool = False,
) -> Extension:
    """Call inside `workspace(folder)`, which gives `work`."""
    voice = StoredVoice.open(folder)
    draft, rate = VoiceDraft.of(voice), voice.manifest.sample_rate
    front_end = voice_front_end(folder, voice.manifest.language, lexicon)
    split = Splitter(front_end, work, draft.aligner).split(corpus, show_progress)
    draft.speakers = split.speakers
    known = {recording.name: recording for recording in draft.recordings}
    takes, earlier, passed_over = [], {}, []
    for take in split.takes:
        name, namesakes = _free_name(take.name, known)
        is_same = [_has_same_sound(take, each, rate) for each in namesakes]
        pairs = list(zip(namesakes, is_same, strict=True))
        if any(same and each.text == take.text for each, same in pairs):
            continue
        # With another text and another sound, it is of a corpus that also numbers its files from 1.
        if kin := [each for each, same in pairs if same or is_correction(each.text, take.text)]:
            if not replaces:
                passed_over.append(take.name)
                continue
            earlier[name] = kin[-1]
        takes.append(replace(take, name=name))

    importer = RecordingImporter(front_end, rate, work, show_progress, dict(split.skipped))
    added = _append(takes, importer, voice, draft) if takes else []
    retired = [earlier[recording.name] for recording in added if recording.name in earlier]
    for recording in retired:  # its samples stay, as the index has no room for a gap
        recording.excluded, recording.is_replaced = list(range(len(recording.misfit))), True
    if added:
        draft.commit(folder, front_end.phone_set, undoable=True)
    keep_lexicon(folder, front_end, lexicon)
    add_corpus_messages(folder, corpus)
    return Extension(draft, len(added), len(retired), passed_over)


def _free_name(wanted: str, known: dict[str, Recording]) -> tuple[str, list[Recording]]:
    """NAME, or else NAME~2 and so on; and the recordings in use that have the names before it."""
    name, namesakes, copies = wanted, [], count(2)
    while name in known:
        if not known[name].is_replaced:
            namesakes.append(known[name])
        name = f"{wanted}~{next(copies)}"
    return name, namesakes


def _has_same_sound(take: Take, recording: Recording, sample_rate: int) -> bool:
    """A voice from before checksums can only tell by the length."""
    if CHECKSUM in recording.measures:
        return file_checksum(take.audio) == recording.measures[CHECKSUM]
    probed = probe_audio(take.audio)
    return not probed or abs(probed[1] - recording.boundaries[-1] / sample_rate) < _SAME_LENGTH


def _append(
    takes: Sequence[Take],
    importer: RecordingImporter,
    voice: StoredVoice,
    draft: VoiceDraft,
) -> list[Recording]:
    try:
        clips = importer.analyse(takes)
        refuse_if_wrong(clips, draft.aligner)
        importer.equalise(clips, draft.aligner, draft.spectra)
        writer = AudioWriter(voice.folder, voice.manifest.sample_rate, voice)
        added = importer.store(clips, draft.aligner, writer)
    except CorpusError:
        if any(take.name not in draft.skipped for take in takes):
            raise
        return []  # only what was left out before, and is no better now
    draft.recordings += added
    draft.signals = writer.finish()
    draft.manifest = replace(voice.manifest, sample_count=writer.sample_count, audio=[writer.name])
    names = {recording.name for recording in added}
    draft.skipped = {
        name: why for name, why in draft.skipped.items() if name not in names
    } | importer.skipped
    return added
