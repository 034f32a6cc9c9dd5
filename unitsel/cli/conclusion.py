"""How every command that makes a voice ends."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from unitsel.errors import UnitselError

if TYPE_CHECKING:
    from unitsel.builder.draft import VoiceDraft

_SKIPS_SHOWN = 5


def conclude(folder: Path, draft: "VoiceDraft") -> None:
    """Write the report, and say what came of the corpus."""
    from unitsel.builder.report import REPORT, write_report

    for name, reason in list(draft.skipped.items())[:_SKIPS_SHOWN]:
        click.echo(f"Left out {name}: {reason}", err=True)
    try:
        verdict = write_report(folder, draft)
    except UnitselError as error:
        raise UnitselError(f"the voice is saved, but not its report: {error}") from error
    count = len(draft.recordings)
    minutes = draft.manifest.sample_count / draft.manifest.sample_rate / 60
    click.echo(
        f"{count} recording{'s' * (count != 1)}, {minutes:.1f} min; {len(draft.skipped)} left out, "
        f"{len(verdict.suspects)} with a suspect transcript. See {folder / REPORT}"
    )
    click.echo(f"Verdict: {verdict.summary}.\nNext: {verdict.next_step}.")
