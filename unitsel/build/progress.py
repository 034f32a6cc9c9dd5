"""Progress bars, and work spread over the cores."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from joblib import Parallel, delayed
from tqdm import tqdm

Result = TypeVar("Result")


def progress_bar(title: str, total: int, shown: bool) -> "tqdm[Any]":
    return tqdm(desc=f"{title:<11}", total=total, disable=not shown, mininterval=1.0, ncols=79)


def map_parallel(
    function: Callable[..., Result], arguments: Sequence[tuple[Any, ...]], title: str, shown: bool
) -> Iterator[Result]:
    """`function(*row)` for each row, in order. Threads run it unless joblib is told otherwise."""
    parallel = Parallel(n_jobs=-1, prefer="threads", return_as="generator")
    with progress_bar(title, len(arguments), shown) as bar:
        # In slices, so that results cannot pile up in memory faster than they are used.
        for start in range(0, len(arguments), 200):
            for result in list(
                parallel(delayed(function)(*row) for row in arguments[start : start + 200])
            ):
                yield result
                bar.update()
