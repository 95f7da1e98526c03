"""The disk cache of kernels, when numba writes its index and then not the code."""

import os
import subprocess
import sys

import pytest

from tests.processes import ROOT

PROGRAM = """
import os, sys
from numba.core.caching import IndexDataCacheFile
from btw_core._numba.jit import kernel
from called import scaled

def full_disk(*_):
    raise OSError(28, "No space left on device")

fault, *numbers = sys.argv[1:]
if fault != "none":
    IndexDataCacheFile._save_data = {"full": full_disk, "killed": lambda *_: os._exit(0)}[fault]

@kernel
def caller(number):
    return scaled(number)

print(*(caller(eval(number)) for number in numbers), len(caller.stats.cache_hits))
"""


@pytest.fixture
def start(tmp_path):
    """Gives the kernel's answers, and then how many of its forms came from the disk."""
    (tmp_path / "caller.py").write_text(PROGRAM)
    own = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}

    def run(factor, fault, *numbers):
        (tmp_path / "called.py").write_text(
            f"from btw_core._numba.jit import inlined\nscaled = inlined(lambda x: {factor} * x)"
        )
        command = [sys.executable, tmp_path / "caller.py", fault, *numbers]
        environment = os.environ | own | {"PYTHONPATH": str(ROOT)}
        return subprocess.check_output(command, text=True, env=environment).split()

    return run


@pytest.mark.parametrize("fault", ["full", "killed"])
@pytest.mark.slow
def test_the_old_kernel_is_not_run_and_the_cache_mends_itself(start, fault):
    assert start(2, "none", "1") == ["2", "0"]
    assert start(3, fault, "1") == (["3", "0"] if fault == "full" else [])
    assert start(3, "none", "1") == ["3", "0"]
    assert start(3, "none", "1") == ["3", "1"]


@pytest.mark.slow
def test_cached_code_for_other_types_is_not_run(start, tmp_path):
    assert start(2, "none", "1") == ["2", "0"]
    (index,) = tmp_path.rglob("*.nbi")
    index.unlink()
    start(2, "full", "1.25")
    assert start(2, "none", "1.25") == ["2.5", "0"]
