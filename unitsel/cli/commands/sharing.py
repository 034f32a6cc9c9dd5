"""`unitsel voice pack` and `unitsel voice split`, whose results go to other people."""

import shutil
import tempfile
from pathlib import Path

import click

from unitsel.cli.conclusion import name_donor
from unitsel.cli.running import PATH, language_option, lexicon_option
from unitsel.cli.worker_options import quiet_option
from unitsel.runtime.textfile import read_text
from unitsel.voice.locate import locate_voice


@click.command()
@click.argument("voice")
@click.option("-o", "--output", type=PATH, required=True, metavar="FILE", help="Such as ala.voice.")
@click.option("--licence", "--license", default="", metavar="TEXT|FILE", help="Such as CC0.")
@click.option("--description", default="", help="In place of the voice's own.")
@click.option("--lossless", is_flag=True, help="Keep the samples exactly, in a larger file.")
def pack(voice: str, output: Path, licence: str, description: str, lossless: bool) -> None:
    """Write a voice as one file, for `voice install` and `--voice`."""
    from unitsel.voice.pack import pack_voice

    is_file = len(licence) < 200 and Path(licence).is_file()
    text = read_text(Path(licence)) if is_file else licence
    pack_voice(locate_voice(voice), output, text, description, lossless)
    click.echo(f"{output}: {output.stat().st_size / 1e6:.1f} MB")
    name_donor(locate_voice(voice))


@click.command()
@click.argument("corpus", type=PATH)
@click.option("-o", "--output", type=PATH, required=True, metavar="DIR", help="A new folder.")
@language_option
@lexicon_option
@quiet_option
def split(corpus: Path, output: Path, language: str, lexicon: Path | None, quiet: bool) -> None:
    """Cut long recordings into sentences, and write them as an ordinary corpus."""
    from unitsel.builder.corpus import read_corpus
    from unitsel.builder.long.splitting import Splitter
    from unitsel.language import load_front_end
    from unitsel.runtime.atomic import new_folder, write_text
    from unitsel.tables.cells import format_table

    front_end = load_front_end(language, lexicon)
    with new_folder(output) as draft, tempfile.TemporaryDirectory(dir=draft) as work:
        whole = read_corpus(corpus, Path(work), show_progress=not quiet)
        found = Splitter(front_end, Path(work)).split(whole, not quiet)
        (draft / "wavs").mkdir()
        rows = [["id", "text", "speaker", "start"]]
        for take in found.takes:
            for source in filter(None, (take.audio, take.labels)):
                place = shutil.move if source.is_relative_to(work) else shutil.copyfile
                place(source, draft / "wavs" / f"{take.name}{source.suffix}")
            rows.append([take.name, take.text, take.speaker, f"{take.start:.2f}"])
        write_text(draft / "metadata.csv", format_table(rows))
        write_text(
            draft / "passed-over.log", "".join(f"{a}: {b}\n" for a, b in found.skipped.items())
        )
    click.echo(
        f"{output}: {len(found.takes)} recordings; {len(found.skipped)} passages passed over"
    )
