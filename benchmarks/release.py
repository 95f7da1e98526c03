"""An earlier commit to measure against in the same run: the last release, or `$BASELINE`."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.request import urlopen

from tests.browser.driving import server_process
from tests.processes import ROOT

RELEASE = os.environ.get("BASELINE", "f48aeb4")
LEEWAY = 0.1  # A figure may be this much worse than the release's.
VERSIONS = ("release", "now")


def folder_of(version):
    """The release is unpacked once, and keeps its compiled kernels from run to run."""
    if version == "now":
        return ROOT
    folder = Path(tempfile.gettempdir()) / f"sandpile-control-{RELEASE}"
    if not folder.exists():
        packed = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
            archive.extractall(folder, filter="data")
    return folder


@contextmanager
def started(version):
    """Yield that version's server process and address, as soon as it has printed that."""
    folder = folder_of(version)
    with server_process(command=(sys.executable, str(folder / "app.py")), cwd=folder) as server:
        yield server


@contextmanager
def ready(version):
    """The same, once it has compiled its kernels."""
    with started(version) as (process, address):
        while True:
            with suppress(OSError), urlopen(f"{address}health"):
                break
            time.sleep(0.2)
        yield process, address
