"""`unitsel voice evaluate`."""

from importlib.util import find_spec
from pathlib import Path

import click

from unitsel import hearing
from unitsel.cli.commands.check import model_option
from unitsel.cli.running import PATH, check_report_path
from unitsel.cli.worker_options import quiet_option
from unitsel.errors import UnitselError
from unitsel.runtime.atomic import write_text
from unitsel.voice.locate import locate_voice


@click.command()
@click.argument("voice")
@click.option("--json", "in_json", is_flag=True, help="Write the result as JSON.")
@click.option(
    "--report",
    type=PATH,
    metavar="FILE.html",
    callback=check_report_path,
    help="Also write a page that plays the examples.",
)
@model_option
@quiet_option
def evaluate(
    voice: str, in_json: bool, report: Path | None, model: str | None, quiet: bool
) -> None:
    """Say how well a speech recogniser understands a voice, and what would improve it."""
    folder = locate_voice(voice)
    if not hearing.is_installed() or not find_spec("rapidfuzz"):
        raise UnitselError(f"evaluating a voice {hearing.ADVICE}")
    from unitsel.evaluation.findings import evaluate_voice
    from unitsel.evaluation.report import as_json, as_lines, as_page

    findings = evaluate_voice(folder, voice, model, not quiet)
    click.echo(as_json(findings) if in_json else "\n".join(as_lines(findings)))
    if report:
        write_text(report, as_page(findings))
