"""CSV that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Iterable, Sequence

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_text(header: Sequence[str], rows: Iterable[Sequence[str | float]], digits: int = 12) -> str:
    """Numbers get so many significant digits; text is never left to be read as a formula."""

    def cell(value: str | float) -> str:
        if isinstance(value, str):
            return f"'{value}" if value.startswith(_FORMULA_STARTS) else value
        return f"{value + 0.0:.{digits}g}"

    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(map(cell, header))
    writer.writerows(map(cell, row) for row in rows)
    return output.getvalue()
