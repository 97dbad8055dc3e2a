"""Measure a workbook before calamine fills it in: out of memory, it ends Python."""

import re
import struct

from .limits import TEXT, WORKBOOK

XLSX_CELL = rb' r="([A-Z]+)(\d+)"[^>/]*>\s*<[fvi]'  # one that is not empty
SHARED = rb' t="s"[^>]*>\s*<v>(\d+)'
ODS_TAG = re.compile(
    rb"<table:(?:covered-)?table(-row|-cell|)(?=[\s/>])([^>]*)>"
    rb"(?:(?<!/>)\s*(<text:p(?s:.*?))</table:(?:covered-)?table-cell>)?"
)
XLS_SHEET = b"(?s)\0\2\x0e\0..\0\0(..[\0\1]\0).\0(.[\0\1])\0\0"  # its DIMENSIONS record


class Extent:
    """The cells from A1 to the last one of each sheet so far, and their text."""

    def __init__(self, shared_strings: bytes = b"") -> None:
        found = re.finditer(rb"(?s)<(?:\w+:)?si\b(?:/>|.*?si>)", shared_strings)
        self.lengths = [x.end() - x.start() for x in found]
        self.cells = self.text = self.height = self.width = self.count = 0
        self.row = self.column = self.copies = 0  # where an ods file has got to

    def next_sheet(self) -> None:
        self.cells += max(self.height * self.width, self.count)
        self.height = self.width = self.count = self.row = 0

    def reach(self, height: int, width: int) -> None:
        self.height, self.width = max(self.height, height), max(self.width, width)
        cells = self.cells + max(self.height * self.width, self.count)
        hint = "Empty cells count up to the last one, so delete any stray cell. "
        WORKBOOK.check("The workbook", hint, cells=cells, rows=self.height)
        WORKBOOK.check("The workbook", hint, columns=self.width)
        TEXT.check("The text in the workbook", bytes=self.text)

    def add_xlsx(self, rows: bytes) -> None:
        used = map(int, re.findall(SHARED, rows))
        self.text += sum(self.lengths[i] for i in used if i < len(self.lengths))
        self.count += rows.count(b"</v>") + rows.count(b"</is>")  # even if unaddressed
        cells = re.findall(XLSX_CELL, rows) or [(b"", 0)]
        last = max({letters for letters, _ in cells}, key=lambda x: (len(x), x))
        width = sum((letter - 64) * 26**i for i, letter in enumerate(last[::-1]))
        self.reach(int(cells[-1][1]), width)

    def add_ods(self, rows: bytes) -> None:
        """One tag may stand for any number of equal rows or cells."""
        height, width = self.height, self.width
        for kind, attributes, text in ODS_TAG.findall(rows):
            repeated = re.search(rb"-repeated=.(\d+)", attributes)
            times = int(repeated[1]) if repeated else 1
            if kind == b"-row":
                self.row, self.column, self.copies = self.row + times, 0, times
            elif kind == b"-cell":
                self.column += times
                if b"office:value" in attributes:
                    height, width = self.row, max(width, self.column)
                    self.text += len(text) * times * self.copies
            else:
                self.reach(height, width)
                self.next_sheet()
                height = width = 0
        self.reach(height, width)

    def add_xls(self, data: bytes) -> None:
        for sizes in re.findall(XLS_SHEET, data):
            self.reach(*struct.unpack("<IH", b"".join(sizes)))
            self.next_sheet()
