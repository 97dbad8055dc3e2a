"""Unpack a file, and tell from its first bytes what it is."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from .decoding import SAMPLE_BYTES, refuse_binary
from .limits import TEXT, WORKBOOK

PACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zX": lzma}
DAMAGE = (BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)


def load(file: Path, encoding: str | None) -> tuple[bytes, bool]:
    """Return what the file unpacks to, and whether that is a workbook."""
    if file.is_dir():
        raise IsADirectoryError(f"'{file}' is a folder. Give the path of a file in it.")
    if not file.is_file():
        raise FileNotFoundError(f"There is no file '{file.absolute()}'.")

    def unpack(stream: Any, layers: int) -> tuple[bytes, bool]:
        start = stream.read(SAMPLE_BYTES)
        for magic, packer in PACKERS.items():
            if layers and start.startswith(magic):
                stream.seek(0)
                return unpack(packer.open(stream), layers - 1)
        is_zip = layers > 0 and start.startswith(b"PK\x03\x04")
        if not (is_workbook := is_zip or start.startswith(b"\xd0\xcf\x11\xe0")):
            refuse_binary(start, encoding)
        whole = io.BytesIO()
        while whole.write(stream.read(1 << 20) if whole.tell() else start):
            TEXT.check("Unpacked, the file", bytes=whole.tell())
        if is_zip:
            archive = ZipFile(whole)
            names = [x for x in archive.namelist() if not re.search(r"/$|(^|/)\.", x)]
            if len(names) == 1:
                return unpack(archive.open(names[0]), layers - 1)
            if {"[Content_Types].xml", "content.xml"}.isdisjoint(names):
                raise ValueError(f"The zip file holds {names[:9]}. Unpack one.")
            size = sum(x.file_size for x in archive.filelist)
            WORKBOOK.check("Unpacked, the workbook", bytes=size)
        return whole.getvalue(), is_workbook

    TEXT.check("The file", bytes=file.stat().st_size)
    with file.open("rb") as stream:
        try:
            return unpack(stream, layers=2)
        except DAMAGE as error:
            raise ValueError(f"It is damaged or has a password ({error}).") from None
