"""Small files in the forms that people's tools write, each with its right answer."""

import csv
import json

import pytest

from btw_core.cli import main
from tests.processes import ROOT

FOLDER = ROOT / "tests" / "data" / "awkward-files"
CASES = list(csv.DictReader((FOLDER / "manifest.csv").read_text("utf-8").splitlines()))
# What the refusal must say, and the flags that then read the file, if any do.
REFUSED = {
    "count-line-first.txt": ("counts of nodes and links", "--header yes"),
    "grid-case.raw": ("PSS/E", None),
    "incidence-bare.txt": ("block of numbers", "--layout two-sided-matrix"),
    "labels-listed.dl": ("UCINET DL", None),
    "links.ods": (".ods", None),
    "matrix.mat": (".mat", None),
    "node-table.csv": ("table of nodes", None),
    "two-layers.dl": ("UCINET DL", None),
    "two-long-rows.txt": ("swap its rows and columns", None),
    "weighted.lgl": ("LGL", None),
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_row_of_the_manifest(case, capsys):
    command = ["network", str(FOLDER / case["file"]), "--json"]
    if case["file"] in REFUSED:
        (cause, flags), status = REFUSED[case["file"]], main(command)
        error = capsys.readouterr().err
        assert (status, case["must"] != "read") == (2, True)
        assert cause in error
        assert "--columns" not in error
        if flags is None:
            return
        assert flags in error
        command += flags.split()
    assert main(command) == 0
    found = json.loads(capsys.readouterr().out)
    assert (str(found["nodes"]), str(found["edges"])) == (case["nodes"], case["edges"])
