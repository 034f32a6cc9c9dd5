"""Builds a voice from a corpus, or extends one."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

from unitsel.builder.alignment.labelling import train_aligner
from unitsel.builder.audio.cleaning import NOISY_BELOW
from unitsel.builder.audio.signals import AudioWriter
from unitsel.builder.borrowing.conversion import borrow
from unitsel.builder.borrowing.donors import find_donors
from unitsel.builder.corpus import Corpus
from unitsel.builder.draft import VoiceDraft
from unitsel.builder.importing import RecordingImporter
from unitsel.builder.long.splitting import Splitter
from unitsel.builder.recognition import mark_misheard, misheard_offsets
from unitsel.builder.screening.wrong_rows import refuse_if_wrong, train_on_trusted_rows
from unitsel.errors import CorpusError, VoiceError
from unitsel.formats.audio import probe_audio
from unitsel.formats.yamlfile import read_mapping
from unitsel.language import DEFAULT_LANGUAGE, load_front_end
from unitsel.runtime.atomic import write_text
from unitsel.runtime.textfile import read_text
from unitsel.selection.settings import own_settings
from unitsel.voice.audio_store import USUAL_COMPRESSION, compress_audio
from unitsel.voice.manifest import SETTINGS, Manifest
from unitsel.voice.store import StoredVoice

_RATE_RANGE = (16000, 24000)


@dataclass(frozen=True)
class BuildOptions:
    name: str
    description: str = ""
    language: str = DEFAULT_LANGUAGE
    lexicon: Path | None = None
    sample_rate: int | None = None  # by default the corpus's own, within _RATE_RANGE
    compress: bool = False
    compression: float = USUAL_COMPRESSION
    no_variants: bool = False
    hear: bool = False  # have the recogniser screen the words
    borrow: str | None = None  # a donor's name or folder, or "auto"
    show_progress: bool = False


def build_voice(corpus: Corpus, folder: Path, work: Path, options: BuildOptions) -> VoiceDraft:
    """Call inside `workspace(folder)`, which gives `work`."""
    front_end = load_front_end(options.language, options.lexicon)
    donors = []
    if options.borrow is not None:
        donors = find_donors(options.borrow, options.language, front_end.phone_set, folder)
    corpus = Splitter(front_end, work).split(corpus, options.show_progress)
    rate = options.sample_rate or _usual_rate(corpus)
    importer = RecordingImporter(
        front_end, rate, work, options.show_progress, dict(corpus.skipped), not options.no_variants
    )
    misheard = {}
    if options.hear:
        misheard = misheard_offsets(
            corpus.takes, front_end, options.language, work, options.show_progress
        )
    clips = importer.analyse(corpus.takes)
    aligner, trusted = train_on_trusted_rows(
        clips, front_end.phone_set, rate, options.show_progress
    )
    spectra, is_uneven = importer.equalise(trusted, aligner)
    if is_uneven:
        aligner = train_aligner(trusted, front_end.phone_set, rate, options.show_progress)
    writer = AudioWriter(folder, rate)
    recordings = importer.store(clips, aligner, writer)
    for recording in recordings:
        mark_misheard(recording, misheard.get(recording.name, ()))
    del clips, trusted  # their transcripts are the room that indexing needs
    donor = None
    if donors:
        donor, borrowed = borrow(
            donors, recordings, spectra, writer, front_end.phone_set, options.show_progress
        )
        recordings += borrowed
    signals, audio = writer.finish(), [writer.name]
    if options.compress:
        stem = Path(writer.name).stem
        audio = compress_audio(writer.samples(), rate, folder, stem, options.compression)
    manifest = Manifest(
        options.name,
        options.language,
        rate,
        writer.sample_count,
        audio,
        description=options.description,
        donor=donor,
    )
    draft = VoiceDraft(
        manifest, recordings, signals, aligner, spectra, importer.skipped, corpus.speakers
    )
    draft.commit(folder, front_end.phone_set, undoable=True)
    suit_settings_to_noise(folder, draft)
    return draft


def extend_voice(
    corpus: Corpus,
    folder: Path,
    work: Path,
    *,
    lexicon: Path | None = None,
    show_progress: bool = False,
) -> tuple[VoiceDraft, int]:
    """Add the takes that the voice lacks, with the aligner that it has; also returns how many."""
    voice = StoredVoice.open(folder)
    draft = VoiceDraft.of(voice)
    front_end = load_front_end(voice.manifest.language, lexicon)
    corpus = Splitter(front_end, work, draft.aligner).split(corpus, show_progress)
    draft.speakers = corpus.speakers
    known = {recording.name: recording.text for recording in draft.recordings}
    takes = []
    for take in corpus.takes:
        # Two corpora may both number their files from 1.
        name, copy = take.name, 1
        while known.get(name, take.text) != take.text:
            name = f"{take.name}~{(copy := copy + 1)}"
        if name not in known:
            takes.append(replace(take, name=name))
    fresh = [take for take in takes if take.name not in draft.skipped]
    if not takes:
        return draft, 0

    rate = voice.manifest.sample_rate
    importer = RecordingImporter(front_end, rate, work, show_progress, dict(corpus.skipped))
    try:
        clips = importer.analyse(takes)
        refuse_if_wrong(clips, draft.aligner)
        importer.equalise(clips, draft.aligner, draft.spectra)
        writer = AudioWriter(folder, rate, voice)
        added = importer.store(clips, draft.aligner, writer)
    except CorpusError:
        if fresh:
            raise
        return draft, 0  # only what was left out before, and is no better now
    draft.recordings += added
    draft.signals = writer.finish()
    draft.manifest = replace(voice.manifest, sample_count=writer.sample_count, audio=[writer.name])
    names = {recording.name for recording in added}
    draft.skipped = {
        name: why for name, why in draft.skipped.items() if name not in names
    } | importer.skipped
    draft.commit(folder, front_end.phone_set, undoable=True)
    return draft, len(added)


def suit_settings_to_noise(folder: Path, draft: VoiceDraft) -> None:
    """Settings that a person or `voice tune` has changed are left alone."""
    path, advice = folder / SETTINGS, Path(__file__).with_name("noisy_settings.yaml")
    try:
        if path.exists() and own_settings(folder) != read_mapping(advice):
            return
    except VoiceError:
        return  # loading the voice will name the line
    if median(recording.measures["snr"] for recording in draft.recordings) < NOISY_BELOW:
        write_text(path, read_text(advice))
    else:
        path.unlink(missing_ok=True)


def _usual_rate(corpus: Corpus) -> int:
    sample = corpus.takes[:: len(corpus.takes) // 200 + 1]
    rates = Counter(probed[0] for take in sample if (probed := probe_audio(take.audio)))
    usual = rates.most_common(1)[0][0] if rates else _RATE_RANGE[1]
    return min(max(usual, _RATE_RANGE[0]), _RATE_RANGE[1])
