"""From a file's bytes to its text."""

import codecs
import importlib
import io
import re
import zlib

from btw_core.errors import InputError

from .limits import MOST_BYTES, check_bytes

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WRAPPINGS = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9]1AY&SY)")
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}encoding=[\"']([\w.-]{1,30})")
# Windows-1252, with its five unused bytes kept apart so that different names stay different.
_WESTERN = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))


def unpacked(data: bytes) -> bytes:
    """The bytes inside any gzip or bzip2 wrapping, read no further than the limit."""
    check_bytes(len(data))
    for _ in range(2):  # A download is sometimes gzipped again on its way.
        if not (wrapping := _WRAPPINGS.match(data)):
            break
        # Some builds of Python lack bz2.
        module = importlib.import_module("gzip" if wrapping.lastgroup == "gzip" else "bz2")
        try:
            data = module.open(io.BytesIO(data)).read(MOST_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"The {wrapping.lastgroup} file is damaged or cut short.") from error
        check_bytes(len(data), "unpacks to")
    return data


def decoded(data: bytes, remarks: list[str]) -> str:
    """Text with plain line ends. A guess at the encoding is added to `remarks`."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except (UnicodeError, LookupError) as error:
        if encoding != "utf-8":
            raise InputError(f"The file says that it is in {encoding}, and is not.") from error
        text = codecs.charmap_decode(data.removeprefix(codecs.BOM_UTF8), "strict", _WESTERN)[0]
        remarks.append("The file is not UTF-8, so names were read as Western European text.")
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("The file is not text, or is damaged: it contains NUL bytes.")
    if text.startswith("```"):  # Pasted from a web page.
        text = "\n" + text.partition("\n")[2].rstrip().removesuffix("```")
    if not text or text.isspace():
        raise InputError("The file is empty.")
    return re.sub(r"\r+\n?", "\n", text) if "\r" in text else text


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:2000].rstrip(b"\0")
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _DECLARED.match(start)
    name = declared[1].decode().lower() if declared else "utf-8"
    # A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    known = re.match(r"(iso|windows|cp|latin|gb|shift|euc|big5|koi8|ks|mac)", name)
    return name if known else "utf-8"
