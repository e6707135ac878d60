"""CSV that scripts read exactly and spreadsheets never run."""

import csv
import io
import math
from collections.abc import Iterable, Sequence

from ftfvs.notation import number_text

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_text(columns: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """None and NaN are empty cells. Text that would be a formula gets a leading apostrophe."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, float):
        return None if math.isnan(value) else number_text(value)
    if isinstance(value, str):
        # The csv module quotes only the line ending that it writes.
        value = value.replace("\r\n", "\n").replace("\r", "\n")
        return f"'{value}" if value.lstrip().startswith(_FORMULA_STARTS) else value
    return value
