"""From a file's bytes to its text.

The steps are `decompress`, `narrow_encoding`, `unify_line_ends` and `decode`. The first three work on
blocks of bytes as they arrive, so a stream of any length passes through in little memory.
"""

import bz2
import codecs
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

from hcma.runtime.errors import InputError

BLOCK = 1 << 20  # the most bytes that are read or decompressed at once

# For each pattern of first bytes, the compression's name and a function that makes a decompressor.
_COMPRESSIONS: dict[bytes, tuple[str, Callable[[], Any]]] = {
    rb"\x1f\x8b": ("gzip", lambda: zlib.decompressobj(wbits=31)),
    rb"BZh[1-9][1\x17]": ("bzip2", bz2.BZ2Decompressor),
    rb"\xfd7zXZ": ("xz", lambda: lzma.LZMADecompressor(memlimit=1 << 30)),
}
_UNSUPPORTED_BINARIES = {
    b"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Office document; save it as CSV",
    b"7z\xbc\xaf": "a 7z archive; unpack it",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it",
}

# A text shows a wide encoding by its byte-order mark, or by the zero bytes in its first ASCII characters.
_WIDE_ENCODINGS = {
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"[^\0]\0[^\0]\0": "utf-16-le",
    rb"\0[^\0]\0[^\0]": "utf-16-be",
}
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)", re.I)

# Python's "surrogateescape" turns a byte b that is not UTF-8 into the character 0xDC00 + b. This table reads
# those as Windows-1252. Its five unused bytes keep their own codes, so that different names stay different.
_ESCAPED_BYTE = "[\udc80-\udcff]"
_WINDOWS_1252 = {
    chr(0xDC00 + byte): bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}

# Invisible characters, and unusual spaces and line ends, which come with text that is pasted from elsewhere.
_PLAIN_CHARACTERS = {"\ufeff": "", "\u200b": "", "\xa0": " ", "\u202f": " ", "\u2028": "\n", "\u2029": "\n"}
_DOS_END_OF_FILE = "\x1a"


def peek(blocks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Enough of the first bytes to recognise a file by, and an iterator that still has all the blocks.

    A short first line is enough, so that a pipe's first graph does not wait for its second.
    """
    head = b""
    for block in blocks:
        head += block
        if len(head) >= 6 or head.endswith(b"\n"):
            break
    return head, chain([head], blocks)


def decompress(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Undo gzip, bzip2 or xz. Other blocks pass through unchanged."""
    magic, blocks = peek(blocks)
    for pattern, (name, new_decompressor) in _COMPRESSIONS.items():
        if re.match(pattern, magic):
            try:
                yield from _inflate(blocks, new_decompressor)
            except EOFError:
                raise InputError(f"the {name} data ends early, so the file is truncated") from None
            except (zlib.error, lzma.LZMAError, OSError):
                raise InputError(f"the {name} data is damaged") from None
            return
    yield from blocks


def _inflate(blocks: Iterator[bytes], new_decompressor: Callable[[], Any]) -> Iterator[bytes]:
    """Yield at most `BLOCK` bytes at a time, however well the data was compressed.

    Compressed files may have been joined end to end, perhaps with zero bytes between them.
    """
    decompressor = new_decompressor()
    for data in blocks:
        while True:
            if decompressor.eof:
                data = data.lstrip(b"\0")
                if not data:
                    break
                decompressor = new_decompressor()

            output = decompressor.decompress(data, BLOCK)
            yield output

            # zlib hands back the input that it has not reached. The other two keep it for the next call.
            unconsumed = getattr(decompressor, "unconsumed_tail", b"")
            data = decompressor.unused_data if decompressor.eof else unconsumed
            if not data and not output:
                break

    if not decompressor.eof:
        raise EOFError


def narrow_encoding(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Turn UTF-16 and UTF-32 into UTF-8, and drop a byte-order mark. ASCII then has one byte a character."""
    magic, blocks = peek(blocks)
    if magic[:4] in _UNSUPPORTED_BINARIES:
        raise InputError(f"the file is {_UNSUPPORTED_BINARIES[magic[:4]]}")

    for pattern, encoding in _WIDE_ENCODINGS.items():
        if re.match(pattern, magic):
            try:
                yield from (text.encode() for text in codecs.iterdecode(blocks, encoding))
            except UnicodeError:
                raise InputError(f"the {encoding.upper()} text is truncated or damaged") from None
            return

    yield next(blocks).removeprefix(codecs.BOM_UTF8)
    yield from blocks


def unify_line_ends(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Turn the line ends of Windows (CR LF) and of old Macs (CR) into LF."""
    follows_return = False
    for block in filter(None, blocks):
        if b"\0" in block:
            raise InputError("the file holds zero bytes, so it is damaged or is not text")

        # A CR LF may be split between two blocks. Its CR has then already become a line end.
        text = block.removeprefix(b"\n") if follows_return else block
        follows_return = block.endswith(b"\r")
        if b"\r" in text:
            text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        yield text


def decode(data: bytearray) -> tuple[str, bool]:
    """The text, and whether its encoding is a guess.

    Bytes that are not UTF-8 are read as an XML declaration says, or else as Windows-1252. That is decided
    byte by byte, since a file that two programs wrote can spell one name in both encodings.
    """
    text = data.decode(errors="surrogateescape").removesuffix(_DOS_END_OF_FILE)
    if text.isascii():
        return text, False

    text, replacements = re.subn(_ESCAPED_BYTE, lambda escaped: _WINDOWS_1252[escaped[0]], text)
    is_guess = replacements > 0

    declaration = _XML_ENCODING.match(data) if is_guess else None
    if declaration:
        with suppress(UnicodeError, LookupError):
            text = data.decode(declaration[1].decode())
            is_guess = False

    for unusual, plain in _PLAIN_CHARACTERS.items():
        text = text.replace(unusual, plain)
    return text, is_guess
