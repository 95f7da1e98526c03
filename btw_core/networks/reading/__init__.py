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
    r"""Read a network from a file, whose format is recognised from its content.

    It reads edge lists, CSV, .xlsx, adjacency matrices, GraphML, GEXF, GML, Pajek, Matrix Market
    and JSON, gzipped or not. docs/networks.md has the details. Give `columns`, `header` or `sheet`
    when a table can be read in more than one way.

    Parameters
    ----------
    path : str or path-like
        The file, of at most 50 MB, 5 million links and 10 million nodes.
    columns : tuple of str, optional
        The two columns that hold a link's ends, by heading or by number from 1, as in
        `("from", "to")` or `("2", "3")`.
    header : bool, optional
        Whether the table starts with a row of headings.
    sheet : str, optional
        The name of the workbook's sheet to read.

    Returns
    -------
    Network
        The network as a simple undirected graph, with a record of what was dropped or assumed.

    Raises
    ------
    AmbiguousFileError
        If the reader needs `columns`, `header` or `sheet` to go on.
    InputError
        If the file cannot be opened, is damaged or too large, holds no link, or lacks the columns
        or sheet that were named.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from btw_core import read_network
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "grid.csv")
    ...     _ = path.write_text("from,to\nOslo,Bergen\nBergen,Oslo\nOslo,Hamar\n")
    ...     network = read_network(path)
    >>> network.names, network.graph.edges, network.dropped.duplicate_edges
    (['Oslo', 'Bergen', 'Hamar'], 2, 1)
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
