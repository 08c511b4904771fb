"""Bytes as they arrive: decompressed, in an encoding that extends ASCII, with \\n for every line end."""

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

BLOCK = 1 << 20

_COMPRESSIONS: dict[bytes, tuple[str, Callable[[], Any]]] = {
    rb"\x1f\x8b": ("gzip", lambda: zlib.decompressobj(wbits=31)),
    rb"BZh[1-9][1\x17]": ("bzip2", bz2.BZ2Decompressor),
    rb"\xfd7zXZ": ("xz", lambda: lzma.LZMADecompressor(memlimit=1 << 30)),
}
_OTHER_BINARIES = {
    b"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Office document; save it as CSV",
    b"7z\xbc\xaf": "a 7z archive; unpack it",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it",
}
# A text without a byte-order mark shows its width by the zero bytes of its first, ASCII, characters.
_WIDE_ENCODINGS = {
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"[^\0]\0[^\0]\0": "utf-16-le",
    rb"\0[^\0]\0[^\0]": "utf-16-be",
}
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)", re.I)
# Windows-1252 with its five gaps filled, so that different bytes always stay different names.
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
_LOOKALIKES = {"\ufeff": "", "\u200b": "", "\xa0": " ", "\u202f": " ", "\u2028": "\n", "\u2029": "\n"}


def decompressed(blocks: Iterator[bytes]) -> Iterator[bytes]:
    magic, blocks = peek(blocks)
    for pattern, (name, start) in _COMPRESSIONS.items():
        if re.match(pattern, magic):
            try:
                yield from _inflate(blocks, start)
            except EOFError:
                raise InputError(f"the {name} data ends early, so the file is truncated") from None
            except (zlib.error, lzma.LZMAError, OSError):
                raise InputError(f"the {name} data is damaged") from None
            return
    yield from blocks


def narrowed(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """UTF-16 and UTF-32 become UTF-8, and a byte-order mark goes."""
    magic, blocks = peek(blocks)
    if kind := _OTHER_BINARIES.get(magic[:4]):
        raise InputError(f"the file is {kind}")
    encoding = next((name for pattern, name in _WIDE_ENCODINGS.items() if re.match(pattern, magic)), None)
    if encoding is None:
        yield from chain([next(blocks).removeprefix(codecs.BOM_UTF8)], blocks)
        return
    try:
        yield from (text.encode() for text in codecs.iterdecode(blocks, encoding))
    except UnicodeError:
        raise InputError(f"the {encoding.upper()} text is truncated or damaged") from None


def with_newlines(blocks: Iterator[bytes]) -> Iterator[bytes]:
    after_return = False
    for block in filter(None, blocks):
        if b"\0" in block:
            raise InputError("the file holds zero bytes, so it is damaged or is not text")
        rest = block.removeprefix(b"\n") if after_return else block
        after_return = block.endswith(b"\r")
        yield rest.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in rest else rest


def decoded(data: bytearray) -> tuple[str, bool]:
    """The text, and whether its code page is a guess."""
    # Byte by byte, since a file that two programs wrote can spell one name in both encodings.
    text, guessed = data.decode(errors="surrogateescape").removesuffix("\x1a"), 0  # DOS ends a file so
    if not text.isascii():
        text, guessed = re.subn("[\udc80-\udcff]", lambda byte: _WESTERN[ord(byte[0])], text)
        if guessed and (declared := _XML_ENCODING.match(data)):
            with suppress(UnicodeError, LookupError):
                text, guessed = data.decode(declared[1].decode()), 0
        for odd, usual in _LOOKALIKES.items():
            text = text.replace(odd, usual)
    return text, guessed > 0


def peek(blocks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Enough bytes to know a signature, and all the blocks. A short first line does not wait for more."""
    head = b""
    for block in blocks:
        head += block
        if len(head) >= 6 or head.endswith(b"\n"):
            break
    return head, chain([head], blocks)


def _inflate(blocks: Iterator[bytes], start: Callable[[], Any]) -> Iterator[bytes]:
    """Gives at most a block at a time, however well the data was compressed. Members may follow members."""
    member = start()
    for data in blocks:
        while True:
            if member.eof:
                if not (data := data.lstrip(b"\0")):
                    break
                member = start()
            out = member.decompress(data, BLOCK)
            yield out
            data = member.unused_data if member.eof else getattr(member, "unconsumed_tail", b"")
            if not data and not out:
                break
    if not member.eof:
        raise EOFError
