"""Faults of other systems and versions, provoked where Linux can stand in for them."""

import http.client
import mimetypes
import mmap
import shutil
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack
from importlib.metadata import packages_distributions
from urllib.parse import urlsplit

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import app
from btw_app.callbacks.server import command
from btw_core.cli import main
from btw_core.sweeps import runners
from tests.browser.driving import serving
from tests.processes import ROOT

LINES = (ROOT / "requirements.txt").read_text().splitlines()
REQUIREMENTS = [Requirement(line) for line in LINES if not line.startswith("#")]


def allows(name, version, **machine):
    own = [
        r for r in REQUIREMENTS if r.name == name and (not r.marker or r.marker.evaluate(machine))
    ]
    assert own, f"{name} is not required on {machine}."
    return all(version in requirement.specifier for requirement in own)


def python(code):
    return subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()[-1]


def test_an_intel_mac_gets_the_last_numba_with_a_wheel_for_it():
    intel = {"sys_platform": "darwin", "platform_machine": "x86_64"}
    assert allows("numba", "0.62.1", **intel)
    assert not allows("numba", "0.63.0", **intel)
    assert allows("numba", "0.68.0", sys_platform="darwin", platform_machine="arm64")
    assert allows("llvmlite", "0.45.1", **intel)  # The version that this numba needs.


def test_flask_is_new_enough_to_limit_the_size_of_one_routes_requests():
    assert (allows("flask", "3.0.3"), allows("flask", "3.1.0")) == (False, True)


def test_all_that_the_source_imports_is_declared():
    sources = [
        ROOT / "app.py",
        *(p for top in ("btw_core", "callbacks", "layouts") for p in (ROOT / top).rglob("*.py")),
    ]
    lines = (line.split() for path in sources for line in path.read_text("utf-8").splitlines())
    names = {
        w[1].partition(".")[0]
        for w in lines
        if w[:1] == ["import"] or (w[:1], w[2:3]) == (["from"], ["import"])
    }
    outside = names - sys.stdlib_module_names - {"", "btw_app", "btw_core"}
    extras = {"distributed", "redis"}
    declared = {canonicalize_name(r.name) for r in REQUIREMENTS} | extras
    assert {"flask", "llvmlite", "orjson"} < outside
    assert {canonicalize_name(packages_distributions()[name][0]) for name in outside} <= declared


def test_help_does_not_import_numba():
    code = """
import sys
import threading
from btw_core.cli import main
try:
    main(["--help"])
except SystemExit:
    print("numba" in sys.modules)
"""
    assert python(code) == "False"


@pytest.mark.parametrize(
    "change",
    [
        "caching.FunctionCache = None",
        "caching.FunctionCache.__init__ = lambda self, function: None",
        "caching.FunctionCache.load_overload = lambda self: None",
    ],
)
@pytest.mark.slow
def test_kernels_run_if_numbas_private_cache_hooks_change(change):
    code = "import btw_core; print(btw_core.random_regular_graph(6).walk_order.sum())"
    assert python(f"import numba; from numba.core import caching; {change}; {code}") == "15"


def test_assets_keep_their_types_whatever_the_system_calls_them(monkeypatch):
    mimetypes.init()
    for suffix in (".css", ".js", ".svg"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    monkeypatch.setattr(mimetypes, "guess_type", lambda *_, **__: ("text/plain", None))
    paths = "assets/core/base.css", "assets/core/live.js", "vendor/plotly.js", "assets/icon.svg"
    types = [app.server.test_client().get(f"/{path}").mimetype for path in paths]
    assert types == ["text/css", "text/javascript", "text/javascript", "image/svg+xml"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit.")
@pytest.mark.parametrize("limit", ["-S -n 256", "-n 256"], ids=["raised", "kept within"])
@pytest.mark.slow
def test_pages_are_served_under_a_limit_of_256_open_files(limit):
    limited = "bash", "-c", f'ulimit {limit}; exec "$@"', "-", sys.executable, str(ROOT / "app.py")
    with serving(command=limited) as address, ExitStack() as idle:
        port = urlsplit(address).port
        link = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        link.connect()
        for _ in range(260):
            idle.enter_context(socket.create_connection(("127.0.0.1", port)))
        for path in ("/", "/assets/core/base.css", "/vendor/plotly.js"):
            link.request("GET", path)
            response = link.getresponse()
            assert (response.status, bool(response.read())) == (200, True)
        link.close()


def test_only_addresses_that_are_listened_on_are_offered(monkeypatch):
    def adapter(*ips):
        return type("Adapter", (), {"ips": [type("Address", (), {"ip": ip}) for ip in ips]})

    six = ("fe80::1", 0, 2), ("2001:db8::7", 0, 0)
    adapters = [adapter("127.0.0.1", ("::1", 0, 0)), adapter("192.0.2.7", *six)]
    monkeypatch.setattr(command.ifaddr, "get_adapters", lambda: adapters)
    assert command.sharing("::", 80, "/")[:-1] == ["Address to share: http://[2001:db8::7]:80/"]
    assert command.sharing("0.0.0.0", 80, "/")[:-1] == ["Address to share: http://192.0.2.7:80/"]


def test_running_out_of_memory_is_one_sentence(monkeypatch, capsys):
    def refuse(*_, **__):
        raise OSError(12, "Cannot allocate memory")

    monkeypatch.setattr(mmap, "mmap", refuse)
    assert main(["simulate", "--nodes", "100"]) == 2
    assert (
        capsys.readouterr().err == "btw: There is not enough memory for a network of this size.\n"
    )


def test_a_sweep_never_waits_without_a_timeout(monkeypatch, tmp_path):
    timeouts, wait = [], runners.wait
    monkeypatch.setattr(runners, "wait", lambda *given: timeouts.append(given[1]) or wait(*given))
    assert main(["sweep", "--nodes", "100", "--cascades", "1000", "--out", str(tmp_path)]) == 0
    assert timeouts
    assert max(timeouts) < 1


def test_a_cluster_without_workers_or_with_a_fault_is_explained(monkeypatch, tmp_path, capsys):
    from distributed import LocalCluster

    monkeypatch.setattr(runners, "_PATIENCE", 1)
    monkeypatch.setattr(runners, "run_cell", lambda *_: __import__("a_missing_package"))
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, processes=False, silence_logs=50, **options) as cluster:
        late_worker = threading.Timer(3, cluster.scale, [1])
        late_worker.start()
        flags = ["--nodes", "100", "--out", str(tmp_path), "--scheduler", cluster.scheduler_address]
        assert main(["sweep", *flags]) == 2
        late_worker.join()
    said = capsys.readouterr().err
    assert said.count("The scheduler has no workers") == 1
    assert "No module named 'a_missing_package'. The scheduler and every worker" in said


@pytest.fixture
def on_an_intel_mac(tmp_path):
    """Runs scripts/environment where only Pythons of the given versions are installed."""
    (tmp_path / "scripts").mkdir()
    shutil.copy(ROOT / "scripts/environment", tmp_path / "scripts")
    for tool in ("bash", "dirname"):
        (tmp_path / tool).symlink_to(shutil.which(tool))

    def run(**minor_versions):
        for name, minor in minor_versions.items():
            stand_in = tmp_path / name.replace("_", ".")
            stand_in.write_text(f"""#!{sys.executable}
import platform, sys
platform.system, platform.machine = (lambda: "Darwin"), (lambda: "x86_64")
sys.version_info = 3, {minor}
exec(sys.argv[2]) if sys.argv[1] == "-c" else sys.exit("Chose 3.{minor}.")
""")
            stand_in.chmod(0o755)
        command, path = [tmp_path / "scripts/environment"], {"PATH": str(tmp_path)}
        return subprocess.run(command, env=path, capture_output=True, text=True).stderr

    return run


@pytest.mark.skipif(sys.platform == "win32", reason="The script is for bash.")
def test_an_intel_mac_gets_a_python_with_wheels_or_is_told_which(on_an_intel_mac):
    assert "needs Python 3.11, 3.12 or 3.13 on an Intel Mac" in on_an_intel_mac(python3=14)
    assert "Chose 3.12." in on_an_intel_mac(python3=14, python3_12=12)
