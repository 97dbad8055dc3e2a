"""Paragraphs and tables that read well in a terminal and in a notebook."""

import re
from dataclasses import dataclass
from html import escape

import pandas as pd

from .._text import paragraph, without_maths, written


@dataclass(frozen=True, repr=False)
class Display:
    """Something to read: text in a terminal, and HTML in a notebook."""

    text: str
    html: str

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return without_maths(self.html)


def paragraphs(items: list[str]) -> Display:
    items = [item for item in items if item]
    html = "".join(f"<p>{escape(item)}</p>" for item in items)
    return Display(
        "\n\n".join(map(paragraph, items)),
        f'<div style="border-left: 3px solid #999; padding-left: 1em">{html}</div>',
    )


def show(table: pd.DataFrame) -> Display:
    """Display a table to four digits, with blanks for NaN and its labels as typed.

    Examples
    --------
    >>> show(pd.DataFrame({"Loss ($) in $m": [1234.5678, 0.5]}))
    Loss ($) in $m
             1,235
               0.5
    """
    cells = table.map(lambda value: "" if pd.isna(value) else written(value))
    if table.index.name is not None:
        cells = cells.reset_index()
    with pd.option_context("display.max_colwidth", None):
        text, html = cells.to_string(index=False), cells.to_html(index=False)
    style = "text-align: right; padding: 0.15em 0.4em; font-size: 0.85em"
    return Display(text, re.sub("<(t[dh])>", rf'<\1 style="{style}">', html))
