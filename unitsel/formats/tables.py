"""Tables as spreadsheets read and write them."""

import csv
import io
from collections.abc import Iterable

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def format_table(rows: Iterable[Iterable[object]], separator: str = ",") -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    out = io.StringIO()
    csv.writer(
        out, delimiter=separator, lineterminator="\r\n" if separator == "," else "\n"
    ).writerows(
        [
            f"'{cell}"
            if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
            else cell
            for cell in row
        ]
        for row in rows
    )
    return out.getvalue()
