"""Tell whether a short header lacks its first name, as R writes it, or its last."""

import re
from statistics import median_low

from .cells import AMOUNT, ID, is_number, named
from .delimited import Text
from .layout import Layout
from .options import Options

DECIMALS = re.compile(r"-?\d+[.,]\d+")


def shift_names(layout: Layout, options: Options) -> bool:
    """Move the names past any row names. Return whether those were merely guessed."""
    table = layout.table
    if not (layout.names and isinstance(table, Text) and table.separator):
        return False
    shift, guessed = options.row_names, False
    if shift is None and median_low(map(len, layout.body)) == len(layout.names) + 1:
        quoted = _is_quoted_like_r(table, layout)
        shift = _has_row_names(layout, quoted, options.column)
        guessed = shift and not quoted
    if shift:
        layout.names = ["", *layout.names]
        layout.numeric = [p for p in layout.numeric if p]
    return guessed


def _is_quoted_like_r(table: Text, layout: Layout) -> bool:
    """R quotes every name and every word, but no number."""
    above, first = (table.source(i, i) for i in (layout.top, layout.rows[0]))
    quoted = above[:1] == first[:1] == b'"' and first.count(b'"') < 2 * layout.width
    body = table.source(layout.rows[0], layout.rows[len(layout.body) - 1])
    return quoted and not re.search(rb'[a-z]\n(?="|\Z)', body)


def _has_row_names(layout: Layout, quoted: bool, column: str | int | None) -> bool:
    names, body = layout.names, layout.body
    firsts, lasts = [row[0] for row in body], [row[-1] for row in body]
    if len(set(firsts)) < len(firsts) or all(map(DECIMALS.fullmatch, firsts)):
        return False
    has_key, wanted = ID.fullmatch(names[0]), named(names, column)[:1]
    numbered = firsts in ([str(i + s) for i in range(len(body))] for s in (0, 1))
    signs = quoted + (numbered and (quoted or not has_key))
    # The cells under the wanted name, and those that it would move to.
    under, beside = ([x for p in wanted for x in layout.cells(p + s)] for s in (0, 1))
    if not any(lasts):  # Each row may just end in a separator.
        counted = signs and firsts[0].isdecimal() and not has_key
        if not (counted and (wanted == [0] or (quoted and names[1:]))):
            return False
    elif any(map(is_number, beside)) and not any(map(AMOUNT.search, under)):
        return True
    else:
        matters = any(map(AMOUNT.search if signs else is_number, beside))
        matters |= signs > 0 and column is None and layout.numeric != [0]
        if not (matters or any(map(is_number, lasts))):
            return False
        # One sign is enough, or two if the last comma may be a decimal mark.
        whole = all("".join(row[-2:]).isdecimal() for row in body)
        if signs > (whole and layout.table.separator == ","):
            return True
    fault = f"The rows have {len(names) + 1} cells, but the header has {len(names)}"
    advice = "If they start with row names, as in R, pass row_names=True, else False"
    other = "If it is a title, pass header=False. If a number was split, quote it"
    raise ValueError(f"{fault}. {advice}. {other}.")
