"""Bytes to text, however the file was saved, and the spelling-blind form of a name."""

import codecs
import re
import unicodedata
from functools import lru_cache

from .diagnostics import fault

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "gb18030"]
_NOT_WESTERN = re.compile(rb"[\xc0-\xff]{4}|[\x81\x8d\x8f\x90\x9d]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_LINE_END = re.compile("\r\r\n|\r\n|[\r\x0b\x85\u2028\u2029]")
_IZE = re.compile(r"(?<=[a-z]{3})([iy])z(?=(?:e|ed|es|ing|ation|ations)(?![a-z]))")
_AS_UTF8 = "save it as plain text in UTF-8"


def decode(data: bytes, name: str) -> tuple[str, str | None]:
    """The text with plain line ends, and the code page if one had to be guessed."""
    encoding = next((found for mark, found in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    guessed = None
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise fault(f"{name} is damaged: byte {error.start} is not valid {encoding}", hint=_AS_UTF8) from None
        as_utf8 = data.decode(errors="replace")
        if len(_NOT_ASCII.findall(as_utf8)) > 3 * as_utf8.count("\ufffd"):
            line = data.count(b"\n", 0, error.start) + 1
            hint = "retype the odd character on that line"
            raise fault(f"{name} is in UTF-8, but line {line} holds a byte of another encoding", hint=hint) from None
        guessed = _code_page(data)
        text = data.decode(guessed, errors="replace")
    text = text.rstrip("\x1a\x00").lstrip("\ufeff")
    if "\x00" in text or text.startswith(("{\\rtf", "%PDF")):
        raise fault(f"{name} is not a text file", hint=_AS_UTF8)
    return _LINE_END.sub("\n", text), guessed


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 > 2 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(data: bytes) -> str:
    # Detectors misjudge short Western text, so they get only what cannot be Western.
    if not _NOT_WESTERN.search(data):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data[:200_000], cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def lower(name: str) -> str:
    return unicodedata.normalize("NFC", name).lower()


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """What names are compared by: blind to letter case and to -ise or -ize."""
    return _IZE.sub(r"\1s", lower(name).casefold())
