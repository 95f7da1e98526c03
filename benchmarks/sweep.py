"""A sweep's own memory on Dask: `python -m benchmarks.sweep` (Linux).

The scheduler runs in this process and one worker in another. Only `btw sweep` itself is measured.
"""

import tempfile

from distributed import LocalCluster

from benchmarks.commands import btw
from benchmarks.reporting import report


def peak_megabytes(address, cells):
    with tempfile.TemporaryDirectory() as folder:
        flags = f"--nodes 100 --cascades 1000 --replicas {cells} --scheduler {address}"
        run = btw("sweep", *flags.split(), "--out", folder)
    print(f"{cells:>5,} cells: {run.megabytes:4.0f} MB, {run.cpu:4.1f} s of CPU")
    return run.megabytes


if __name__ == "__main__":
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        few, many = (peak_megabytes(cluster.scheduler_address, cells) for cells in (200, 2000))
    report("A sweep's memory, 2,000 cells against 200", [many / few], "×", at_most=1.1)
