"""A sparse matrix as `scipy.sparse.save_npz` writes it. Pickled arrays are never loaded."""

import io
from typing import Any

import numpy as np
import scipy

from ..archive import zip_names
from ..collector import Collector
from ..foreign import refusal
from ..limits import check_links, check_nodes
from ..lines import faults_as
from ..options import Options
from ..tables.matrix import read_numbered


def recognises(data: bytes) -> bool:
    """Any archive of NumPy arrays."""
    names = zip_names(data)
    return bool(names) and all(name.endswith(".npy") for name in names)


def read(data: bytes, options: Options, found: Collector) -> None:
    """Add the non-zero entries as links. Nodes are numbered from 0, as in SciPy."""
    if not {"format.npy", "shape.npy"} <= zip_names(data):
        raise refusal("a set of NumPy arrays; write the matrix with scipy.sparse.save_npz")
    # NumPy and SciPy each raise several kinds of error.
    with faults_as("The .npz file is damaged, or holds pickles, which are never read.", Exception):
        matrix = _loaded(data)
    kept = (matrix.data != 0) & ~np.isnan(matrix.data)
    found.source, found.weights = "A SciPy sparse matrix", bool((matrix.data[kept] != 1).any())
    weights = np.abs(matrix.data) if np.iscomplexobj(matrix.data) else matrix.data
    links = zip(matrix.row[kept], matrix.col[kept], weights[kept], strict=True)
    read_numbered(matrix.shape, links, options, found)


def _loaded(data: bytes) -> Any:
    with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
        rows, columns = arrays["shape"].tolist()
        check_nodes(max(rows, columns), "declares")
        check_links(arrays["data"].size)
    matrix = scipy.sparse.load_npz(io.BytesIO(data))
    if hasattr(matrix, "check_format"):  # Its compiled routines trust the indices.
        matrix.check_format(full_check=True)
    matrix = matrix.tocoo()
    matrix.data = matrix.data + 0  # Fails unless they are numbers.
    return matrix
