"""Turn the bytes of a text file into UTF-8, and refuse what is no table of text."""

import re
from codecs import BOM_UTF8

from charset_normalizer import from_bytes

from .limits import TEXT

# These write digits and separators alike, so a wrong guess can garble only a name.
PAGES = [f"cp{x}" for x in (1252, *range(1250, 1259), 874, 932, 936, 949, 950)]
TEXT_BYTES = bytes([*range(9, 14), 26, 27, *range(32, 256)])
SAMPLE_BYTES = 100_000
OTHER_FORMATS = re.compile(
    rb'(?P<JSON>[\s[]*\{\s*"[^"]*"\s*:|\s*\[[\s[]*("[^"]*"|[-+.\deE]+)\s*,)'
    rb"|(?P<XML>\s*<\?xml)|(?P<HTML>(?i:\s*<(!doctype|html|table|meta)))|(?P<PDF>%PDF-)"
    rb"|(?P<Parquet>PAR1\x15)|(?P<Feather>ARROW1\0)|(?P<HDF5>\x89HDF)|(?P<NumPy>\x93NUM)"
    rb"|(?P<NetCDF>CDF[\1\2\5])|(?P<SQLite>SQLite format 3)|(?P<Stata><stata_dta>)"
    rb"|(?P<SPSS>\$FL[23]@)|(?P<RData>RD[XA]\d\n|X\n\0\0)|(?P<tar>[^\n]{257}ustar[\0 ])"
)
BINARY = "It is a binary file, or text with a NUL in it. Save it as CSV or xlsx."


def refuse_binary(start: bytes, encoding: str | None) -> None:
    """Raise unless a file's first bytes may be those of a table in text."""
    try:
        text = start.decode(encoding or _unicode(start) or "utf-8-sig", "ignore")
    except LookupError:
        raise ValueError(f"{encoding=} is unknown. Use one like 'cp1252'.") from None
    if other := OTHER_FORMATS.match(start) or OTHER_FORMATS.match(text.encode()):
        raise ValueError(f"{other.lastgroup} is not read. Save it as CSV or xlsx.")
    if text.encode().translate(None, TEXT_BYTES):
        raise ValueError(BINARY)


def to_utf8(data: bytes, encoding: str | None, column: str | int | None) -> bytes:
    """Return the text as UTF-8, with a plain line feed for every line ending."""
    declared = encoding or _unicode(data)
    try:
        if declared:
            data = data.decode(declared).encode()
        elif not data.isascii():
            data.decode()  # only to see that it is UTF-8
    except UnicodeDecodeError as error:
        if declared:
            fault = f"It is not {declared} text at byte {error.start}"
            raise ValueError(f"{fault}: cut short, or in another encoding=.") from None
        data = data.decode(_code_page(data[:SAMPLE_BYTES], column), "replace").encode()
    TEXT.check("As UTF-8, the text", bytes=len(data))
    data = (data.replace(BOM_UTF8, b"") if b"\xef" in data else data).rstrip(b"\x1a")
    if any(code in data for code in b"\0\1\x1f"):  # Later steps give these a meaning.
        raise ValueError(BINARY)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n")
    return data.replace(b"\r", b"\n")


def _unicode(data: bytes) -> str | None:
    """Recognise UTF-16 or UTF-32 by its mark, or UTF-16 by its zero bytes."""
    if data.startswith((b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff")):
        return "utf-32" if b"\0\0" in (data[:2], data[2:4]) else "utf-16"
    even, odd = data[0:SAMPLE_BYTES:2].count(0), data[1:SAMPLE_BYTES:2].count(0)
    is_wide = abs(even - odd) > min(len(data), SAMPLE_BYTES) / 8
    return ("utf-16-be" if even > odd else "utf-16-le") if is_wide else None


def _code_page(start: bytes, column: str | int | None) -> str:
    """Guess the encoding of a file that is not UTF-8, or is but for a few bytes."""
    as_utf8 = start.decode("utf-8", "replace")
    if 2 * as_utf8.count("\ufffd") < len(re.findall(r"[^\x00-\x7f]", as_utf8)):
        return "utf-8"
    if isinstance(column, str) and not column.isascii():
        for page in [*PAGES, "mac_roman", "cp850"]:
            if column.strip().casefold() in start.decode(page, "replace").casefold():
                return page
    # On a few words the detector often prefers a rare page, so the Western wins ties.
    words = [word for word in re.split(rb"[\d\r\n\t,;]+", start) if not word.isascii()]
    if all(len(re.findall(rb"[\xc0-\xff]", word)) <= 1 for word in words):
        return "cp1252"
    matches = from_bytes(b" ".join(words), cp_isolation=PAGES)
    western = [x.chaos for x in matches if "cp1252" in x.could_be_from_charset]
    best = matches.best()
    return best.encoding if best and best.chaos < min(western, default=9) else "cp1252"
