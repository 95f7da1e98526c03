"""Networks from users' files. A file's kind is told from its content, never from its name."""

import os
import re
from pathlib import Path

from btw_core.errors import InputError

from ..network import Network
from . import delimited, gml, matrix_market, node_link, pajek, workbook, xml_graphs
from .collector import Collector
from .limits import MOST_BYTES
from .options import AmbiguousFileError, Options
from .unpacking import decoded, unpacked

__all__ = ["AmbiguousFileError", "Options", "read_bytes", "read_network"]

_NOTE = r"(?:[ \t]*(?:[%#][^\n]*)?\n)*+[ \t]*"
_PAJEK = re.compile(_NOTE + r"\*(?:network|vertices)\b", re.IGNORECASE)
_GML = re.compile(r"(?:^|\s)graph\s*+\[", re.IGNORECASE)
_XML = re.compile(r"<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?(?:graphml|gexf|html|svg)\b)", re.IGNORECASE)
_JSON = re.compile(r"(?://[^\n]*\n\s*+)*+(?:" r'\{\s*+["}]|\[\s*+[\[{\]])')


def read_network(
    path: str | os.PathLike[str],
    *,
    columns: tuple[str, str] | None = None,
    header: bool | None = None,
    sheet: str | None = None,
) -> Network:
    """Read any format of docs/networks.md.

    For a table that raises `AmbiguousFileError`, say which `columns` hold the two ends (by heading,
    or by number from 1), whether it has a `header`, or which `sheet` to read.
    """
    try:
        with Path(path).open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {os.fspath(path)}: {error.strerror}.") from error
    return read_bytes(data, Options(columns, header, sheet))


def read_bytes(data: bytes, options: Options) -> Network:
    """The network in a file's bytes."""
    found, data = Collector(), unpacked(data)
    if data.startswith(b"PK\x03\x04"):
        workbook.read(data, options, found)
        return found.network()
    text = decoded(data, found.remarks)
    start = text[:20_000].lstrip()
    if _XML.match(start):
        xml_graphs.read(text.lstrip(), found)
    elif _JSON.match(start):
        node_link.read(text, options, found)
    elif start.lower().startswith(("%%matrixmarket", "%matrixmarket")):
        matrix_market.read(text.lstrip(), found)
    elif _PAJEK.match(start):
        pajek.read(text, found)
    elif _GML.search(re.sub(r"(?m)^[ \t]*#.*", "", start)):
        gml.read(text, found)
    else:
        delimited.read(text, options, found)
    return found.network()
