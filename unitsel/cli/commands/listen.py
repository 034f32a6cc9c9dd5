"""The `unitsel listen` commands."""

import os
import shlex
import subprocess
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import click

from unitsel.cli.running import PATH, output_option, printing_to
from unitsel.cli.server_options import (
    allow_host_option,
    announce,
    host_option,
    port_option,
    require_extra,
)
from unitsel.errors import UnitselError
from unitsel.language import Materials, load_front_end, required_part
from unitsel.runtime.atomic import all_or_none
from unitsel.tables.cells import format_table


@click.group()
def listen() -> None:
    """Prepare, serve and analyse listening experiments."""


@listen.command()
@click.argument("file", type=PATH)
@click.option("-o", "--output", type=PATH, metavar="DIR", help="By default, FILE less its suffix.")
def prepare(file: Path, output: Path | None) -> None:
    """Render the stimuli that the YAML FILE describes. It runs the commands that FILE names."""
    require_extra("listening", "pyloudnorm", "soxr")
    from unitsel.listening.design import group_count, whole_schedule
    from unitsel.listening.preparation.experiment import read_experiment
    from unitsel.listening.preparation.prepare import prepare as prepare_experiment

    folder = output or file.with_suffix("")
    sections = prepare_experiment(read_experiment(file), folder)
    for *_, stimuli in sections:
        level = "their own levels" if stimuli.loudness is None else f"{stimuli.loudness:.1f} LUFS"
        count = sum(map(len, stimuli.speech.values()))
        click.echo(f"{count} stimuli at {stimuli.sample_rate} Hz and {level}.")
    click.echo(f"Each listener gets {len(whole_schedule(sections, 0, 0))} trials.")
    if (groups := group_count(sections)) > 1:
        click.echo(f"The design is balanced with a multiple of {groups} listeners.")
    quoted = subprocess.list2cmdline if os.name == "nt" else shlex.join
    click.echo(f"Next: unitsel listen serve {quoted([str(folder)])}")


@listen.command(context_settings={"show_default": True})
@click.argument("folder", type=PATH)
@host_option
@port_option
@allow_host_option
@click.option("--exclude", multiple=True, metavar="LISTENER", help="Give this one's row out again.")
def serve(
    folder: Path, host: str, port: int, allow_host: tuple[str, ...], exclude: tuple[str, ...]
) -> None:
    """Run the test that was prepared in FOLDER."""
    require_extra("listening", "fastapi", "uvicorn")
    from unitsel.listening.app import create_app
    from unitsel.listening.folder import restore_key
    from unitsel.listening.store import Store
    from unitsel.web import hosting

    store = Store(folder)
    with hosting.bind(host, port) as listener:
        app = create_app(store, hosting.Access.of([host, *allow_host]), exclude)
        with suppress(UnitselError):  # the test can run without its key
            restore_key(store)
        announce(listener)
        hosting.run(app, listener)


@listen.command()
@click.argument("results", type=PATH)
@click.option("-o", "--output", type=PATH, metavar="DIR", help="By default, beside the results.")
@click.option("--exclude", multiple=True, metavar="LISTENER", help="Leave one out. Repeatable.")
@click.option("--keep-all", is_flag=True, help="Keep those who failed a check or did not finish.")
@click.option("--keep-unfinished", is_flag=True, help="Keep only the latter.")
@click.option("--keep-repeats", is_flag=True, help="Count every run of an id, not only its first.")
def report(results: Path, output: Path | None, exclude: tuple[str, ...], **keep: bool) -> None:
    """Analyse RESULTS: an experiment's folder, its results.sqlite, or a CSV file of answers."""
    require_extra("listening", "matplotlib", "rapidfuzz", "statsmodels")
    from unitsel.listening.analysis.report import (
        PAGE,
        make_report,
        remove_earlier_reports,
        shown_rows,
        write_report,
    )
    from unitsel.listening.analysis.results import read_all_results

    first, *later = read_all_results(results)
    begun = {1: first} | {
        number: own
        for number, own in enumerate(later, 2)
        if any(answer.role == "test" for answer in own.answers)
    }
    notes = tuple(
        f"Section {n} has no answers yet." for n in range(2, len(later) + 2) if n not in begun
    )
    reports = {n: make_report(own, exclude, **keep, notes=notes) for n, own in begun.items()}
    if output is None:
        output = (
            results / "report" if results.is_dir() else Path(f"{results.with_suffix('')}-report")
        )
    folders = {number: output / f"section-{number}" if later else output for number in reports}
    with all_or_none():
        written = [
            p for n, made in reports.items() for p in write_report(made, folders[n], results)
        ]
    remove_earlier_reports(output, [results, *written])
    for number, made in reports.items():
        click.echo(f"Section {number}\n{made.summary}" if later else made.summary)
        for measure, (table, *_) in made.sections:
            rows = [list(table.header), *shown_rows(table)]
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            click.echo(f"\n{measure.name}")
            for row in rows:
                click.echo("  ".join(map(str.ljust, row, widths)).rstrip())
        click.echo(f"Wrote {folders[number] / PAGE}", err=True)


@listen.command()
@click.argument("file", type=PATH)
@click.option(
    "--difference",
    type=click.FloatRange(0, min_open=True),
    required=True,
    help="On the test's scale; in a paired test, from chance.",
)
@click.option("--power", "wanted", type=click.FloatRange(0.5, 0.99), default=0.8, help="0.8.")
@click.option("--pilot", type=PATH, metavar="RESULTS", help="Take the variances from these.")
def power(file: Path, difference: float, wanted: float, pilot: Path | None) -> None:
    """Estimate how many listeners the experiment in FILE needs to show a difference."""
    require_extra("listening", "rapidfuzz", "statsmodels")
    from unitsel.listening.analysis.power import (
        listeners_needed,
        pilot_deviations,
        usual_deviations,
    )
    from unitsel.listening.preparation.experiment import read_experiment

    for experiment in read_experiment(file):
        design = experiment.design
        design = replace(design, items=design.items[: experiment.most_different or None])
        deviations = (
            pilot_deviations(pilot, design.test) if pilot else usual_deviations(design.test)
        )
        count = listeners_needed(design, deviations, difference, wanted)
        verdict = f"{count} listeners" if count else "more items, as no number of listeners will do"
        click.echo(f"{design.test}, {len(design.items)} items: for {wanted:.0%} power, {verdict}.")
        listed = ", ".join(f"{name} {value:.2g}" for name, value in deviations.items())
        click.echo(f"Standard deviations, {'from the pilot' if pilot else 'guessed'}: {listed}.")


@listen.command()
@click.argument("name")
@click.option("--count", type=click.IntRange(1), metavar="N", help="How many items.")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Of generated ones.")
@output_option
def materials(name: str, count: int | None, seed: int, output: Path | None) -> None:
    """Print a model-written set as TSV. NAME is graded, unpredictable or monosyllables."""
    items = required_part(load_front_end(), Materials, "listening material").material(
        name, count, seed
    )
    with printing_to(output) as say:
        say(format_table([("id", "text", "level"), *items], "\t").rstrip("\n"))
