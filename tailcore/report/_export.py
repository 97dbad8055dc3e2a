"""The saved table, version 1: a CSV file that is known by its header."""

import os
import re
from lzma import LZMAError
from pathlib import Path
from tarfile import TarError
from zipfile import BadZipFile

import pandas as pd

COLUMNS = ["quantity", "estimate", "low", "high", "unit", "probability", "years"]

_OTHER_FORMAT = re.compile(
    r"(?i)\.(xls[xmb]?|ods|tsv|json|xml|html?|parquet|feather|pkl|pickle|h5|pdf|docx?)"
    r"(\.(gz|bz2|xz|zip))?$"
)
# A spreadsheet set to another separator starts new cells inside ours.
_FORMULA = re.compile(r"""(^|[;\t\n])(?=[\s"]*[-=+@＝＋－＠])""")
_VALUE = re.compile(r"(?i)\s*(true|false|[\W_]*\d[\d\We]*)\s*")


def save(table: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    file = Path(path).expanduser()
    if other := _OTHER_FORMAT.search(file.name):
        raise ValueError(
            f"The table is saved as CSV, so '{file.name}' would not be the {other[1]} "
            "file that its name says. End the name in .csv, or write estimates() with "
            "pandas."
        )
    if file.exists() and not _is_export(file):
        raise FileExistsError(
            f"'{file}' exists and is not a table saved by this method, so it was left "
            "as it is. Save under another name."
        )
    table = table.rename(index=_as_text).assign(unit=table["unit"].map(_as_text).array)
    # Without the byte-order mark, Excel garbles accents and currency signs.
    table.to_csv(file, encoding="utf-8-sig", float_format="%.10g")


def _is_export(file: Path) -> bool:
    """pandas unpacks the file as its name says, just as it packed it."""
    try:
        names = pd.read_csv(file, encoding="latin-1", nrows=0).columns
    except (ValueError, OSError, EOFError, BadZipFile, LZMAError, TarError):
        return False
    return (
        ",".join(names)
        .encode("latin-1")
        .startswith(",".join(COLUMNS).encode("utf-8-sig"))
    )


def _as_text(label: object) -> str:
    """Put an apostrophe before what a spreadsheet would run, or read as a value."""
    text = re.sub("\r\n?", "\n", str(label))  # a bare return would go unquoted
    text = _FORMULA.sub(r"\1'", text)
    return f"'{text}" if _VALUE.fullmatch(text) and text[0] != "'" else text
