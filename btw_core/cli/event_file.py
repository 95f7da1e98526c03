"""`--events`: a CSV file with a row for each drop."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from btw_core.errors import InputError
from btw_core.measures.formatting import spreadsheet_safe
from btw_core.networks.network import Network
from btw_core.simulation.events import ROW


@contextmanager
def event_writer(path: Path, network: Network) -> Iterator[Callable[[NDArray[np.void]], None]]:
    """The file gets its name when the run ends or is stopped. A run that fails leaves none."""
    names = [_field(name) for name in network.names or ()]
    target = unfinished = path
    try:
        if path.is_file() or not path.exists():  # A pipe is written to as it is.
            target = path.resolve()
            unfinished = target.with_name(f"{target.name}.{os.getpid()}.part")
        with unfinished.open("w", encoding="utf-8", errors="replace", newline="") as file:

            def write(rows: NDArray[np.void]) -> None:
                lines = (
                    f"{drop},{names[node] if names else node},{size},{area},{damage:.15g}\n"
                    for drop, node, size, area, damage in rows.tolist()
                )
                file.write("".join(lines))  # At once, so that Ctrl+C leaves whole rows.

            file.write(",".join(ROW.names or ()) + "\n")
            yield write
        if unfinished != target:
            unfinished.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        if unfinished != target and unfinished.exists():
            unfinished.unlink()


def _field(name: str) -> str:
    text = spreadsheet_safe(name)
    return '"' + text.replace('"', '""') + '"' if set(text) & set(',;"\t\r\n') else text
