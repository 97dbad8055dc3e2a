"""What a forecast assumed about its record, and its doubts, in sentences."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..._record import doubts, steadiness
from ..._record.events import description
from ..._record.record import Record
from ..._record.risk import RiskTable, Top
from ..._record.yearly import Yearly
from ..._sample import checks
from ..._sample.ties import FUZZ
from ..._text import listed, number


class Headline(NamedTuple):
    """The one answer that shows how much a doubt matters."""

    name: str
    size: float


def alarms(
    table: RiskTable, top: Top, headline: Callable[[Record], Headline]
) -> list[str]:
    """The doubts that can make every answer wrong, and so give a warning."""
    found = doubts.capped(table), strays(table, top, headline), doubts.gap(table)
    return [text for text in found if text]


def strays(table: RiskTable, top: Top, headline: Callable[[Record], Headline]) -> str:
    if (rest := doubts.strays(table, top)) is None:
        return ""
    record, write = table.record, table.record.write
    far = record.size > rest * (1 + FUZZ)
    values, count = np.unique(record.size[far])[::-1], np.count_nonzero(far)
    quoted = [f"{record.scale.values(x):,.10g}" for x in values[:3]]
    quoted += ["others"] * (len(values) > 3)
    subject, it = f"The largest value, {quoted[0]}, lies", "it"
    if count > 1:
        subject, it = f"The {count:,} largest values ({listed(quoted)}) lie", "them"
    name, size = headline(record)
    text = (
        f"{subject} far beyond the next, {write(rest)}. Check for a slip, or for a "
        f"code that means “missing”. Nothing was left out: the {name} is "
        f"{record.scale.write(size, 3)} with {it}"
    )
    with suppress(ValueError):  # The rest may be all ties.
        without = headline(record.rows(~far)).size
        text += f", and {record.scale.write(without, 3)} without"
    return f"{text}."


def hints(table: RiskTable, yearly: Yearly | None, unit: str = "") -> list[str]:
    """The doubts that a reader should weigh."""
    record, positive = table.record, table.known[-table.positive :]
    found = [doubts.doubled(positive)]
    if record.scale.base is None:
        found.append(checks.sign_hint(table.known).strip())
        found.append(doubts.logarithms(positive, record.name, unit))
    if yearly:
        found += steadiness.findings(yearly)
    return [text for text in found if text]


def assumptions(table: RiskTable, yearly: Yearly | None) -> str:
    record = table.record
    said = [f"The record has {description(record)}"]
    if not record.is_complete:
        said.append(
            "The answers are for true sizes, and take it that a limit or an entry "
            "tells nothing else about the size."
        )
    if table.unit:
        said.append("The whole numbers are taken as exact counts.")
    elif step := table.step:
        size = step.size / np.log10(record.scale.base or 10)
        what = "logarithms of the values"
        if record.scale.base or not step.logarithmic:
            what = "values"
        said.append(f"The {what} are taken as rounded to a step of {number(size)}.")
    if yearly is None:
        said.append("Events are taken as independent, and as alike over time.")
    elif not yearly.is_dated:
        said.append(
            "With no dates, events are taken as independent. If large ones crowd into "
            "bad years, the intervals are too narrow."
        )
    else:
        if yearly.are_maxima:
            said.append("With one value to a year, they are taken as annual maxima.")
        said.append("The coming years are taken to be like those of the record.")
    return " ".join(said)
