"""Describe all that a program can rely on: names, signatures, flags, JSON keys and routes.

`python -m tests.interface > tests/data/interface-VERSION.json` records a release.
"""

import contextlib
import csv
import dataclasses
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import app
import btw_core
from btw_app.layouts import plots
from btw_core import cli
from btw_core.measures.tabular import Tabular

COMMANDS = ("protect", "solve", "distribution", "cost", "risk", "simulate", "sweep", "network")
_JSON_COMMANDS = (
    "solve",
    "distribution",
    "cost",
    "cost --tipping 0.03,0.5,1000",
    "risk",
    "risk --simulate --nodes 100 --cascades 5000 --count 1",
    "protect --nodes 100 --count 1 --epsilon 0.5 --threshold 3",
    "simulate --nodes 100 --cascades 1000",
    "network regular:nodes=100",
)
_PAGES = ("/", "/what-if", "/watch", "/networks", "/paper")


def interface():
    return {"python": python_names(), "flags": flags(), "json": json_keys(), "http": routes()}


def python_names():
    """The parameters of each public callable, and `None` for any other public name."""
    found = {f"app.{name}": None for name in app.__all__} | {"app.main": _parameters(app.main)}
    found |= {f"plots.{name}": _parameters(getattr(plots, name)) for name in plots.__all__}
    for name in btw_core.__all__:
        value = getattr(btw_core, name)
        is_plain_error = inspect.isclass(value) and "__init__" not in vars(value)
        found[name] = None if is_plain_error else _parameters(value)
        if inspect.isclass(value):
            found |= {f"{name}.{member}": shape for member, shape in _members(value).items()}
            bases = (base for base in value.__mro__[1:-1] if base is not Tabular)
            found |= {f"{name} is a {base.__name__}": None for base in bases}
    # Reached through a result, whether or not they are exported.
    result = btw_core.simulate(0.5, nodes=4, cascades=100)
    for name, value in [
        ("SimulationResult.control", result.control),
        ("Network.dropped", btw_core.generate_network("square", 9).dropped),
    ]:
        found |= {f"{name}.{member}": shape for member, shape in _members(type(value)).items()}
    for value in (
        btw_core.Simulation(btw_core.random_regular_graph(4), 0.5),
        btw_core.solve(0.05).law(),
        btw_core.AmbiguousFileError(""),
    ):
        found |= {f"{type(value).__name__}.{n}": None for n in vars(value) if n[0] != "_"}
    return found


def flags():
    """Each command's flags, with the default that its help states."""
    helps = {f"btw {command}": _printed(cli.main, f"{command} --help") for command in COMMANDS}
    helps |= {"btw": _printed(cli.main, "--help"), "btw-dashboard": _printed(app.main, "--help")}
    found = {}
    for command, text in helps.items():
        for flag, help_text in re.findall(r"^  (--[\w-]+)(.*(?:\n   .*)*)", text, re.MULTILINE):
            default = re.search(r"Default:\s+(\S+)\.", help_text)
            found[f"{command} {flag}"] = default and default[1]
    return found


def json_keys():
    found = {
        line: _key_paths(json.loads(_printed(cli.main, f"{line} --json")))
        for line in _JSON_COMMANDS
    }
    with tempfile.TemporaryDirectory() as folder:
        answer = _printed(cli.main, "sweep --nodes 100 --cascades 1000 --json --out", folder)
        table = (Path(folder) / "results.csv").read_text().splitlines()
    return found | {"sweep": _key_paths(json.loads(answer)), "results.csv": next(csv.reader(table))}


def routes():
    """Each route's status, then the keys of its JSON."""
    client, pile = app.server.test_client(), {"values": {"small-nodes": 50}, "sand": [[2] * 50]}
    while client.get("/health").status_code == 503:
        pass
    answers = {path: client.get(path) for path in (*_PAGES, "/health", "/vendor/plotly.js")}
    answers |= {
        "/api/upload": client.post("/api/upload", data=b"a b\nb c"),
        "/api/upload, ambiguous": client.post("/api/upload", data=b"1,p,q\n2,q,r\n3,r,q\n"),
        "/api/upload, answered": client.post(
            "/api/upload?first=2&second=3&header=no", data=b"1,p,q\n2,q,r\n3,r,q\n"
        ),
        "/api/traces": client.post("/api/traces", json=pile),
        "/api/traces, start": client.post("/api/traces", json=pile | {"want": "start"}),
        "/api/traces, preview": client.post("/api/traces", json=pile | {"want": "preview"}),
        "/api/traces, refused": client.post("/api/traces", json={}),
    }
    return {
        name: [answer.status_code, *_key_paths(answer.get_json(silent=True))]
        for name, answer in answers.items()
    }


def _members(kind):
    names = {*dir(kind)} - {*dir(ValueError)} - {"__call__"}
    names |= {"__call__"} & vars(kind).keys()
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    members = {name: getattr(kind, name, None) for name in sorted(names)}
    return {
        name: _parameters(member) if callable(member) else None
        for name, member in members.items()
        if name == "__call__" or not name.startswith("_")
    }


def _parameters(function):
    """[name, kind, default] of each, where a required parameter has no default."""
    return [
        [p.name, p.kind.name, *([] if p.default is p.empty else [str(p.default)])]
        for p in inspect.signature(function).parameters.values()
        if not p.name.startswith("_")
    ]


def _printed(main, line, *more):
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
        main([*line.split(), *more])
    return output.getvalue()


def _key_paths(value, prefix=""):
    if isinstance(value, list) and value:
        return _key_paths(value[0], prefix)
    items = value.items() if isinstance(value, dict) else ()
    return [
        path for key, item in items for path in (prefix + key, *_key_paths(item, f"{prefix}{key}."))
    ]


if __name__ == "__main__":
    sections = (
        f'"{section}": {{\n'
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for section, entries in interface().items()
    )
    print("{" + ",\n".join(sections) + "}")
