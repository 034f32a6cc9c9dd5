"""Builds a voice from a corpus."""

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
from unitsel.builder.lexicon import keep_lexicon, voice_front_end
from unitsel.builder.long.splitting import Splitter
from unitsel.builder.messages import add_corpus_messages
from unitsel.builder.recognition import misheard_offsets
from unitsel.builder.screening.wrong_rows import train_on_trusted_rows
from unitsel.errors import VoiceError
from unitsel.formats.audio import probe_audio
from unitsel.formats.yamlfile import read_mapping
from unitsel.language import DEFAULT_LANGUAGE
from unitsel.runtime.atomic import write_text
from unitsel.runtime.textfile import read_text
from unitsel.selection.costs.settings import own_settings
from unitsel.voice.audio_store import USUAL_COMPRESSION, compress_audio
from unitsel.voice.manifest import SETTINGS, Manifest

_RATE_RANGE = (16000, 24000)
_NOISE_SETTINGS = [
    Path(__file__).with_name(name)
    for name in ("noisy_settings.yaml", "noisy_borrowed_settings.yaml")
]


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
    front_end = voice_front_end(folder, options.language, options.lexicon)
    donors = []
    if options.borrow is not None:
        donors = find_donors(options.borrow, options.language, front_end.phone_set, folder)
    given, corpus = corpus, Splitter(front_end, work).split(corpus, options.show_progress)
    rate = options.sample_rate or _usual_rate(corpus)
    importer = RecordingImporter(
        front_end, rate, work, options.show_progress, dict(corpus.skipped), not options.no_variants
    )
    takes = corpus.takes
    if options.hear:
        misheard = misheard_offsets(takes, front_end, options.language, work, options.show_progress)
        takes = [replace(t, misread=(*t.misread, *misheard.get(t.name, ()))) for t in takes]
    clips = importer.analyse(takes)
    aligner, trusted = train_on_trusted_rows(
        clips, front_end.phone_set, rate, options.show_progress
    )
    spectra, is_uneven = importer.equalise(trusted, aligner)
    if is_uneven:
        aligner = train_aligner(trusted, front_end.phone_set, rate, options.show_progress)
    writer = AudioWriter(folder, rate)
    recordings = importer.store(clips, aligner, writer)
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
    keep_lexicon(folder, front_end, options.lexicon)
    add_corpus_messages(folder, given)
    return draft


def suit_settings_to_noise(folder: Path, draft: VoiceDraft) -> None:
    """Settings that a person or `voice tune` has changed are left alone."""
    path = folder / SETTINGS
    try:
        if path.exists() and own_settings(folder) not in map(read_mapping, _NOISE_SETTINGS):
            return
    except VoiceError:
        return  # loading the voice will name the line
    plain, borrowed = _NOISE_SETTINGS
    if median(recording.measures["snr"] for recording in draft.own_recordings) < NOISY_BELOW:
        write_text(path, read_text(borrowed if draft.manifest.donor else plain))
    else:
        path.unlink(missing_ok=True)


def _usual_rate(corpus: Corpus) -> int:
    sample = corpus.takes[:: len(corpus.takes) // 200 + 1]
    rates = Counter(probed[0] for take in sample if (probed := probe_audio(take.audio)))
    usual = rates.most_common(1)[0][0] if rates else _RATE_RANGE[1]
    return min(max(usual, _RATE_RANGE[0]), _RATE_RANGE[1])
