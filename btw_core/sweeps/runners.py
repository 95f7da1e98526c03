"""Run cells on local cores or on Dask, and hand each back as it finishes.

Only a few cells are submitted ahead of the workers, so memory does not grow with the sweep.
"""

import logging
import pickle
import queue
import threading
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from btw_core.errors import InputError, SandpileError
from btw_core.networks.network import Network, data_of, with_data

from .grid import Cell, Row, run_cell

_NAP, _PATIENCE = 0.2, 5  # Seconds.
# A cluster is sent this many cells more than it can use, which lets an adaptive one grow.
_SPARE_CELLS = 64

Finished = Generator[tuple[int, Row | None], None, None]


def locally(
    cells: dict[int, Cell],
    networks: dict[str, Network],
    workers: int,
    report: Callable[[float], object] = lambda cells_done: None,
) -> Finished:
    """Run cells on local threads, which work in parallel because the kernels release the GIL.

    `report` is told the cells that are done, with fractions for those under way.
    """
    cancelled, pool = threading.Event(), ThreadPoolExecutor(workers)
    waiting, done = iter(cells.items()), 0
    indices: dict[Future[Row | None], int] = {}
    shares: dict[int, float] = {}
    try:
        while done < len(cells):
            for index, cell in islice(waiting, 2 * workers - len(indices)):
                network, note = networks.get(cell.network), partial(shares.__setitem__, index)
                indices[pool.submit(run_cell, cell, network, cancelled.is_set, note)] = index
            # On Windows, Ctrl-C cannot interrupt a wait that has no timeout.
            for future in wait(indices, _NAP, FIRST_COMPLETED).done:
                index, done = indices.pop(future), done + 1
                shares.pop(index, None)
                yield index, future.result()
            report(done + sum(shares.copy().values()))
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)


def on_cluster(
    cells: dict[int, Cell],
    networks: dict[str, Network],
    scheduler: str,
    say: Callable[[str], object],
) -> Finished:
    """Run cells on Dask. If a worker dies, the scheduler runs its cells again elsewhere."""
    with _connected(scheduler) as client:
        try:
            yield from _run_on(client, cells, networks, say)
        except SandpileError:
            raise
        except Exception as error:
            # The call that fails first may do so just before the client notices the loss.
            time.sleep(_NAP)
            if client.status == "running" and not _is_cancellation(error):
                raise SandpileError(f"The cluster failed a cell. {_explained(error)}") from error
            raise SandpileError(
                f"Lost the Dask scheduler at {scheduler}. Finished cells are kept: run the same "
                "command again to resume."
            ) from error


@contextmanager
def _connected(scheduler: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError as error:
        raise InputError(
            "--scheduler needs the cluster extra: pip install '.[cluster]'."
        ) from error
    # Dask logs a traceback for a lost connection, which we report in a sentence instead.
    logger = logging.getLogger("distributed")
    loggers = [logger, logger.getChild("client")]
    levels = [each.level for each in loggers]
    try:
        client = distributed.Client(scheduler, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}.") from error
    try:
        for each in loggers:
            each.setLevel(logging.CRITICAL)
        with client:
            yield client
    finally:
        for each, level in zip(loggers, levels, strict=True):
            each.setLevel(level)


def _run_on(
    client: Any, cells: dict[int, Cell], networks: dict[str, Network], say: Callable[[str], object]
) -> Finished:
    # As tasks, and not scattered data, networks are sent once and outlive any worker.
    sent = {name: client.submit(pickle.loads, _packed(own)) for name, own in networks.items()}
    waiting = iter(cells.items())
    indices: dict[Any, int] = {}
    ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threads, next_count, had_workers = 0, time.monotonic() + _PATIENCE, True
    while True:
        # Workers may join or leave at any time.
        if time.monotonic() > next_count:
            threads, next_count = sum(client.nthreads().values()), time.monotonic() + _PATIENCE
            if had_workers and not threads:
                address = client.scheduler.address
                say(f"The scheduler has no workers. Waiting for one: dask worker {address}")
            had_workers = bool(threads)
        for index, cell in islice(waiting, max(0, 2 * threads + _SPARE_CELLS - len(indices))):
            future = client.submit(run_cell, cell, sent.get(cell.network))
            indices[future] = index
            future.add_done_callback(ended.put)
        if not indices:
            return
        try:
            future = ended.get(timeout=_NAP)
        except queue.Empty:
            continue
        yield indices.pop(future), future.result()


def _packed(network: Network) -> bytes:
    """Only what a simulation needs, in a form that Dask does not look inside."""
    return pickle.dumps(with_data(Network(network.graph), data_of(network)))


def _is_cancellation(error: Exception) -> bool:
    """A client that has reconnected is running again, but its cells were cancelled."""
    return getattr(error, "reason", None) == "scheduler-connection-lost"


def _explained(error: BaseException) -> str:
    """What Dask says, on one line, with the cause that it gives."""
    causes = [error, *filter(None, [error.__cause__])]
    said = (
        f"{type(cause).__name__}: {' '.join(str(cause).split()).rstrip('.')}." for cause in causes
    )
    return f"{' '.join(said)} The scheduler and every worker need this version of the package."
