"""Networks from users' files. A file's kind is told from its content, never from its name."""

import os

from ..network import Network
from . import plausibility, registry
from .collector import Collector
from .options import AmbiguousFileError, Options, layout_named
from .plain_table import bytes_of

__all__ = ["AmbiguousFileError", "Options", "read_bytes", "read_network"]


def read_network(
    path: str | os.PathLike[str],
    *,
    columns: tuple[str, str] | None = None,
    header: bool | None = None,
    sheet: str | None = None,
    layout: str | None = None,
    member: str | None = None,
    as_is: bool = False,
) -> Network:
    r"""Read a network from a file, whose format is recognised from its content.

    It reads tables and matrices (text or .xlsx), GraphML, GEXF, GML, DOT, Pajek, Matrix Market,
    SciPy's .npz, JSON, MATPOWER and pandapower, packed or not. docs/networks.md has the details.
    When a file can be read in more than one way, or the result does not look like a network, the
    error says which argument settles it.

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
    layout : str, optional
        What a table holds: `"links"`, `"two-sided-links"`, `"neighbours"`, `"sif"`, `"matrix"`,
        `"matrix-by-position"` or `"two-sided-matrix"`.
    member : str, optional
        The file to read in an archive, or the network in a Pajek project.
    as_is : bool, optional
        Accept a result that does not look like a network, such as a star, or one whose nodes are
        named by dates.

    Returns
    -------
    Network
        The network as a simple undirected graph, with a record of what was dropped or assumed.

    Raises
    ------
    AmbiguousFileError
        If the reader needs one of the optional arguments to go on.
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
    data = bytes_of(path)
    return read_bytes(data, Options(columns, header, sheet, layout_named(layout), member, as_is))


def read_bytes(data: bytes, options: Options) -> Network:
    """The network in a file's bytes."""
    found = Collector()
    registry.read(data, options, found)
    if not found.has_choices and (options.columns or options.layout or options.review):
        found.remarks.append("This format says itself what its links are, so there is no choice.")
    network = found.network()
    plausibility.check(network, found, options)
    return network
