"""How every command that makes a voice ends."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from unitsel.errors import UnitselError
from unitsel.runtime.atomic import write_text
from unitsel.runtime.textfile import read_text

if TYPE_CHECKING:
    from unitsel.builder.draft import VoiceDraft
    from unitsel.builder.verdict import Verdict

_SKIPS_SHOWN, _SPLICED_SHOWN = 5, 10


def conclude(folder: Path, draft: "VoiceDraft") -> None:
    """Write the report, and say what came of the corpus."""
    from unitsel.builder.report import REPORT, write_report

    _name_skipped(draft)
    try:
        verdict = write_report(folder, draft)
    except UnitselError as error:
        raise UnitselError(f"the voice is saved, but not its report: {error}") from error
    name_donor(folder)
    _sum_up(draft, verdict, f"See {folder / REPORT}")
    click.echo(f"Next: {verdict.next_step}.")


def conclude_check(folder: Path, draft: "VoiceDraft", report: Path | None) -> None:
    """The same for a voice that is about to be thrown away."""
    from unitsel.builder.report import REPORT, write_report

    _name_skipped(draft)
    verdict = write_report(folder, draft)
    if report:
        write_text(report, read_text(folder / REPORT))
    _sum_up(draft, verdict, f"See {report}" if report else "--report FILE.html lists them.")
    click.echo(f"Next: {verdict.next_step if verdict.kinds else 'build the voice'}.")


def name_donor(folder: Path) -> None:
    from unitsel.voice.store import StoredVoice
    from unitsel.voice.summary import describe_borrowing

    for title, fact in describe_borrowing(StoredVoice.open(folder)).items():
        click.echo(f"{title}: {fact}")


def _name_skipped(draft: "VoiceDraft") -> None:
    for name, reason in list(draft.skipped.items())[:_SKIPS_SHOWN]:
        click.echo(f"Left out {name}: {reason}", err=True)


def _sum_up(draft: "VoiceDraft", verdict: "Verdict", where: str) -> None:
    from unitsel.builder.report import SPLICED_ADVICE

    count = len(draft.own_recordings)
    samples = sum(recording.boundaries[-1] for recording in draft.own_recordings)
    minutes = samples / draft.manifest.sample_rate / 60
    click.echo(
        f"{count} recording{'' if count == 1 else 's'}, {minutes:.1f} min; "
        f"{len(draft.skipped)} left out, "
        f"{len(verdict.suspects)} with a suspect transcript. {where}\nVerdict: {verdict.summary}."
    )
    if spliced := verdict.spliced:
        click.echo(f"Not played as recorded: {len(spliced)}. {SPLICED_ADVICE}")
        for recording in spliced[:_SPLICED_SHOWN]:
            click.echo(f"  {recording.name}: {recording.text}")
        if len(spliced) > _SPLICED_SHOWN:
            click.echo("  The report lists the others.")
