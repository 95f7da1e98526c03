"""Run by scripts/check-install, against the commands of an installed copy."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from tests.browser.driving import serving
from tests.processes import ROOT


@pytest.fixture
def commands():
    return Path(os.environ["BTW_INSTALLED"])


def test_btw(commands, tmp_path):
    output = subprocess.check_output([commands / "btw", "solve", "--json"], cwd=tmp_path)
    assert json.loads(output)["mu"] == pytest.approx(0.51183, abs=1e-5)


def test_figures_from_python(commands, tmp_path):
    code = "import btw_core, btw_app.layouts.plots as plots; plots.cascades(btw_core.solve(0.05))"
    subprocess.run([commands / "python", "-c", code], cwd=tmp_path, check=True)


def test_export(commands, tmp_path):
    command = [commands / "btw-dashboard", "--export", "pile.html", "--chart", "pile"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert "sandpile.film" in (tmp_path / "pile.html").read_text("utf-8")


@pytest.mark.timeout(900)
def test_dashboard_serves_its_page_and_assets(commands, tmp_path, visit):
    with serving(command=[commands / "btw-dashboard"], cwd=tmp_path) as address:
        board = visit(address).open("?nodes=1000")
        board.page.wait_for_selector("#page[data-run=done]", timeout=600_000)  # It must compile.
        board.settle()
        assert "53%" in board.text("#headline")
        assert board.page.locator(".notice-compiling").is_hidden()
        assert board.page.locator(".sidebar").bounding_box()["width"] == 304
        board.page.close()


def test_the_wheel_holds_every_source_file_and_nothing_else(commands):
    (packages,) = commands.parent.glob("lib/*/site-packages")
    folders = ["app.py", "assets", "btw_core", "callbacks", "layouts"]
    tracked = subprocess.check_output(
        ["git", "ls-tree", "-r", "--name-only", "HEAD", *folders], cwd=ROOT, text=True
    )
    wanted = [
        name if name.startswith("btw_core") else f"btw_app/{name}" for name in tracked.split()
    ]
    assert len(wanted) > 100
    found = (path for path in packages.glob("btw_*/**/*") if "__pycache__" not in path.parts)
    assert {path.relative_to(packages).as_posix() for path in found if path.is_file()} == set(
        wanted
    )


def test_only_the_projects_own_names_reach_site_packages(commands):
    (packages,) = commands.parent.glob("lib/*/site-packages")
    names = {path.name for path in packages.iterdir()}
    assert {"btw_core", "btw_app"} <= names
    assert not {"app.py", "layouts", "callbacks", "assets", "tests"} & names
