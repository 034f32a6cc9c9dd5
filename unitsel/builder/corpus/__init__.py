"""Reads a corpus: audio files and what is said in them."""

from pathlib import Path

from unitsel.builder.corpus.archive import is_archive, unpack
from unitsel.builder.corpus.files import list_files
from unitsel.builder.corpus.pairing import Pairing
from unitsel.builder.corpus.studio import SCRIPT, as_recorded, with_studio_notes
from unitsel.builder.corpus.takes import Corpus, Take
from unitsel.errors import CorpusError, TextError
from unitsel.formats.audio import AUDIO_SUFFIXES, PYAV_ADVICE, PYAV_SUFFIXES, has_pyav
from unitsel.tables.cells import WORKBOOK_SUFFIXES

__all__ = ["Corpus", "Take", "read_corpus"]


def read_corpus(
    source: Path,
    work: Path,
    *,
    speaker: str | None = None,
    with_notes: bool = True,
    show_progress: bool = False,
) -> Corpus:
    """Read a folder, a table of transcripts, or an archive, which is unpacked under `work`.

    `with_notes` heeds the flags and messages of a folder that `unitsel record` made.
    """
    root, table, shown = source, None, source
    links: list[str] = []
    try:
        is_packed = not source.is_dir() and is_archive(source)
    except OSError as error:
        raise CorpusError(f"cannot read {source}: {error.strerror}") from error
    if source.is_file() and source.suffix.lower() in AUDIO_SUFFIXES:
        raise CorpusError(f"{source} is one recording: give the folder that holds them all")
    if is_packed and source.suffix.lower() not in WORKBOOK_SUFFIXES:
        root, links = unpack(source, work, show_progress)
    elif not source.is_dir():
        root, table, shown = source.parent, source, source.parent

    files = list_files(root)
    pairing = Pairing(root, files, shown)
    if not pairing.audio.files:
        raise CorpusError(f"{shown} holds no recordings (WAV, FLAC, Ogg, MP3, WebM or M4A)")
    try:
        if table:
            pairing.add_table(table, is_certain=True)
        else:
            pairing.add_tables()
            pairing.add_sidecars()
    except TextError as error:
        raise CorpusError(str(error)) from error

    corpus = pairing.corpus()
    for name in links:
        corpus.skipped[ascii(name)[1:-1]] = "links and devices in an archive are not unpacked"
    if (root / SCRIPT).is_file():
        corpus = as_recorded(corpus, root)
        corpus = with_studio_notes(corpus, root) if with_notes else corpus
    if not corpus.takes:
        raise CorpusError(_why_unusable(source, corpus, pairing, files))
    if not has_pyav() and all(take.audio.suffix.lower() in PYAV_SUFFIXES for take in corpus.takes):
        raise CorpusError(f"reading the {corpus.takes[0].audio.suffix} files {PYAV_ADVICE}")
    return corpus if speaker is None else corpus.of_speaker(speaker)


def _why_unusable(source: Path, corpus: Corpus, pairing: Pairing, files: list[Path]) -> str:
    if pairing.table_errors:
        return pairing.table_errors[0]
    if corpus.messages and not corpus.skipped:
        return f"{source} has only messages: record some prompts too"
    if pairing.has_transcripts:
        name, cause = next(iter(corpus.skipped.items()))
        return f"no recording can be used; the first, {name}: {cause}"
    for path in files:
        if path.suffix.lower() in WORKBOOK_SUFFIXES:
            return f"{source} has no transcripts: if they are in {path.name}, save it as CSV"
    return (
        f"{source} has no transcripts of its recordings: write lines such as "
        f"`{pairing.audio.files[0].stem}|text` in metadata.csv, or a .txt beside each recording, "
        "which `unitsel voice transcribe` can draft"
    )
