"""Numbers and short tables, written for people."""

import textwrap
from dataclasses import dataclass
from html import escape

import numpy as np


def number(value: float) -> str:
    """Write a number with four significant digits, and in full where that is short."""
    if np.isnan(value):
        return "undefined"
    if 1000 <= abs(value) < 1e12:
        return f"{float(f'{value:.4g}'):,.0f}"
    return f"{value:.4g}"


def written(value: object) -> str:
    """Round a float to four digits, unless it is a whole number such as a count."""
    if not isinstance(value, float):
        return str(value)
    return f"{value:,.0f}" if value.is_integer() and value < 1e12 else number(value)


def listed(items: list[str]) -> str:
    return " and ".join([", ".join(items[:-1]), items[-1]]) if items[1:] else items[0]


def paragraph(text: str) -> str:
    return textwrap.fill(text, 76)


def between(limits: tuple[float, float]) -> str:
    return " to ".join(number(limit) for limit in limits)


@dataclass(frozen=True)
class Summary:
    """A title over rows of a name, an estimate and an interval, which may be blank."""

    title: str
    rows: list[tuple[str, str, str]]
    note: str = ""  # a sentence under the rows

    @property
    def _header(self) -> tuple[str, str, str]:
        return "", "estimate", "95% interval" * any(row[2] for row in self.rows)

    def text(self) -> str:
        rows = [self._header, *self.rows]
        lines = [f"{a:<20}{b:>12}   {c}".rstrip() for a, b, c in rows]
        return "\n".join([self.title, *lines, self.note]).rstrip()

    def html(self) -> str:
        head = "".join(f"<th>{cell}</th>" for cell in self._header)
        body = "".join(
            f"<tr><th>{escape(name)}</th><td>{value}</td><td>{interval}</td></tr>"
            for name, value, interval in self.rows
        )
        return (
            f'<table class="dataframe"><caption style="caption-side: top">{self.title}'
            f"</caption><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
        ) + (self.note and f"<p>{escape(self.note)}</p>")
