import csv
import io

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.actions import assert_accessible, downloaded, upload
from tests.browser.maps import Map

STAR = "Nr,Left,Right\n1,Hub,<b>x</b>\n2,Hub,=1+1\n3,Hub,Łódź\n4,Łódź,End\n5,End,Łódź\n"


def test_an_upload_gets_a_risk_map(visit):
    board = visit().open("networks?nodes=50").choose("Topples")
    upload(board, STAR)
    board.page.get_by_label("One end").select_option("2")
    board.page.get_by_label("The other end").select_option("3")
    board.press("Read it")
    expect(board.page.locator("#summary")).to_contain_text("(5 nodes) has 4 links")
    expect(board.page.locator("#ranking")).to_contain_text("<b>x</b>")
    assert "Left out: 1 repeated link." in board.text("#reading")

    adjacency = np.zeros((5, 5))
    adjacency[[0, 0, 0, 3], [1, 2, 3, 4]] = 1
    adjacency += adjacency.T
    solved = np.linalg.solve(np.diag(adjacency.sum(axis=0)) - 0.95 * adjacency, np.full(5, 0.2))
    drawn = Map(board.settle(), "picture").ask("map.scene().colouring.values")
    assert sorted(drawn) == pytest.approx(sorted(solved))
    file = downloaded(board, lambda: board.press("All as CSV"))
    rows = list(csv.DictReader(io.StringIO(file.read_text("utf-8-sig"))))
    assert [row["Node"] for row in rows] == ["End", "<b>x</b>", "'=1+1", "Łódź", "Hub"]
    assert float(rows[0]["Mean cascade caused"]) == pytest.approx(5 * solved[4])

    upload(board, "lonely\n")
    expect(board.page.locator("#error-network")).to_contain_text("only one column")
    assert "5 nodes" in board.text("#summary")

    assert "5 nodes" not in visit().open("networks?nodes=50").text("#summary")
    friend = visit().open(board.page.url.removeprefix(board.address))
    friend.page.get_by_role("link", name="Watch it").click()
    friend.page.wait_for_function("window.sandpile?.watching?.().player?.sand?.[0].length === 5")


def test_a_network_can_be_pasted_or_dropped(board):
    board.open("networks?nodes=50").press("Paste").page.get_by_label("Your network").fill(
        "a b\nb c"
    )
    board.press("Read it")
    expect(board.page.locator("#summary")).to_contain_text("3 nodes")
    board.page.evaluate("""() => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File(["1 2\\n2 3\\n3 4"], "path.txt"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }""")
    expect(board.page.locator("#summary")).to_contain_text("4 nodes")


def test_an_older_links_plan_is_shown_and_can_be_dropped_or_taken_to_what_if(board):
    page = board.open("networks?v=2&nodes=50&threshold=20&protect=3,17&shed=0.5&plan=on").page
    expect(page.locator("#protected")).to_have_text("Protected: 3, 17.")
    expect(page.get_by_text("Plans are made on What if.")).to_be_visible()
    assert board.text("#remarks") == ""
    assert_accessible(page)
    expect(board.press("Show it as it is").page.locator("#protected")).to_be_hidden()
    page.go_back()
    board.settle().page.get_by_role("link", name="Use as my plan on What if").click()
    page.wait_for_url("**s1.protect=3,17&s1.shed=0.5**")


def test_a_reading_is_shown_and_can_be_corrected(board):
    board.open("networks?nodes=50")
    expect(board.page.locator("#review-file")).to_be_hidden()
    upload(board, "from,to,via\nOslo,Bergen,Voss\nOslo,Hamar,Voss\nOslo,Moss,Ski\n")
    expect(board.page.locator("#reading")).to_contain_text("First links: “Oslo” – “Bergen”")
    assert "Most links: “Oslo” (3)" in board.text("#reading")

    board.press("Read it another way").page.get_by_label("It holds").select_option("links")
    board.page.get_by_label("One end").select_option("2")
    board.page.get_by_label("The other end").select_option("3")
    board.page.get_by_label("The first row is").select_option("yes")
    board.press("Read it")
    expect(board.page.locator("#reading")).to_contain_text("Most links: “Voss” (2)")

    upload(board, "1 0 1\n0 1 1\n1 0 0\n0 0 1\n")
    expect(board.page.locator("#dialog")).to_contain_text("block of numbers")
    board.page.get_by_label("It holds").select_option("two-sided-matrix")
    board.press("Read it")
    expect(board.page.locator("#summary")).to_contain_text("(7 nodes) has 6 links")


def test_a_real_star_opens_once_confirmed_and_the_answer_is_remembered(board):
    star = "from,to\n" + "".join(f"hub,leaf{leaf}\n" for leaf in range(12))
    board.open("networks?nodes=50")
    upload(board, star)
    expect(board.page.locator("#dialog")).to_contain_text("form stars")
    board.page.get_by_label("It holds").select_option("as_is")
    board.press("Read it")
    expect(board.page.locator("#summary")).to_contain_text("(13 nodes) has 12 links")
    upload(board, star)
    expect(board.page.get_by_label("It holds")).to_have_value("as_is")


def test_the_dialog_remembers_the_ends_and_its_defaults_read_nothing(board):
    board.open("networks?nodes=50")
    upload(board, "Plant,Fuel\n" + "".join(f"P{n},{('gas', 'coal')[n % 2]}\n" for n in range(30)))
    expect(board.page.locator("#dialog")).to_be_visible()
    expect(board.page.locator("#dialog-accept")).to_be_disabled()
    board.press("Cancel")
    upload(board, STAR)
    expect(board.page.locator("#dialog")).to_contain_text("Left")
    expect(board.page.locator("#dialog-accept")).to_be_disabled()
    board.page.get_by_label("One end").select_option("2")
    board.page.get_by_label("The other end").select_option("3")
    board.press("Read it")
    expect(board.page.locator("#summary")).to_contain_text("(5 nodes) has 4 links")
    board.press("Read it another way")
    expect(board.page.get_by_label("It holds")).to_have_value("links")
    expect(board.page.get_by_label("One end")).to_have_value("2")
    expect(board.page.get_by_label("The other end")).to_have_value("3")
