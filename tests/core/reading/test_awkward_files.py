"""Small files in the forms that people's tools write, each with its right answer."""

import csv
import json

import pytest

from btw_core import read_network
from btw_core.cli import main
from tests.processes import ROOT

FOLDER = ROOT / "tests" / "data" / "awkward-files"
CASES = list(csv.DictReader((FOLDER / "manifest.csv").read_text("utf-8").splitlines()))
# What the refusal must say, and the flags that then read the file, if any do.
REFUSED = {
    "count-line-first.txt": ("counts of nodes and links", "--header yes"),
    "grid-case.raw": ("PSS/E", None),
    "incidence-bare.txt": ("block of numbers", "--layout two-sided-matrix"),
    "keyed-branches.json": ("PowerModels", None),
    "labels-listed.dl": ("UCINET DL", None),
    "layer-first.edges": ("columns 2 and 3 look more like", "--columns 2,3"),
    "links.ods": (".ods", None),
    "matrix.mat": (".mat", None),
    "name-list.txt": ("list of names", None),
    "node-table.csv": ("table of nodes", None),
    "one-end-only.csv": ("none seems to hold the other end", None),
    "out.dynamic": ("dynamic KONECT", None),
    "outage-by-condition.m": ("computes its branch table in code", None),
    "problem-line.gr": ("DIMACS", None),
    "server-log.txt": ("is a log", None),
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
        if flags is None:
            return
        assert flags.split()[0] in error
        command += flags.split()
    assert main(command) == 0
    found = json.loads(capsys.readouterr().out)
    assert (str(found["nodes"]), str(found["edges"])) == (case["nodes"], case["edges"])


def test_gexf_keeps_the_attributes_of_nodes_and_of_links_apart():
    assert read_network(FOLDER / "edge-attributes-first.gexf").names == ["a", "b", "c"]
