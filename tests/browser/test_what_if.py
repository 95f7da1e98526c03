import csv
import io
import json
import re
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from btw_core import PowerCost, generate_network, simulate
from tests.browser.actions import bring, downloaded, exported, upload
from tests.browser.driving import QUICK_DROPS, serving
from tests.browser.maps import Map

NAMES = ["<b>x</b>", "=1+1", "Łódź %{x}"]


def rows_of(board, name):
    return list(csv.DictReader(io.StringIO(exported(board, name, "csv").decode("utf-8-sig"))))


def load(board, path):
    with board.page.expect_file_chooser() as chooser:
        board.page.get_by_role("button", name="Load", exact=True).click()
    chooser.value.set_files(path)
    board.page.wait_for_timeout(200)
    return board.settle()


def pin(board, query):
    board.open(query).page.get_by_role("link", name="Pin").click()
    board.page.wait_for_url("**/what-if?v=*")
    return board.settle()


def results(board):
    board.page.wait_for_selector("#page[data-run=longest][data-map=risk]")
    advice = board.settle().text("#advice")
    return board.settle().table("comparison"), board.table("actions"), advice


def test_pinned_scenarios_are_compared_shared_exported_and_saved(visit, quick, tmp_path):
    board = visit(quick, color_scheme="dark")
    pin(board, "?mu=0.1&nodes=200").type("name", NAMES[0])
    pin(board, "?force=1&aim=cluster").type("name", NAMES[1])
    board.press("Duplicate").type("name", NAMES[2]).type("mu", "30%").type("threshold", "200")
    board.press("Remove").press("Undo")

    table, *_ = results(board)
    assert list(table["Total"])[1:] == ["Leave it alone", "Cheapest action", *NAMES]
    expect(board.page.locator("#comparison tr.total > th")).to_have_text("Total")
    expect(board.page.locator("#comparison tr.total > td").first).to_have_css("font-weight", "600")
    assert table["Control"][NAMES[1]].endswith("force 1, aimed (largest cluster, K = 16)")
    assert board.page.locator("#exceedance .legendtext").all_text_contents()[2:] == NAMES
    assert "Do you mean 1%?" in board.type("ceiling", "1").text("#error-ceiling")
    board.type("ceiling", "1 in 2").press("Copy link")
    fresh = visit(quick)
    fresh.open(board.page.evaluate("navigator.clipboard.readText()").removeprefix(board.address))
    assert results(fresh) == results(board)
    fresh.page.close()

    rows = {row["Measure"]: row for row in rows_of(board, "comparison")}
    run = simulate(0.05, mu=0.1, nodes=200, cascades=QUICK_DROPS)
    assert float(rows["Total"][NAMES[0]]) == pytest.approx(run.cost(PowerCost()).value)
    assert float(rows["Force needed"]["'=1+1"]) == 1
    assert (rows["Total"]["seed"], rows["Total"]["s2.name"]) == ("1", "'=1+1")
    assert {"'=1+1", *NAMES[::2]} < {row["series"] for row in rows_of(board, "exceedance")}

    before, saved = results(board), downloaded(board, lambda: board.press("Save"))
    newer = tmp_path / "newer.json"
    newer.write_text(json.dumps(json.loads(saved.read_text()) | {"version": 99}))
    assert "newer" in load(board, newer).text("#error-load")
    assert results(board) == before


def test_an_upload_gets_a_report_and_its_saved_file_opens_on_a_fresh_server(visit, quick, tmp_path):
    graph = generate_network("scale-free", 150).graph
    links = zip(*graph.adjacency().nonzero(), strict=True)
    text = "from,to\n" + "".join(f"<i>{a},<i>{b}\n" for a, b in links if a < b)
    subject = f"“<grid>.csv” ({graph.nodes} nodes)"

    upload(board := visit(quick).open("networks"), text, "<grid>.csv")
    board.page.wait_for_url("**network=upload**")
    board.settle().page.get_by_role("link", name="What if", exact=True).click()
    board.loaded().type("count", "3").type("protect-named", "<i>5")
    assert subject in board.text("#advice-for")
    # The report waits for the simulations.
    report = downloaded(board, lambda: board.press("Brief")).rename(tmp_path / "report.html")
    before, link = results(board), board.page.url.removeprefix(quick)
    assert {row["network_name"] for row in rows_of(board, "actions")} == {subject}
    assert subject in "".join(
        ElementTree.fromstring(exported(board, "trade-off", "svg")).itertext()
    )

    reader = visit(report.as_uri()).page  # Even a request to the dashboard now fails the test.
    reader.goto(report.as_uri())
    text, nodes = reader.inner_text("body"), board.page.locator("#nodes td").all_inner_texts()
    assert f"For {subject}" in text
    assert reader.locator("h2").first.inner_text() == "Recommendation"
    assert (
        reader.locator("li").all_inner_texts() == board.page.locator("#advice li").all_inner_texts()
    )
    assert (len(nodes), reader.inner_text("#nodes")) == (
        3,
        f"In the order chosen: {', '.join(nodes)}.",
    )
    assert re.search(r"1 in [\d,]+ to [\d,]+, simulated", text)
    assert reader.evaluate(
        "[...document.images].filter(i => i.naturalWidth).map(i => i.dataset.chart)"
    ) == ["risk-map", "trade-off", "exceedance", "check"]

    saved = downloaded(board, lambda: board.press("Save"))
    with serving(BTW_MAX_DROPS=str(QUICK_DROPS)) as address:
        other = visit(address, outages=True).open(link)
        assert "choose the same file again" in other.text("#verdict")
        expect(other.page.locator("#scenario-1")).to_have_text("Your plan")
        assert results(load(other.open("what-if?nodes=100&s1.name=Mine"), saved)) == before
        assert other.text("#plan-lines span") == "Protect <i>5"
        assert subject in other.text("#advice-for")
        other.type("name", "Ours").open("what-if")  # The browser remembers the last edit.
        expect(other.page.locator("#scenario-1")).to_have_text("Ours")


@pytest.mark.parametrize("path", ["?nodes=1000&mu=0.2", "what-if?nodes=1000&s1.mu=0.2"])
def test_every_chart_and_table_can_be_downloaded(visit, quick, path):
    board = visit(quick).open(path).wait_for_run("longest")
    board.page.wait_for_selector("#page:not([data-map=none])")
    for element in board.settle().page.locator(".plot, table:not(#nodes, #links, #regions)").all():
        name = element.get_attribute("id")
        board.reveal(element).scroll_into_view_if_needed()
        element.locator(".main-svg, td").first.wait_for()
        rows = rows_of(board, name)
        assert len(rows) >= (5 if name in ("actions", "trade-off") else 12)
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


def test_a_change_is_compared_saved_and_loaded(visit, quick):
    links = "from,to\nOslo,Bergen\nBergen,Bodø\nBodø,Oslo\nOslo,<b>x</b>\n<b>x</b>,Leaf\n"
    board = bring(visit(quick).open("what-if?v=3&count=0&budget=0&s1.name=Ours"), links)
    Map(board, "risk-map").find("<b>x</b>").press("Take out")
    expect(changes := board.page.locator("#plan-lines span")).to_have_text(["Take out <b>x</b>"])

    before = results(board)
    assert [before[0][row]["Ours"] for row in ("Lost outright", "Cut off")] == ["1 node"] * 2
    assert "Cut off: node “Leaf”" in board.text("#outages")
    expect(board.page.locator("#risk-map .map-key").last).to_have_text("Ours: cut off")
    saved = downloaded(board, lambda: board.press("Save"))
    assert "Cut off" not in board.press("Withdraw: Take out <b>x</b>").table("comparison")
    assert results(load(board, saved)) == before
    expect(changes).to_have_text(["Take out <b>x</b>"])


def test_the_regions_and_the_links_chosen_can_be_downloaded(visit, quick):
    board = visit(quick).open("what-if?v=3&family=coupled&nodes=200&cut=2&count=0&budget=0")
    results(board)
    assert {"A", "B, imported"} < {row["Region"] for row in rows_of(board, "regions")}
    links = downloaded(board, lambda: board.press("Links as CSV")).read_text("utf-8-sig")
    assert [row["action"] for row in csv.DictReader(io.StringIO(links))] == ["cut", "cut"]
