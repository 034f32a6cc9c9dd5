"""A progress bar that counts bytes."""

from typing import Any

from tqdm import tqdm


def byte_bar(title: str, total: int | None, shown: bool, done: int = 0) -> "tqdm[Any]":
    """Drawn on standard error if it is `shown`, starting from `done` bytes."""
    return tqdm(
        desc=f"{title:<11}",
        total=total,
        initial=done,
        unit="B",
        unit_scale=True,
        disable=not shown,
        mininterval=1.0,
        ncols=79,
    )
