"""The `unitsel listen` commands."""

import os
import shlex
import subprocess
from contextlib import suppress
from pathlib import Path

import click

from unitsel.cli.running import PATH
from unitsel.cli.server_options import (
    allow_host_option,
    announce,
    host_option,
    port_option,
    require_extra,
)
from unitsel.errors import UnitselError
from unitsel.formats.tables import format_table
from unitsel.language import Materials, load_front_end, required_part


@click.group()
def listen() -> None:
    """Prepare, serve and analyse listening experiments."""


@listen.command()
@click.argument("file", type=PATH)
@click.option("-o", "--output", type=PATH, metavar="DIR", help="By default, FILE less its suffix.")
def prepare(file: Path, output: Path | None) -> None:
    """Render the stimuli that the YAML FILE describes. It runs the commands that FILE names."""
    require_extra("listening", "pyloudnorm", "soxr")
    from unitsel.listening.design import schedule
    from unitsel.listening.preparation.experiment import read_experiment
    from unitsel.listening.preparation.prepare import prepare as prepare_experiment

    experiment = read_experiment(file)
    folder, design = output or file.with_suffix(""), experiment.design
    stimuli, rate, loudness = prepare_experiment(experiment, folder)
    level = "their own levels" if loudness is None else f"{loudness:.1f} LUFS"
    click.echo(f"{sum(map(len, stimuli.speech.values()))} stimuli at {rate} Hz and {level}.")
    click.echo(f"Each listener gets {len(schedule(design, stimuli, 0, 0))} trials.")
    if design.groups > 1:
        click.echo(f"The design is balanced with a multiple of {design.groups} listeners.")
    quoted = subprocess.list2cmdline if os.name == "nt" else shlex.join
    click.echo(f"Next: unitsel listen serve {quoted([str(folder)])}")


@listen.command(context_settings={"show_default": True})
@click.argument("folder", type=PATH)
@host_option
@port_option
@allow_host_option
def serve(folder: Path, host: str, port: int, allow_host: tuple[str, ...]) -> None:
    """Run the test that was prepared in FOLDER."""
    require_extra("listening", "fastapi", "uvicorn")
    from unitsel.listening.app import create_app
    from unitsel.listening.folder import restore_key
    from unitsel.listening.store import Store
    from unitsel.web import hosting

    store = Store(folder)
    with hosting.bind(host, port) as listener:
        app = create_app(store, hosting.Access.of([host, *allow_host]))
        with suppress(UnitselError):  # the test can run without its key
            restore_key(store)
        announce(listener)
        hosting.run(app, listener)


@listen.command()
@click.argument("results", type=PATH)
@click.option("-o", "--output", type=PATH, metavar="DIR", help="By default, beside the results.")
@click.option("--exclude", multiple=True, metavar="LISTENER", help="Leave one out. Repeatable.")
@click.option("--keep-all", is_flag=True, help="Keep listeners who failed an attention check.")
def report(results: Path, output: Path | None, exclude: tuple[str, ...], keep_all: bool) -> None:
    """Analyse RESULTS: an experiment's folder, its results.sqlite, or a CSV file of answers."""
    require_extra("listening", "matplotlib", "rapidfuzz")
    from unitsel.listening.analysis.report import PAGE, make_report, shown_rows, write_report
    from unitsel.listening.analysis.results import read_results

    made = make_report(read_results(results), exclude, keep_all)
    if output is None:
        output = (
            results / "report" if results.is_dir() else Path(f"{results.with_suffix('')}-report")
        )
    write_report(made, output, results)
    click.echo(made.summary)
    for measure, (table, *_) in made.sections:
        rows = [list(table.header), *shown_rows(table)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        click.echo(f"\n{measure.name}")
        for row in rows:
            click.echo("  ".join(map(str.ljust, row, widths)).rstrip())
    click.echo(f"Wrote {output / PAGE}", err=True)


@listen.command()
@click.argument("name")
@click.option("--count", type=click.IntRange(1), metavar="N", help="How many items.")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Of generated ones.")
def materials(name: str, count: int | None, seed: int) -> None:
    """Print a model-written set as TSV. NAME is graded, unpredictable or monosyllables."""
    items = required_part(load_front_end(), Materials, "listening material").material(
        name, count, seed
    )
    click.echo(format_table([("id", "text", "level"), *items], "\t"), nl=False)
