"""Time and memory of building and reading networks: `python -m benchmarks.networks` (Linux).

Each file is read in a process of its own, under a cap on its address space.
"""

import gzip
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.reporting import timed
from btw_core import InputError, generate_network, read_network
from btw_core.networks.families import FAMILIES
from tests.core.awkward_tables import AWKWARD

_FORMS = {
    "CSV": ("from,to\n", "{},{}\n", ""),
    "Edge list": ("", "{} {}\n", ""),
    "GML": ("graph [\n", "edge [ source {} target {} ]\n", "]"),
    "GraphML": ("<graphml><graph>", '<edge source="{}" target="{}"/>\n', "</graph></graphml>"),
    "JSON": ('{"links": [', '{{"source": {}, "target": {}}},\n', '{"source": 0, "target": 1}]}'),
}


def _megabytes(field):
    status = dict(line.split(":") for line in Path("/proc/self/status").read_text().splitlines())
    return int(status[field].split()[0]) // 1000


def _read_under_cap(path, cap):
    limit = (_megabytes("VmSize") + cap) * 10**6
    resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
    before, start = _megabytes("VmRSS"), time.perf_counter()
    try:
        outcome = f"{read_network(path).graph.edges:,} links"
    except InputError as error:
        outcome = str(error)
    print(f"{time.perf_counter() - start:5.1f} s {_megabytes('VmHWM') - before:4} MB  {outcome}")


def _measure(name, content, cap=1000):
    with tempfile.NamedTemporaryFile() as file:
        file.write(content)
        file.flush()
        print(f"{name:<34}{len(content) / 1e6:5.1f} MB file ", end="", flush=True)
        subprocess.run([sys.executable, "-m", __spec__.name, file.name, str(cap)], check=True)


def _text(form, links, nodes):
    head, line, tail = _FORMS[form]
    pairs = np.random.default_rng(1).integers(nodes, size=(links, 2)).tolist()
    return (head + "".join(line.format(*pair) for pair in pairs) + tail).encode()


def main():
    for family, options in [*((family, {}) for family in FAMILIES), ("regular", {"degree": 10})]:
        seconds = timed(generate_network, family, 10**6, **options)
        print(f"{family} {options or ''} at 10⁶ nodes: {seconds:.1f} s")
    for form in _FORMS:
        for links in (300_000, 1_200_000):
            _measure(f"{form}, {links:,} links", _text(form, links, links // 2))
    _measure("CSV at the limit", _text("CSV", 5_000_000, 9999))
    for name, text in AWKWARD.items():
        _measure(name, text.encode())
    _measure("too many lines", b"1 2\n" * 12_000_000, cap=300)
    _measure("too many JSON values", b"[" + b"[]," * 16_000_000 + b"[]]", cap=300)
    _measure("unpacks to 10 GB", gzip.compress(bytes(10**7)) * 1000, cap=300)
    _measure("declares 10¹² nodes", b"*Vertices 1000000000000\n", cap=300)


if __name__ == "__main__":
    _read_under_cap(sys.argv[1], int(sys.argv[2])) if sys.argv[1:] else main()
