"""How large a table may be, so that reading it needs less than 2 GB of memory."""

from dataclasses import dataclass

from .column import Indices
from .options import HEAD_ROWS

HEAD_BYTES, HEAD_CELLS = 5_000_000, 200_000  # the most that the layout is found from
ONE_ROW = "The values lie in one row: put each on a line of its own. "


@dataclass(frozen=True)
class Limits:
    bytes: int  # once unpacked
    cells: int
    rows: int
    columns: int = 20_000

    def check(self, subject: str, hint: str = "", **counts: int) -> None:
        for unit, count in counts.items():
            if count > (most := getattr(self, unit)):
                raise ValueError(
                    f"{subject} is too large: {count:,} {unit}, over {most:,}. {hint}"
                    "Save just the rows and columns that you need, or load it with "
                    "pandas."
                )


TEXT = Limits(bytes=200_000_000, cells=25_000_000, rows=4_000_000)
WORKBOOK = Limits(bytes=400_000_000, cells=8_000_000, rows=2**20)


def head_of(rows: Indices, widths: Indices) -> Indices:
    """The first rows, and fewer of them if they are wide."""
    first = rows[:HEAD_ROWS]
    return first[widths[first].clip(max=TEXT.columns).cumsum() <= HEAD_CELLS]
