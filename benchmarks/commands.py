"""Run `btw` in a process of its own, and measure it (Linux)."""

import json
import os
import subprocess
import sys
import time
from typing import NamedTuple


class Run(NamedTuple):
    answer: dict
    seconds: float
    cpu: float  # Seconds.
    megabytes: float  # At the peak.


def btw(*arguments):
    command, start = [sys.executable, "-m", "btw_core", *arguments, "--json"], time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        answer, usage = json.loads(process.stdout.read()), os.wait4(process.pid, 0)[2]
    cpu = usage.ru_utime + usage.ru_stime
    return Run(answer, time.perf_counter() - start, cpu, usage.ru_maxrss / 1e3)
