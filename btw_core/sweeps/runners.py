"""Run cells on local cores or on Dask, and hand each back as it finishes."""

import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import Any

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


def on_cluster(
    cells: dict[int, Cell], graphs: dict[str, Graph], scheduler: str, say: Callable[[str], object]
) -> Finished:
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
        # As tasks, and not scattered data, graphs are sent once and outlive any worker.
        sent = {name: client.submit(Graph, g.offsets, g.neighbours) for name, g in graphs.items()}
        indices = {
            client.submit(run_cell, cell, sent.get(cell.network)): index
            for index, cell in cells.items()
        }
        for future in _as_completed(client, set(indices), say):
            try:
                row = future.result()
            except SandpileError:
                raise
            except Exception as error:
                raise SandpileError(f"The cluster failed a cell. {_explained(error)}") from error
            yield indices[future], row


def _as_completed(client: Any, futures: set[Any], say: Callable[[str], object]) -> Iterator[Any]:
    """Workers may join at any time, so it waits for them, and says that it is doing so."""
    import distributed

    had_workers = True
    while futures:
        try:
            with client.as_current():
                done, futures = distributed.wait(futures, _PATIENCE, "FIRST_COMPLETED")
        except TimeoutError:
            has_workers, address = bool(client.nthreads()), client.scheduler.address
            if had_workers and not has_workers:
                say(f"The scheduler has no workers. Waiting for one: dask worker {address}")
            had_workers = has_workers
        else:
            yield from done


def _explained(error: BaseException) -> str:
    """What Dask says, on one line, with the cause that it gives."""
    causes = [error, *filter(None, [error.__cause__])]
    said = (
        f"{type(cause).__name__}: {' '.join(str(cause).split()).rstrip('.')}." for cause in causes
    )
    return f"{' '.join(said)} The scheduler and every worker need this version of the package."
