import csv
import io
import json
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from btw_core import Catastrophe, PowerCost, assess, solve
from tests.browser.actions import downloaded
from tests.browser.driving import serving

NAMES = ["<b>x</b>", "=1+1", "Łódź %{x}"]


def exported(board, name, format):
    button = board.page.locator(f"[data-export={name}][data-format={format}]")
    button.locator("xpath=ancestor::details/summary").click()
    return downloaded(board, button.click).read_bytes()


def rows_of(board, name):
    return list(csv.DictReader(io.StringIO(exported(board, name, "csv").decode("utf-8-sig"))))


def load(board, path):
    with board.page.expect_file_chooser() as chooser:
        board.page.get_by_role("button", name="Load file").click()
    chooser.value.set_files(path)
    board.page.wait_for_timeout(200)
    return board.settle()


def pin(board, query):
    board.open(query).page.get_by_role("link", name="Pin").click()
    board.page.wait_for_url("**/what-if?v=*")
    return board.settle()


def theory(board):
    table = board.table("comparison")
    del table["… the same, simulated"]
    return table, board.text("#advice")


def test_a_whole_meeting(visit, tmp_path):
    board = visit(color_scheme="dark")
    pin(board, "?mu=0.1&nodes=1000").type("name", NAMES[0])
    pin(board, "?force=1").type("name", NAMES[1])
    board.press("Duplicate").type("name", NAMES[2]).type("mu", "30%").type("threshold", "500")

    table = board.table("comparison")
    risk = assess(solve(0.05, mu=0.1), PowerCost(), Catastrophe(500))
    assert list(table["Total"])[1:] == ["No control", *NAMES]
    assert table["99.99% of drops stay within"][NAMES[0]] == f"{risk.quantiles[0.9999]:,.0f}"
    assert table["Force needed"][NAMES[1]] == "1"
    assert board.page.locator("#exceedance .legendtext").all_text_contents()[1:] == NAMES

    assert "force budget" in board.type("budget", "0.5").text("#advice")
    assert "No μ meets" in board.type("ceiling", "1e-9").text("#advice")
    board.type("ceiling", "50%").press("Copy link")
    fresh = visit()
    fresh.open(board.page.evaluate("navigator.clipboard.readText()").removeprefix(board.address))
    assert theory(fresh) == theory(board)
    fresh.page.close()

    rows = {row["Measure"]: row for row in rows_of(board, "comparison")}
    assert float(rows["Total"][NAMES[0]]) == pytest.approx(risk.expected_cost)
    assert float(rows["Force needed"]["'=1+1"]) == 1
    assert (rows["Total"]["seed"], rows["Total"]["s2.name"]) == ("1", "'=1+1")
    assert {row["series"] for row in rows_of(board, "exceedance")} == {
        "No control",
        "'=1+1",
        *NAMES[::2],
    }

    report = downloaded(board, lambda: board.press("Report")).rename(tmp_path / "report.html")
    reader = visit(report.as_uri()).page  # Even a request to the dashboard now fails the test.
    reader.goto(report.as_uri())
    assert reader.locator("thead th").all_text_contents()[2:] == NAMES
    assert (
        reader.locator("li").all_inner_texts() == board.page.locator("#advice li").all_inner_texts()
    )
    assert reader.evaluate("[...document.images].filter(image => image.naturalWidth).length") == 4

    saved = downloaded(board, lambda: board.press("Save file"))
    other = visit().open("what-if?nodes=1000&s1.name=Mine")
    before = theory(other)
    newer = tmp_path / "newer.json"
    newer.write_text(json.dumps(json.loads(saved.read_text()) | {"version": 99}))
    assert "newer" in load(other, newer).text("#error-load")
    assert theory(other) == before
    assert theory(load(other, saved)) == theory(board)
    assert other.text("#error-load") == ""


def test_scenarios_survive_a_reload_and_a_restart(visit):
    with serving() as address:
        board = visit(address, outages=True).open("what-if").type("name", "Ours")
        before = theory(board)
        board.page.reload()
        expect(board.page.locator("#scenario-1")).to_have_text("Ours")
    with serving("--port", address.split(":")[2].strip("/")):
        assert theory(board.open("what-if")) == before


@pytest.mark.parametrize("path", ["?nodes=1000&mu=0.2", "what-if?nodes=1000&s1.mu=0.2"])
def test_every_chart_and_table_can_be_taken_away(board, path):
    board.open(path).wait_for_run("done")
    for element in board.page.locator(".plot, table").all():
        name = element.get_attribute("id")
        rows = rows_of(board, name)
        assert len(rows) >= 12
        assert (rows[0]["seed"], rows[0]["nodes"]) == ("1", "1000")
        if element.get_attribute("class"):
            assert exported(board, name, "png").startswith(b"\x89PNG")
            assert ElementTree.fromstring(exported(board, name, "svg")).tag.endswith("svg")


def test_a_charts_csv_holds_its_numbers(board):
    rows = rows_of(board.open("?nodes=1000&mu=0.05").wait_for_run("done"), "distribution")
    first = {row["series"]: row for row in reversed(rows)}
    assert float(first["Mechanistic"]["y"]) == pytest.approx(0.006462862)
    assert float(first["Simulated"]["standard_error"]) > 0
    assert first["Mechanistic"]["x_name"] == "Size s (topplings)"
