"""Make visible what calamine hides: errors, formulas and number formats."""

import io
import re
from collections import Counter
from itertools import takewhile
from xml.etree.ElementTree import ParseError, fromstring
from zipfile import ZipFile

from .cells import CURRENCY
from .options import HEAD_ROWS

# Built-in formats that calamine takes for plain numbers. "ge" is an East Asian date.
FORMATS = {x: "ge" for x in [*range(27, 37), *range(50, 59), *range(71, 82)]}
FORMATS |= {5: "$", 6: "$", 7: "$", 8: "$", 9: "%", 10: "%", 44: "$", 67: "%", 68: "%"}
# A range in one column of this sheet, or a summary of an Excel table's column.
TOTAL = rb"(?<![!\w$])\$?([A-Z]+)\$?\d+:\$?\1\$?\d|^\w+\([\w,]*\[[^@#[]+]\)$"
ODS_TOTAL = rb'table:formula="of:=(?:SU[MB]|AV)[^"]*\.([$A-Z]+)\d+:\.\1\d[^>]*><text:p>'
ODS_ODD = rb'office:value-type="(?:percentage|string" office:string-value=")"[^>/]*>'
CELL = (
    rb'<c\b(?=[^>]* s="(%b)"|[^>]*>\s*<f)(?![^>]* t=)'  # a number with unit or formula
    rb'(?=[^>]* r="([A-Z]+)|)([^>/]*)>\s*'  # its column and its attributes
    rb'(?:(<f)(?=[^>]* si="(\d+)|)[^>]*?(?:/>|>([^<]*)</f>))?'  # its group and formula
    rb"\s*(?:<v ?/>|<v>([^<]*)</v>)?"  # its value
)


def expose(archive: ZipFile, totals: bool) -> bytes:
    """Copy the workbook, with text in place of each number that is no observation."""
    parts = {name: archive.read(name) for name in archive.namelist()}
    stale = re.search(rb"fullCalcOnLoad=.(1|true)", parts.get("xl/workbook.xml", b""))
    units = _units(parts.get("xl/styles.xml", b"<none/>"))
    with ZipFile(copy := io.BytesIO(), "w") as output:
        for name, xml in parts.items():
            if root := re.search(rb"<(\w+:|)worksheet\b", xml[:1000]):
                if b"<!DOCTYPE" in xml[:1000]:
                    raise ParseError("a worksheet has no document type")
                xml = re.sub(rb"(</?)" + root[1], rb"\1", xml) if root[1] else xml
                xml = re.sub(rb"='(\w+)'", rb'="\1"', xml)  # XML allows either quote.
                xml = _rewrite(_drop_strays(xml), units, bool(stale), totals)
            elif name == "content.xml":  # An ods cell holds the text it shows, too.
                xml = re.sub(ODS_ODD, text := b'office:value-type="string">', xml)
                xml = re.sub(ODS_TOTAL, text + b"<text:p>=", xml) if totals else xml
            output.writestr(name, xml)
    return copy.getvalue()


def _units(xml: bytes) -> dict[bytes, bytes]:
    """Return what a style shows beside the number: "date", "%" or a currency sign."""
    styles, codes, units = fromstring(xml), dict(FORMATS), {}
    for x in styles.iterfind("{*}numFmts/*"):
        codes[int(x.get("numFmtId", 0))] = x.get("formatCode", "")
    for number, style in enumerate(styles.iterfind("{*}cellXfs/*")):
        code = codes.get(int(style.get("numFmtId", 0)), "")
        bare = re.sub(r'"[^"]*"|[\\_].|\[[^]]*\]', "", code)
        code = code.replace("[$", "[")  # In "[$-409]" the dollar only opens a locale.
        if re.match(r"g+e|e+\b|bb|aaa", bare):
            units[b"%d" % number] = b"date"
        elif sign := re.search("%", bare) or re.search(CURRENCY, code):
            units[b"%d" % number] = sign[0].encode()
    return units


def _drop_strays(xml: bytes) -> bytes:
    """Remove a far cell that is alone in its column: calamine would fill the gap."""
    counts = Counter(re.findall(rb' r="([A-Z]+)', xml))
    columns = sorted(counts, key=lambda letters: (len(letters), letters))[:0:-1]
    lone = b"|".join(takewhile(lambda column: counts[column] == 1, columns))
    far = rb'<c r="(?=[A-Z]{2}|.\d{5})(?:%b)\d+"[^>/]*>(?s:.*?)</c>' % lone
    return re.sub(far, b"", xml) if lone else xml


def _rewrite(xml: bytes, units: dict[bytes, bytes], stale: bool, totals: bool) -> bytes:
    sums = set()  # the groups of copied formulas that sum their own column
    shown, ranges = Counter[bytes](), re.compile(TOTAL).findall

    def rewrite(cell: re.Match[bytes]) -> bytes:
        style, column, tag, is_formula, group, formula, value = cell.groups(b"")
        shown[column + style] += 1  # A column's first cells in a style are enough.
        unit = shown[column + style] <= HEAD_ROWS and units.get(style)
        key = group or cell.start()
        if totals and formula and {column, b""} & {*ranges(formula)}:
            sums.add(key)
        if is_formula and (key in sums or not value.strip(b"0. " * stale)):
            value = b"=" + (formula or b"(a copied formula)")
        elif not (unit and value) or b"," in value:
            return cell[0]
        elif unit in (b"date", b"%"):
            value = b"%g%%" % (100 * float(value)) if unit == b"%" else b"a date"
        else:  # Without a decimal mark, it fits text cells that have either.
            digits, _, power = value.strip().lower().partition(b"e")
            shift = int(power or 0) - len(digits.partition(b".")[2])
            value = b"%b%be%d" % (unit, digits.replace(b".", b""), shift)
        return b'<c%b t="str"><v>%b</v>' % (tag, value)

    xml = xml.replace(b' t="e"', b' t="str"').replace(b' t="n"', b"")
    return re.sub(CELL % (b"|".join(units) or b"none"), rewrite, xml)
