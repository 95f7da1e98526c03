"""Run cells on local cores or on Dask, and hand each back as it finishes."""

import threading
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait

from btw_core.errors import InputError, SandpileError
from btw_core.networks.graph import Graph

from .grid import Cell, Row, run_cell

_NAP, _PATIENCE = 0.2, 5  # Seconds.

Finished = Generator[tuple[int, Row | None], None, None]


def locally(cells: dict[int, Cell], graphs: dict[str, Graph], workers: int) -> Finished:
    """Run cells on local threads, which work in parallel because the kernels release the GIL."""
    cancelled, pool = threading.Event(), ThreadPoolExecutor(workers)
    try:
        indices = {
            pool.submit(run_cell, cell, graphs.get(cell.network), cancelled.is_set): index
            for index, cell in cells.items()
        }
        while indices:
            # On Windows, Ctrl-C cannot interrupt a wait that has no timeout.
            for future in wait(indices, _NAP, FIRST_COMPLETED).done:
                yield indices.pop(future), future.result()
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
        client = distributed.Client(scheduler, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}.") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError as error:
            raise InputError(
                f"The scheduler at {scheduler} has no workers. Start one with: dask worker "
                f"{scheduler}"
            ) from error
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
                raise SandpileError(f"The cluster failed a cell. {_explained(error)}") from error
            yield indices[future], row


def _explained(error: BaseException) -> str:
    """What Dask says, on one line, with the cause that it gives."""
    causes = [error, *filter(None, [error.__cause__])]
    said = (
        f"{type(cause).__name__}: {' '.join(str(cause).split()).rstrip('.')}." for cause in causes
    )
    return f"{' '.join(said)} The scheduler and every worker need this version of the package."
