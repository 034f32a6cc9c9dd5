"""`unitsel voice install`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from unitsel.cli.conclusion import conclude, name_donor
from unitsel.cli.running import PATH, is_interactive, lexicon_option
from unitsel.cli.worker_options import quiet_option, with_workers
from unitsel.errors import CorpusError, UnitselError, VoiceError
from unitsel.runtime.folders import user_voices_folder
from unitsel.voice.manifest import read_manifest

if TYPE_CHECKING:
    from unitsel.builder.install.catalogue import Listing
    from unitsel.builder.install.download import Download


@click.command()
@click.argument("name", required=False)
@click.option(
    "-o", "--output", type=PATH, metavar="DIR", help="By default, among your named voices."
)
@click.option(
    "--from", "archive", type=PATH, metavar="ARCHIVE", help="Use this copy of the corpus."
)
@click.option("--url", help="Download from this mirror.")
@click.option(
    "--hours",
    type=click.FloatRange(0, min_open=True),
    help="Use only so much speech, chosen for its coverage.",
)
@click.option("-y", "--yes", is_flag=True, help="Download without asking.")
@click.option("--force", is_flag=True, help="Replace the voice if it is installed.")
@lexicon_option
@quiet_option
@with_workers
def install(
    name: str | None,
    output: Path | None,
    archive: Path | None,
    url: str | None,
    hours: float | None,
    yes: bool,
    force: bool,
    lexicon: Path | None,
    quiet: bool,
) -> None:
    """Download a public corpus (mc, gosia, darkman; slt, bdl in English) and build its voice.

    An interrupted installation resumes. NAME may be the file of a packed voice. With none,
    lists the corpora.
    """
    from unitsel.builder.install.catalogue import find_listing, read_catalogue

    if name is None:
        for listing in read_catalogue().values():
            click.echo(f"{listing.name:<12} {listing.description(listing.url)}")
        return
    if archive and url:
        raise click.UsageError("give --from or --url, not both")
    from unitsel.builder.workspace import holds_voice, workspace

    pack = Path(name) if name not in read_catalogue() and Path(name).is_file() else None
    name = pack.stem if pack else find_listing(name).name
    folder = output or user_voices_folder() / name
    if holds_voice(folder) and not force:
        raise VoiceError(f"{folder} holds a voice already: --force replaces it")
    if pack:
        from unitsel.builder.replacement import install_pack

        with workspace(folder) as work:
            install_pack(pack, folder, work)
        click.echo(f"{name}: {read_manifest(folder).description}")
        name_donor(folder)
        click.echo(f"To speak with it: synthesize --voice {output or name} TEXT")
        return
    listing = find_listing(name)

    from unitsel.builder.building import BuildOptions, build_voice
    from unitsel.builder.corpus import read_corpus
    from unitsel.builder.corpus.archive import ArchiveError, is_archive
    from unitsel.builder.install.download import Download
    from unitsel.builder.prompts.candidates import best_subset
    from unitsel.language import load_front_end

    front_end = load_front_end(listing.language, lexicon)  # a bad lexicon fails before the download
    about = listing.description(archive.name if archive else url or listing.url)
    click.echo(f"{name}: {about}")
    about += f" (up to {hours:g} hours of it)" if hours else ""
    options = BuildOptions(name, about, listing.language, lexicon, show_progress=not quiet)
    with workspace(folder) as work:
        source = archive or _fetch(Download(url or listing.url, work), listing, yes, quiet)
        try:
            if not archive and not is_archive(source):
                raise ArchiveError(f"{source} is no zip or tar archive")
            if not archive and not listing.fits(source):
                raise ArchiveError(f"{source} does not have the published checksum of {name}")
            corpus = read_corpus(source, work, show_progress=not quiet)
            if hours:
                corpus = best_subset(corpus, hours, front_end, not quiet)
            draft = build_voice(corpus, folder, work, options)
        except CorpusError as error:
            if archive:
                raise
            if isinstance(error, ArchiveError):
                source.unlink()  # so that the next try downloads it anew
                raise CorpusError(str(error).replace(str(source), url or listing.url)) from error
            # After a CorpusError the workspace would be removed, and the long download with it.
            raise UnitselError(f"{error} (the download is kept as {source})") from error
        conclude(folder, draft)
    click.echo(f"To speak with it: synthesize --voice {output or name} TEXT")


def _fetch(download: "Download", listing: "Listing", yes: bool, quiet: bool) -> Path:
    from unitsel.builder.install.download import format_size
    from unitsel.formats.audio import PYAV_ADVICE, has_pyav

    if listing.has_webm and not has_pyav():
        raise CorpusError(f"{listing.name} has WebM recordings, and reading them {PYAV_ADVICE}")
    if download.path.exists():
        return download.path
    size = download.size()
    click.echo(
        f"Download: {format_size(size) if size else 'the server does not tell its size'}"
        + (f", of which {format_size(download.received)} have arrived" if download.received else "")
    )
    if not yes and is_interactive():
        click.confirm("Download it?", default=True, abort=True)
    return download.fetch(show_progress=not quiet)
