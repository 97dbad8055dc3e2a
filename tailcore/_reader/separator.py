"""Find the separator, by reading the first lines with each one that may be meant."""

import re

from .cells import MARK, counts_up, is_missing, is_number, looks_numeric, named
from .column import PLAIN_QUOTE
from .decoding import to_utf8
from .delimited import Text
from .layout import Layout
from .limits import HEAD_BYTES, ONE_ROW, TEXT
from .options import HEAD_ROWS, Options

# Comments and empty rows. The bound matters where every row starts like "#1001".
PREAMBLE = rf'(?:\n{MARK.pattern}.*|\n[\t;|, "]*(?=\n)){{0,50000}}'.encode()
SEMICOLON_COMMENT = rb"\n;+(?= [A-Za-z](?!.*;.*\d))"  # words, and no cell with a digit


def open_text(data: bytes, options: Options) -> Text:
    """Decode and split a text. Comments are emptied, so lines keep their numbers."""
    if options.sheet is not None:
        raise ValueError("A text file has no sheets. Leave out sheet=.")
    data = b"\n".join([b"", to_utf8(data, options.encoding, options.column), b""])
    if options.comment:
        data = re.sub(f"\n *{re.escape(options.comment)}.*".encode(), b"\n", data)
    if options.quotes is False:
        data = data.replace(b'"', PLAIN_QUOTE)
    if declared := re.match(rb'(?i)\n"?sep=([ -~\t])"?[,;\t ]*(?=\n)', data):
        data = b"\n" + data[declared.end() :]
    separator = options.separator
    if separator is None:
        separator = declared[1].decode() if declared else _separator(data, options)
    text = Text(data, separator)
    hint = ONE_ROW * (len(text.filled) < 3)
    TEXT.check("The table", hint, columns=text.widths.max())
    return text


def _separator(data: bytes, options: Options) -> str:
    """Return the separator: " " for any blanks, and "" for one column."""
    lines = rb"(?:\n+.*){0,%d}" % (HEAD_ROWS + len(options.skip))
    start = next(re.compile(PREAMBLE + lines).finditer(data, 0, HEAD_BYTES))[0] + b"\n"
    sample = re.sub(rb'"[^"]*"', lambda x: x[0].translate(None, b"\t;|\n"), start)
    sample = re.sub(SEMICOLON_COMMENT, b"\n#", sample)
    if len(re.findall(rb"[,;]\t|\t[,;]", sample)) > sample.count(b"\t") / 3:
        sample = sample.replace(b"\t", b"")  # The tabs only pad.
    read = {x: Layout(Text(sample, x), options) for x in "\t;|, " if ord(x) in sample}
    wide = {x: [len(row) > 1 for row in read[x].body] for x in read}
    read = {x: read[x] for x in read if 2 * sum(wide[x]) >= len(wide[x]) > 0}

    commas = read.get(",")
    strong = [x for x in read if x not in ", "]  # These are never part of a number.
    headed = [x for x in strong if _is_headed(read[x])]
    if commas:  # What commas show to be values is no header.
        headed = [x for x in headed if read[x].top < commas.rows[0]]
    if strong := [x for x in strong if x in headed or _digits(read[x])]:
        clean = [x for x in strong if not re.search("[\t;|]", "".join(read[x].names))]
        best = max(clean or strong, key=lambda x: _is_headed(read[x]))
        if not commas or len(read[best].names) > 1:
            return best
        # With no header to show it, the sign may only set off the items of a list.
        fuller = _digits(commas) > _digits(read[best])
        is_title = ", " in read[best].name(0) and not fuller
        if read[best].names and _is_headed(commas):
            return best if is_title and not named(commas.names, options.column) else ","
        if fuller:
            raise ValueError(f"The file is ambiguous. Pass separator={best!r} or ','.")
        return best
    best, whole = "," if commas else "", Layout(Text(sample, ""), options)
    if " " in read and _are_columns(read[" "], commas or whole, options):
        best = " "
        _refuse_spaced_cells(read[" "], sample)
    numbers = [is_number(line) for line in whole.cells(0)]
    if best and 2 * sum(numbers) >= len(numbers) > 0:
        return "" if _is_one_number(whole, read[best], options) else best
    return best


def _is_headed(layout: Layout) -> bool:
    return len(layout.names) == layout.width > 1 and not layout.doubts


def _digits(layout: Layout) -> int:
    return sum(len(x) for row in layout.body for x in row if is_number(x))


def _are_columns(blanks: Layout, rival: Layout, options: Options) -> bool:
    """Tell blanks between columns from those in "5 ha" or in a sentence."""
    if (_is_headed(rival) and '"' not in "".join(rival.names)) or not blanks.numeric:
        return False
    if named(blanks.names, options.column) and not named(rival.names, options.column):
        return True
    first, needed = blanks.body[0], 2
    if rival.table.separator:  # Then every comma must be a decimal mark.
        words, needed = [x for row in blanks.body for x in row if "," in x], len(first)
        if not all(is_number(x) and re.search(r"\d,\d+$", x) for x in words):
            return False
    several = sum(bool(re.search(r"\d", x)) for x in first) >= needed
    return several or (_is_headed(blanks) and blanks.numeric != [0])


def _refuse_spaced_cells(blanks: Layout, sample: bytes) -> None:
    """Raise if wide gaps group the words of the header unlike those of every row."""
    lines = re.sub(rb'"[^"]*"', b"word", sample).split(b"\n")
    numbers = blanks.table.lines[[blanks.top, *blanks.rows]]
    gapped = (re.split(rb"\s{2,}", lines[number].strip()) for number in numbers)
    top, *rows = ([len(cell.split()) for cell in cells] for cells in gapped)
    if all(x != top and len(x) == len(top) and sum(x) == sum(top) for x in rows):
        fault = "Some names and cells seem to hold a space. Put quotes round them"
        raise ValueError(f"{fault}, or pass separator=' ' to split at every space.")


def _is_one_number(whole: Layout, parts: Layout, options: Options) -> bool:
    """Whether lines like "12,5" or "1 250" are one number rather than two."""
    column, decimal, name = options.column, options.decimal, whole.name(0)
    if options.row_names or named(whole.names, column):
        return not options.row_names
    # Columns have as many cells in each row, and none like the "05" of "12,05".
    zeros = any(re.match(r"0\d", x) for row in parts.body for x in row[1:])
    body = [row for row in parts.body if looks_numeric(row[0]) or is_missing(row[0])]
    even = not zeros and all(len(row) == parts.width for row in body)
    if parts.table.separator == ",":
        if "," in name or named(parts.names, column):
            return decimal == "," and column is None
        below_title = whole.rows[0] > whole.table.filled[0] and not column
        even &= not (parts.names or whole.names or below_title)
        if even and not column and (column == 0 or decimal):
            return bool(decimal)
        hint = "commas. Pass decimal=',' or '.'"
    else:
        lone = re.fullmatch(r"(# )?\S+((,| [(\[]| in ).*)?", name)  # a word, any unit
        even &= not lone and all(x[:1].isdigit() for x in parts.body[0])
        even |= counts_up(parts.cells(0))
        hint = "spaces. Pass separator=''"
    if even and not column:
        first = whole.body[0][0][:80]
        doubt = f"The file is ambiguous: {first!r} could be one number, or"
        raise ValueError(f"{doubt} columns between {hint} for one, or else column=1.")
    return not even
