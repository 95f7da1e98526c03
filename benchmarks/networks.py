"""Time and memory of building and reading networks: `python -m benchmarks.networks` (Linux).

Each file is read in a process of its own, under a cap on its address space.
"""

import gzip
import io
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import sparse

from benchmarks.reporting import timed
from btw_core import InputError, generate_network, read_network
from btw_core.networks.families import FAMILIES
from tests.core.reading.awkward_tables import AWKWARD
from tests.core.reading.files import matpower_case, pandapower_net, tarred, zipped

_FORMS = {
    "CSV": ("from,to\n", "{},{}\n", ""),
    "Edge list": ("", "{} {}\n", ""),
    "GML": ("graph [\n", "edge [ source {} target {} ]\n", "]"),
    "GraphML": ("<graphml><graph>", '<edge source="{}" target="{}"/>\n', "</graph></graphml>"),
    "JSON": ('{"links": [', '{{"source": {}, "target": {}}},\n', '{"source": 0, "target": 1}]}'),
    "DOT": ("graph {\n", "{} -- {};\n", "}"),
    "SIF": ("", "n{} pp n{}\n", ""),
    "KONECT, two sides": ("% bip unweighted\n", "{} {}\n", ""),
}


def _megabytes(field):
    status = dict(line.split(":") for line in Path("/proc/self/status").read_text().splitlines())
    return int(status[field].split()[0]) // 1000


def _read_under_cap(path, cap):
    limit = (_megabytes("VmSize") + cap) * 10**6
    resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
    before, start = _megabytes("VmRSS"), time.perf_counter()
    try:
        outcome = f"{read_network(path, as_is=True).graph.edges:,} links"
    except InputError as error:
        outcome = str(error)
    print(f"{time.perf_counter() - start:5.1f} s {_megabytes('VmHWM') - before:4} MB  {outcome}")


def _measure(name, content, cap=1000):
    with tempfile.NamedTemporaryFile() as file:
        file.write(content)
        file.flush()
        print(f"{name:<34}{len(content) / 1e6:5.1f} MB file ", end="", flush=True)
        subprocess.run([sys.executable, "-m", __spec__.name, file.name, str(cap)], check=True)


def _pairs(links, nodes):
    return np.random.default_rng(1).integers(nodes, size=(links, 2)).tolist()


def _text(form, links, nodes):
    head, line, tail = _FORMS[form]
    return (head + "".join(line.format(*pair) for pair in _pairs(links, nodes)) + tail).encode()


def _files(links):
    """Each kind of file, with about that many links, or cells if it is a matrix."""
    nodes = links // 2
    pairs, lists = _pairs(links, nodes), {node: [] for node in range(nodes)}
    for source, target in pairs:
        lists[source].append(target)
    yield from ((form, _text(form, links, nodes)) for form in _FORMS)
    named_rows = "".join(f'"{row}" {a} {b}\n' for row, (a, b) in enumerate(pairs, 1))
    yield "R's table", f'"from" "to"\n{named_rows}'.encode()
    yield "Zipped CSV", zipped({"links.csv": _text("CSV", links, nodes)})
    yield "CSV in tar.gz", gzip.compress(tarred({"a": _text("CSV", links, nodes).decode()}), 1)
    yield "Lists", "".join(f"{n} {' '.join(map(str, own))}\n" for n, own in lists.items()).encode()
    yield "JSON lists", json.dumps(lists).encode()
    yield "MATPOWER", matpower_case([(a + 1, b + 1) for a, b in pairs]).encode()
    lines = [{"from_bus": a, "to_bus": b} for a, b in pairs]
    yield "pandapower", pandapower_net(map(str, range(nodes)), line=lines).encode()
    matrix = sparse.coo_array((np.ones(links), np.transpose(pairs)), shape=(nodes, nodes))
    sparse.save_npz(file := io.BytesIO(), matrix)
    yield "npz", file.getvalue()
    side = round(links**0.5)
    web = np.random.default_rng(1).choice(["0", "1"], (2 * side, side // 2), p=[0.9, 0.1])
    rows = [["", *(f"c{n}" for n in range(side // 2))], *([f"r{n}", *w] for n, w in enumerate(web))]
    yield "Named matrix", "\n".join(map(",".join, rows)).encode()


def main():
    for family, options in [*((family, {}) for family in FAMILIES), ("regular", {"degree": 10})]:
        seconds = timed(generate_network, family, 10**6, **options)
        print(f"{family} {options or ''} at 10⁶ nodes: {seconds:.1f} s")
    for links in (200_000, 800_000):
        for form, content in _files(links):
            _measure(f"{form}, {links:,}", content)
    _measure("CSV at the limit", _text("CSV", 5_000_000, 9999))
    for name, text in AWKWARD.items():
        _measure(name, text.encode())
    _measure("too many lines", b"1 2\n" * 12_000_000, cap=300)
    _measure("too many JSON values", b"[" + b"[]," * 16_000_000 + b"[]]", cap=300)
    _measure("unpacks to 10 GB", gzip.compress(bytes(10**7)) * 1000, cap=300)
    _measure("a zip of 500 MB", zipped({"links.csv": bytes(5 * 10**8)}), cap=300)
    _measure("a zip of 100,000 files", zipped(dict.fromkeys(map(str, range(10**5)), "")), cap=300)
    many = tarred(dict.fromkeys(map(str, range(90_000)), ""))
    _measure("a tar.gz of 90,000 files", gzip.compress(many), cap=300)
    _measure("declares 10¹² nodes", b"*Vertices 1000000000000\n", cap=300)


if __name__ == "__main__":
    _read_under_cap(sys.argv[1], int(sys.argv[2])) if sys.argv[1:] else main()
