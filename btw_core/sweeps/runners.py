"""Run cells on local cores or on Dask, and hand each back as it finishes."""

import threading
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed

from btw_core.errors import InputError, SandpileError
from btw_core.networks.graph import Graph

from .grid import Cell, Row, run_cell

Finished = Generator[tuple[int, Row | None], None, None]


def locally(cells: dict[int, Cell], graphs: dict[str, Graph], workers: int) -> Finished:
    """Run cells on local threads, which work in parallel because the kernels release the GIL."""
    cancelled, pool = threading.Event(), ThreadPoolExecutor(workers)
    try:
        indices = {
            pool.submit(run_cell, cell, graphs.get(cell.network), cancelled.is_set): index
            for index, cell in cells.items()
        }
        for future in as_completed(indices):
            yield indices[future], future.result()
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)


def on_cluster(cells: dict[int, Cell], graphs: dict[str, Graph], scheduler: str) -> Finished:
    """Run cells on Dask. If a worker dies, the scheduler runs its cells again elsewhere."""
    try:
        import distributed
    except ImportError as error:
        raise InputError(
            "--scheduler needs the cluster extra: pip install '.[cluster]'."
        ) from error
    try:
        client = distributed.Client(scheduler, timeout=5, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}.") from error
    with client:
        # As tasks, and not scattered data, graphs are sent once and outlive any worker.
        sent = {name: client.submit(Graph, g.offsets, g.neighbours) for name, g in graphs.items()}
        indices = {
            client.submit(run_cell, cell, sent.get(cell.network)): index
            for index, cell in cells.items()
        }
        for future in distributed.as_completed(indices, loop=client.loop):
            try:
                row = future.result()
            except SandpileError:
                raise
            except Exception as error:
                raise SandpileError(
                    f"The cluster failed a cell: {type(error).__name__}."
                ) from error
            yield indices[future], row
