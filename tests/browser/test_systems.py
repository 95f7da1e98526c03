import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.actions import assert_accessible, upload
from tests.browser.maps import Map
from tests.dashboard.small_grid import BUSES_CSV, LINES_CSV


def test_two_files_become_a_geographic_map_of_damage(board):
    page = board.open("networks?nodes=50").page
    upload(board, LINES_CSV, "lines.csv")
    expect(page.locator("#data-line")).to_contain_text("s_nom")
    expect(page.locator("#summary")).to_contain_text("24 nodes")
    board.open(board.settle().page.url.removeprefix(board.address).replace("protect=", "protect=6"))
    upload(board, BUSES_CSV, "buses.csv")
    expect(page.locator("#columns-notes")).to_contain_text("match 24 of the 24 nodes")
    for role, heading in {"Load": "Load (MW)", "Value": "Load (MW)", "Region": "zone"}.items():
        page.locator("#columns").get_by_label(role, exact=True).select_option(heading)
    expect(page.locator("#columns")).to_contain_text("<b>North</b> · =South")
    assert_accessible(page)
    board.press("Use these")
    expect(page.locator("#note-picture")).to_contain_text("longitude and latitude")
    expect(page.locator("#protected")).to_contain_text("Protected: ")
    expect(page.locator("#label-threshold")).to_have_text("Catastrophe damage")
    board.type("threshold", "80.5")
    drawn = Map(board, "picture").wait()
    places = drawn.ask("map.scene().names.map(map.pointOf)")
    degrees = drawn.ask("[map.scene().drawing.x, map.scene().drawing.y]")
    east, north = np.ptp(places, axis=0) / np.ptp(degrees, axis=1)
    assert north / east == pytest.approx(2, rel=0.01)  # At 60° north.
    expect(page.locator("#regions")).to_contain_text("<b>North</b>")
    expect(page.locator("#summary")).to_contain_text("damage above 80.5")


def test_a_refused_table_is_explained_in_the_dialog_and_changes_nothing(board):
    page = board.open("networks?nodes=50").press("Try a made-up grid").page
    expect(page.locator("#label-threshold")).to_have_text("Catastrophe damage")
    with page.expect_file_chooser() as chooser:
        board.press("Choose columns").press("Add a table of nodes")
    chooser.value.set_files({"name": "t.csv", "mimeType": "text/csv", "buffer": b"lonely\n"})
    expect(page.locator("#columns-error")).to_contain_text("t.csv: A table of nodes needs")
    expect(page.locator("#columns").get_by_label("Value", exact=True)).to_have_value("Value (MW)")
    assert "network=sample" in board.press("Use these").page.url
