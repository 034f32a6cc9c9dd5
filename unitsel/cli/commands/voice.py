"""`unitsel voice`. The builder is slow to import, so each command imports what it needs."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click

from unitsel.cli.commands.check import model_option
from unitsel.cli.commands.evaluate import evaluate
from unitsel.cli.commands.install import install
from unitsel.cli.commands.sharing import pack, split
from unitsel.cli.conclusion import conclude, conclude_check
from unitsel.cli.running import (
    PATH,
    borrowed_option,
    check_report_path,
    is_interactive,
    language_option,
    lexicon_option,
)
from unitsel.cli.worker_options import quiet_option, with_workers
from unitsel.errors import VoiceError
from unitsel.voice.locate import DEFAULT_VOICE, is_pack, locate_voice, named_voices
from unitsel.voice.manifest import SETTINGS, is_diphone_folder, read_manifest

hear_option = click.option(
    "--hear", is_flag=True, help="Screen the words with a speech recogniser too."
)


def voice_folder(name: str) -> Path:
    if is_pack(name):
        raise VoiceError(
            f"{name} is a file: `unitsel voice install` makes a folder of a packed voice"
        )
    folder = locate_voice(name)
    read_manifest(folder)
    return folder


voice_argument = click.argument(
    "folder", metavar="VOICE", callback=lambda _, __, name: voice_folder(name)
)


speaker_option = click.option(
    "--speaker", metavar="NAME", help="Only the rows that a table gives this speaker."
)


@click.group()
def voice() -> None:
    """Build, inspect and improve voices."""


for command in (evaluate, install, pack, split):
    voice.add_command(command)


@voice.command()
@click.argument("corpus", type=PATH)
@click.option(
    "-o", "--output", "folder", type=PATH, required=True, metavar="DIR", help="The voice's folder."
)
@click.option("--name", help="By default, the folder's name.")
@click.option("--description", default="", help="The speaker, the source and the licence.")
@click.option(
    "--sample-rate", type=click.IntRange(8000, 48000), help="By default the corpus's, up to 24000."
)
@click.option("--compress", is_flag=True, help="Store the audio as Ogg Vorbis, for shipping.")
@click.option(
    "--compression",
    type=click.FloatRange(0, 1),
    default=0.52,
    metavar="X",
    help="Of --compress: 1 is smallest; 0.52.",
)
@click.option(
    "--borrow",
    metavar="auto|NAME|DIR",
    help="Fill the gaps with this voice's speech, converted towards the speaker.",
)
@hear_option
@click.option("--no-variants", is_flag=True, help="Each word was said as unitsel says it.")
@click.option("-y", "--yes", is_flag=True, help="Replace a voice in DIR without asking.")
@speaker_option
@language_option
@lexicon_option
@quiet_option
@with_workers
def build(
    corpus: Path,
    folder: Path,
    name: str | None,
    yes: bool,
    speaker: str | None,
    quiet: bool,
    **options: Any,
) -> None:
    """Build a voice from recordings and their text. An interrupted build resumes."""
    from unitsel.builder.corpus import read_corpus
    from unitsel.builder.workspace import holds_voice, workspace

    if (replaces := holds_voice(folder)) and not yes and is_interactive():
        click.confirm(f"{folder} holds a voice. Replace it?", abort=True)
    with workspace(folder) as work:
        # A bad corpus is refused without the wait for the import below.
        takes = read_corpus(corpus, work, speaker=speaker, show_progress=not quiet)
        from unitsel.builder.building import BuildOptions, build_voice

        chosen = BuildOptions(name or folder.resolve().name, show_progress=not quiet, **options)
        draft = build_voice(takes, folder, work, chosen)
        if replaces:
            click.echo(
                f"Replaced the voice in {folder}; `unitsel voice undo {folder}` brings it back"
            )
        conclude(folder, draft)


@voice.command()
@click.argument("corpus", type=PATH)
@click.option(
    "--report",
    type=PATH,
    metavar="FILE.html",
    callback=check_report_path,
    help="Keep the builder's report here.",
)
@hear_option
@speaker_option
@language_option
@lexicon_option
@quiet_option
@with_workers
def check(
    corpus: Path, report: Path | None, speaker: str | None, quiet: bool, **options: Any
) -> None:
    """Give the builder's verdict on a corpus, and keep no voice."""
    from unitsel.builder.building import BuildOptions, build_voice
    from unitsel.builder.corpus import read_corpus
    from unitsel.builder.workspace import workspace

    with (
        TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        workspace(folder := Path(scratch, "voice")) as work,
    ):
        takes = read_corpus(corpus, work, speaker=speaker, show_progress=not quiet)
        chosen = BuildOptions(corpus.resolve().name, show_progress=not quiet, **options)
        conclude_check(folder, build_voice(takes, folder, work, chosen), report)


@voice.command()
@click.argument("folder", type=PATH)
@language_option
@model_option
@quiet_option
def transcribe(folder: Path, language: str, model: str | None, quiet: bool) -> None:
    """Draft NAME.txt for each recording in FOLDER that has no transcript. It resumes."""
    from unitsel.builder.recognition import draft_transcripts

    count, failed = draft_transcripts(folder, language, model, not quiet)
    for path, reason in failed.items():
        click.echo(f"No draft for {path}: {reason}", err=True)
    click.echo(f"Drafted {count}. Correct them, and run `unitsel voice build {folder} -o VOICE`.")


@voice.command()
@click.argument("paths", nargs=-1, required=True, metavar="VOICE CORPUS")
@click.option("-o", "--output", "name", metavar="VOICE", help="Another way to name the voice.")
@click.option("--replace", "replaces", is_flag=True, help="A retake replaces its earlier take.")
@speaker_option
@lexicon_option
@quiet_option
@with_workers
def add(
    paths: tuple[str, ...], name: str | None, speaker: str | None, quiet: bool, **options: Any
) -> None:
    """Add to a voice those recordings of a corpus that it does not have yet."""
    from unitsel.builder.corpus import read_corpus
    from unitsel.builder.extension import extend_voice
    from unitsel.builder.workspace import workspace

    names = [name, *paths] if name else list(paths)
    if len(names) != 2:
        raise click.UsageError("give a voice and a corpus")
    folder = voice_folder(names[0])
    with workspace(folder) as work:
        corpus = read_corpus(Path(names[1]), work, speaker=speaker, show_progress=not quiet)
        done = extend_voice(corpus, folder, work, show_progress=not quiet, **options)
        retakes = f", {done.replaced} of them in place of earlier takes" if done.replaced else ""
        click.echo(f"Added {done.added} recordings{retakes}")
        if names := done.passed_over:
            click.echo(
                f"Passed over {len(names)} whose sound or text differs from the voice's"
                f" ({', '.join(names[:5])}): --replace takes them",
                err=True,
            )
        conclude(folder, done.draft)


@voice.command()
@voice_argument
@click.argument("audio", type=PATH, metavar="[FILE", required=False)
@click.argument("text", metavar="TEXT]", required=False)
@click.option("--remove", metavar="TEXT", help="Remove the message with this text.")
def message(folder: Path, audio: Path | None, text: str | None, remove: str | None) -> None:
    """Keep a recording, to be played untouched when TEXT is asked for. With no FILE, list them."""
    from unitsel.voice.messages import read_messages

    if (audio is None) != (text is None) or (audio and remove is not None):
        raise click.UsageError("give a recording and its text, or --remove and a text")
    if audio is None and remove is None:
        return click.echo("\n".join(each.text for each in read_messages(folder)) or "No messages")
    from unitsel.builder.messages import add_message, remove_message
    from unitsel.builder.workspace import workspace

    with workspace(folder):
        if audio is None:
            return remove_message(folder, remove or "")
        kept = add_message(folder, audio, text or "")
    marks = "with marks" if kept.times else "with no marks, as its words were not found in it"
    click.echo(f"Kept the message, {marks}: {kept.text}")


@voice.command()
@voice_argument
def undo(folder: Path) -> None:
    """Put a voice back as it was before the last `build` or `add`."""
    from unitsel.builder import replacement
    from unitsel.builder.workspace import workspace

    with workspace(folder):
        conclude(folder, replacement.undo(folder))


@voice.command()
@voice_argument
@click.option(
    "-o", "--output", type=PATH, required=True, metavar="DIR", help="For the label files."
)
@click.option("--format", "kind", type=click.Choice(["textgrid", "blf"], False), default="textgrid")
@borrowed_option
def export(folder: Path, output: Path, kind: str, borrowed: bool) -> None:
    """Write a voice's alignments, to correct them and give them to `reindex --labels`."""
    from unitsel.builder.revision import export_labels

    output.mkdir(parents=True, exist_ok=True)
    count = export_labels(folder, output, "blf" if kind == "blf" else "TextGrid", borrowed)
    click.echo(f"{output}: {count} files")


@voice.command()
@voice_argument
@click.argument("recording")
@click.option(
    "--between",
    type=(click.FloatRange(0), click.FloatRange(0)),
    metavar="START END",
    help="Only these seconds.",
)
def ban(folder: Path, recording: str, between: tuple[float, float] | None) -> None:
    """Never use a recording, or a unit of it, that `synthesize --explain` has named."""
    from unitsel.builder import revision
    from unitsel.builder.workspace import workspace

    with workspace(folder):
        revision.ban(folder, recording, between)


@voice.command()
@voice_argument
@click.option("--labels", type=PATH, metavar="DIR", help="Corrected TextGrid, BLF or .lab files.")
@lexicon_option
@quiet_option
@with_workers
def reindex(folder: Path, labels: Path | None, lexicon: Path | None, quiet: bool) -> None:
    """Read and align a voice's texts again. Its audio is not rewritten."""
    from unitsel.builder.revision import reindex_voice
    from unitsel.builder.workspace import workspace

    with workspace(folder):
        conclude(
            folder, reindex_voice(folder, labels=labels, lexicon=lexicon, show_progress=not quiet)
        )


@voice.command()
@voice_argument
@quiet_option
def tune(folder: Path, quiet: bool) -> None:
    """Learn a voice's cost weights by resynthesising held-out recordings."""
    from unitsel.builder.tuning import tune_voice
    from unitsel.builder.workspace import workspace

    with workspace(folder):
        before, after, is_kept = tune_voice(folder, show_progress=not quiet)
    verdict = f"saved in {folder / SETTINGS}" if is_kept else "no real gain, so nothing is changed"
    click.echo(f"Distance from held-out speech: {before:.3f} before, {after:.3f} after; {verdict}")


@voice.command()
@click.argument("name", metavar="[VOICE]", default=DEFAULT_VOICE)
def info(name: str) -> None:
    """Describe a voice."""
    from unitsel.voice.store import StoredVoice
    from unitsel.voice.summary import summarise, summarise_formant

    folder = locate_voice(name)
    manifest = read_manifest(folder, needs_recordings=is_diphone_folder(folder))
    facts = (
        summarise(StoredVoice.open(folder))
        if manifest.audio
        else summarise_formant(folder, manifest)
    )
    for title, fact in facts.items():
        click.echo(f"{title + ':':<21}{fact}")


@voice.command("list")
def list_voices() -> None:
    """List the voices that can be used by name."""
    for name, folder in named_voices().items():
        try:
            manifest = read_manifest(folder, needs_recordings=False)
            about = manifest.description
            if manifest.donor:
                about = f"(partly borrowed from {manifest.donor.name}) {about}"
        except VoiceError as error:
            about = f"unusable: {error}"
        click.echo(f"{name:<12} {about}".rstrip())
