"""A program written against any release must keep working. More may be added, nothing taken."""

import json
import tomllib

import pytest
from flask import Flask

from btw_app.callbacks.server.config import Config
from btw_app.callbacks.server.services import Services
from btw_core import InputError
from tests import interface
from tests.processes import ROOT
from tests.published import DATA

RELEASES = {path.stem: json.loads(path.read_bytes()) for path in DATA.glob("interface-*.json")}


@pytest.fixture(params=RELEASES.values(), ids=list(RELEASES))
def released(request):
    return request.param


def test_a_release_is_on_record():
    assert "interface-0.1.0" in RELEASES


def test_python_names_and_signatures(released):
    now = interface.python_names()
    assert released["python"].keys() - now.keys() == set()
    for name, before in released["python"].items():
        if before is not None:
            positional = [parameter for parameter in before if "POSITIONAL" in parameter[1]]
            added = [parameter for parameter in now[name] if parameter not in before]
            assert now[name][: len(positional)] == positional, name
            assert all(parameter in now[name] for parameter in before), name
            assert all(len(parameter) == 3 for parameter in added), f"{name} needs more arguments"


def test_flags_and_their_defaults(released):
    # --workers follows the machine.
    fixed = {flag: value for flag, value in released["flags"].items() if "--workers" not in flag}
    now = interface.flags()
    assert released["flags"].keys() - now.keys() == set()
    assert {flag: now[flag] for flag in fixed} == fixed


@pytest.mark.parametrize(
    ("section", "describe"), [("json", interface.json_keys), ("http", interface.routes)]
)
def test_json_keys_and_routes(released, section, describe):
    now = describe()
    for name, keys in released[section].items():
        assert set(keys) - set(now[name]) == set(), name


def test_commands_are_installed():
    scripts = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["scripts"]
    assert {"btw", "btw-dashboard"} <= scripts.keys()


@pytest.mark.parametrize(
    "variable",
    [
        "BTW_MAX_NODES",
        "BTW_MAX_DROPS",
        "BTW_MAX_SIMULATING",
        "BTW_SIMULATION_MB",
        "BTW_MAX_UPLOAD_MB",
        "BTW_MAX_REQUEST_KB",
        "BTW_REDIS_URL",
    ],
)
def test_the_server_reads_its_variables(variable):
    with pytest.raises(InputError, match=f"^{variable}"):
        Services(Flask(__name__), Config.read({variable: "junk"}))
