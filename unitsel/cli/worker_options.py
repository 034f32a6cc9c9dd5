"""Options of the commands that do long work."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

quiet_option = click.option("-q", "--quiet", is_flag=True, help="Show no progress bars.")


def with_workers(command: Callable[..., None]) -> Callable[..., None]:
    @click.option(
        "--jobs", type=click.IntRange(1), metavar="N", help="By default, one for each core."
    )
    @click.option(
        "--dask", metavar="ADDRESS", help="A Dask scheduler whose workers share these files."
    )
    @wraps(command)
    def run(*, jobs: int | None, dask: str | None, **options: Any) -> None:
        from unitsel.runtime.parallel import workers

        with workers(jobs, dask):
            command(**options)

    return run
