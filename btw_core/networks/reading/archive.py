"""Zip and tar archives. They are read in memory, and nothing is ever written to disk."""

import io
import re
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from btw_core.errors import InputError
from btw_core.parameters import quoted

from .collector import Collector
from .limits import MOST_MEMBERS, check_bytes
from .options import Options, chosen

_HIDDEN = re.compile(r"(^|/)(\.[^/.]|__MACOSX/|Thumbs\.db$)")
# What is published beside a network, such as KONECT's meta.* and Netzschleuder's gprops.csv.
_COMPANION = re.compile(
    r"(^|/)((read_?me|licen[cs]e|copying|citation|metadata|nodes|vertices|gprops|properties)"
    r"(\.[^/]*)?|(meta|ent)\.[^/]*)$|[._-]nodes(\.\w+)?$|\.(md|pdf|png|jpe?g|html?|bib|docx?)$",
    re.IGNORECASE,
)


def chosen_member(data: bytes, options: Options, found: Collector) -> bytes:
    """The file that holds the network, or the data itself if it is not an archive."""
    if not _is_archive(data):
        return data
    with _named_faults():
        members = _zipped(data) if data.startswith(b"PK") else _tarred(data)
        names = [name for name in members if not _HIDDEN.search(name)]
        if not names:
            raise InputError("The archive holds no file.")
        likely = [name for name in names if not _COMPANION.search(name)] or names
        name = chosen("member", options, names, likely, "files in the archive")
        content = members[name]()
    if _is_archive(content) and not name.lower().endswith((".xlsx", ".xlsm", ".npz", ".ods")):
        raise InputError(f"The archive holds another, {quoted(name)}; unpack it first.")
    found.member = name
    found.count("Other files in the archive ignored", len(names) - 1)
    return content


def zip_names(data: bytes) -> set[str]:
    """The names in a zip archive, which tell one zipped format from another."""
    if not data.startswith(b"PK\x03\x04"):
        return set()
    with _named_faults():
        return set(_zipped(data))


def _is_archive(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06")) or data[257:263] in (
        b"ustar\0",
        b"ustar ",
    )


@contextmanager
def _named_faults() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each compression method raises errors of its own.
        raise InputError("The archive is damaged, cut short or locked by a password.") from error


def _zipped(data: bytes) -> dict[str, Callable[[], bytes]]:
    _check_count(data.count(b"PK\x01\x02"))  # Before the library builds an object for each.
    archive = zipfile.ZipFile(io.BytesIO(data))
    entries = [entry for entry in archive.infolist() if not entry.is_dir()]
    check_bytes(sum(entry.file_size for entry in entries), "unpacks to")
    # The library unpacks the other methods without regard to the size that was declared.
    if any(e.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for e in entries):
        raise InputError("The zip archive uses an unusual compression; unpack it first.")

    def content(entry: zipfile.ZipInfo) -> bytes:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)

    return {entry.filename: partial(content, entry) for entry in entries}


def _tarred(data: bytes) -> dict[str, Callable[[], bytes]]:
    def content(entry: tarfile.TarInfo) -> bytes:
        return data[entry.offset_data : entry.offset_data + entry.size]

    members: dict[str, Callable[[], bytes]] = {}
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:", errors="replace") as archive:
        for count, entry in enumerate(archive, 1):
            _check_count(count)
            if entry.isreg() and not entry.issparse():
                members[entry.name.removeprefix("./")] = partial(content, entry)
    return members


def _check_count(members: int) -> None:
    if members > MOST_MEMBERS:
        raise InputError(f"The archive holds more than the limit of {MOST_MEMBERS:,} files.")
