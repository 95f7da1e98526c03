"""Every format that is read, and the order in which their signatures are tried."""

from collections.abc import Sequence
from typing import Protocol, TypeVar

from . import foreign
from .archive import chosen_member
from .collector import Collector
from .formats import (
    delimited,
    dot,
    gml,
    json_graphs,
    matpower,
    matrix_market,
    networkx_text,
    pajek,
    sparse_npz,
    workbook,
    xml_graphs,
)
from .options import Options
from .unpacking import decoded, unpacked

_Content_contra = TypeVar("_Content_contra", bytes, str, contravariant=True)


class Format(Protocol[_Content_contra]):
    """A module in `formats/`."""

    def recognises(self, content: _Content_contra, /) -> bool:
        """Whether a file has this format's signature."""

    def read(self, content: _Content_contra, options: Options, found: Collector, /) -> None:
        """Add its nodes and links, and name the format in `found.source`."""


_BINARY: Sequence[Format[bytes]] = (workbook, sparse_npz)
# DOT comes before GML, whose signature it can contain.
_TEXT: Sequence[Format[str]] = (
    xml_graphs,
    json_graphs,
    matrix_market,
    pajek,
    matpower,
    dot,
    gml,
    networkx_text,
)


def read(data: bytes, options: Options, found: Collector) -> None:
    """Add a file's nodes and links. Text without a signature must prove itself as a table."""
    data = unpacked(data)
    if not _format_of(data, _BINARY):
        foreign.refuse_binary(data)
        data = unpacked(chosen_member(data, options, found))
    if binary := _format_of(data, _BINARY):
        return binary.read(data, options, found)
    foreign.refuse_binary(data)
    text = decoded(data, found.remarks)
    if signed := _format_of(text, _TEXT):
        return signed.read(text, options, found)
    if not (options.columns or options.layout):
        foreign.refuse_text(text)
    return delimited.read(text, options, found)


def _format_of(
    content: _Content_contra, formats: Sequence[Format[_Content_contra]]
) -> Format[_Content_contra] | None:
    return next((own for own in formats if own.recognises(content)), None)
