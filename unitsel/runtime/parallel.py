"""Work spread over threads, processes or a Dask cluster through joblib, with progress bars."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

from joblib import Parallel, delayed, effective_n_jobs, parallel_config
from joblib.externals.loky import get_reusable_executor
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from unitsel.errors import UnitselError

Result = TypeVar("Result")
_SLICE = 250
_CONNECTION_SECONDS = 10


def progress_bar(title: str, total: int, shown: bool) -> "tqdm[Any]":
    """Drawn on standard error if it is `shown`."""
    return tqdm(desc=f"{title:<11}", total=total, disable=not shown, mininterval=1.0, ncols=79)


def map_parallel(
    function: Callable[..., Result],
    arguments: Sequence[tuple[Any, ...]],
    title: str,
    shown: bool,
    fewest_for_processes: int = 300,
) -> Iterator[Result]:
    """`function(*row)` for each row, in order, on what `workers` has chosen.

    Processes take seconds to start, but threads mostly wait for each other.
    """
    prefer = "processes" if len(arguments) >= fewest_for_processes else "threads"
    # joblib forgets the configured number of workers when it switches to threads.
    with (
        progress_bar(title, len(arguments), shown) as bar,
        Parallel(effective_n_jobs(None), prefer=prefer, return_as="generator") as parallel,
    ):
        # In slices, so that results cannot pile up in memory faster than they are used.
        for start in range(0, len(arguments), _SLICE):
            rows = arguments[start : start + _SLICE]
            results = parallel(delayed(_on_one_thread)(function, *row) for row in rows)
            try:
                for result in results:
                    yield result
                    bar.update()
            finally:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")  # that unfinished tasks are given up
                    results.close()


def _on_one_thread(function: Callable[..., Result], *row: Any) -> Result:
    _limit_blas()
    return function(*row)


@cache
def _limit_blas() -> None:
    """Sums that are shared among threads would depend on the number of cores."""
    threadpool_limits(1)


def release_processes() -> None:
    """joblib keeps idle workers for minutes, with some 200 MB each."""
    get_reusable_executor(reuse=True).shutdown()


@contextmanager
def workers(jobs: int | None = None, dask_address: str | None = None) -> Iterator[None]:
    """Use so many local workers, by default one for each core, or the cluster at an address."""
    if dask_address is None:
        with parallel_config(n_jobs=jobs or -1):
            yield
        return
    try:
        from distributed import Client
    except ImportError as error:
        raise UnitselError(
            "--dask needs Dask: in unitsel's folder, pip install '.[dask]'"
        ) from error
    try:
        client = Client(dask_address, timeout=_CONNECTION_SECONDS)
    except (OSError, ValueError) as error:
        raise UnitselError(f"cannot reach the Dask scheduler at {dask_address}") from error
    with client, parallel_config(backend="dask", n_jobs=jobs or -1):
        yield
