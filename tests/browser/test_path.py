"""From three files on Networks to a decision on What if."""

from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from tests.browser.actions import assert_accessible, upload
from tests.browser.driving import PHONE
from tests.processes import ROOT

SAMPLE = ROOT / "btw_core" / "networks" / "sample"
LINES, BUSES, OUTAGES = (
    (SAMPLE / f"{name}.csv").read_text("utf-8") for name in ("lines", "buses", "outages")
)


def add(board, button, text, name):
    with board.page.expect_file_chooser() as chooser:
        board.page.get_by_role("button", name=button, exact=True).click()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def go(board, name):
    board.page.get_by_role("link", name=name, exact=True).click()
    board.page.wait_for_selector("#page[data-server=ready]")
    return board.settle()


def pairs(board):
    return dict(parse_qsl(urlsplit(board.page.url).query))


def expect_step(board, done, following):
    page = board.page.locator("#page")
    expect(page).to_have_attribute("data-done", done)
    expect(page).to_have_attribute("data-next", following)


def test_three_files_lead_to_what_if_and_each_step_survives_back_a_reload_and_sharing(visit, quick):
    board, steps = visit(quick), [("", "network")]
    page = board.open("networks").page

    def reached(*step):
        expect_step(board, *step)
        board.settle().page.go_back()
        expect_step(board, *steps[-1])
        board.settle().page.go_forward()
        expect_step(board.settle(), *step)
        page.reload()
        expect_step(board.loaded(), *step)
        expect_step(friend := visit(quick).open(page.url.removeprefix(board.address)), *step)
        friend.page.close()
        steps.append(step)

    upload(board, LINES, "lines.csv")
    reached("network", "table")

    add(board, "Add a table", BUSES, "buses.csv")
    for role in ("Load", "Value"):
        page.locator("#columns").get_by_label(role, exact=True).select_option(f"{role} (MW)")
    board.press("Use these")
    reached("network table", "record")

    two_columns = OUTAGES.replace("Began at,", "Began at,Crews,").splitlines()
    two_columns[2:] = [f",{7 + len(row) % 5},".join(row.rsplit(",", 1)) for row in two_columns[2:]]
    upload(board, "\n".join(two_columns), "<b>outages.csv")  # Where a network is expected.
    board.press("Use it as the record")
    expect(page.locator("#dialog-accept")).to_be_disabled()
    page.locator("#dialog").get_by_label("Column").select_option("Load lost (MW)")
    assert_accessible(page)
    board.press("Read it")
    reached("network table record", "decide")
    expect(page.locator("#summary")).to_contain_text("“lines.csv” (300 nodes)")
    assert_accessible(page)

    fitted = board.text("#record-findings").split()[2]
    page.get_by_role("button", name="Use the fit and decide").click()
    page.wait_for_url("**/what-if?*s1.epsilon*")
    expect(board.box("epsilon")).to_have_value(fitted)
    expect(page.locator("#fit")).to_contain_text("197 events in “<b>outages.csv” (19.8 years)")
    expect(page.locator("#page")).to_have_attribute("data-years", "true")
    page.go_back()
    expect(board.loaded().page.locator("#decide-line")).to_contain_text(f"fitted ε = {fitted}")


def test_the_sample_is_two_clicks_from_what_if_on_a_dark_phone(visit, quick):
    board = visit(quick, color_scheme="dark")
    board.page.set_viewport_size(PHONE)
    expect_step(
        board.open("networks").press("Try a made-up grid"), "network table record", "decide"
    )
    assert_accessible(board.settle().page)
    board.page.get_by_role("button", name="Use the fit and decide").click()
    board.page.wait_for_url("**/what-if?*s1.epsilon*")
    own = pairs(board)
    assert (own["threshold"], own["unit"], own["event-size"]) == ("1500", "MW", "300")


def test_the_system_follows_the_visitor_both_ways_but_not_into_a_shared_link(board):
    board.open("networks?family=square&nodes=100&epsilon=0.1").type("threshold", "30")
    expect(go(board, "Decide what to do").page.locator("#system-name")).to_contain_text("100 nodes")
    assert (pairs(board)["family"], board.box("threshold").input_value()) == ("square", "30")
    go(board.type("threshold", "auto"), "Networks")
    expect(board.box("threshold")).to_have_value("")
    expect(board.box("epsilon")).to_have_value("0.1")
    assert "system" not in pairs(board)
    assert "50 nodes" in board.open("networks?nodes=50").text("#summary")
