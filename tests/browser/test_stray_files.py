"""What is pasted or dropped is asked about before anything is lost."""

from playwright.sync_api import expect

from tests.browser.actions import assert_accessible, upload
from tests.published import DATA

CITIES = "from,to\nNew York,Oslo\nOslo,Los Angeles\nLos Angeles,New York\n"


def paste(board, text):
    board.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    board.page.locator("h1").click()
    board.page.keyboard.press("Control+V")


def drop(board, text):
    script = """text => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], "dropped.txt"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }"""
    board.page.evaluate(script, text)


def test_only_an_accepted_network_replaces_the_current_one(board):
    page = board.open("networks?nodes=50").page
    protected, offer = page.locator("#protected"), page.locator("#offer")
    paste(board, "a b\nb c")
    expect(offer).to_contain_text("Pasted text holds 3 nodes and 2 links. Replace")
    page.keyboard.press("Enter")
    assert "50 nodes" in board.settle().text("#summary")

    upload(board, CITIES)
    page.wait_for_url("**network=upload**")
    drop(board, "New York\nLos Angeles")
    expect(offer).to_be_visible()
    assert_accessible(page)
    here = page.url
    page.get_by_role("button", name="Protect 2 nodes on What if").click()
    page.wait_for_url("**/what-if?*s1.protect=0,2&*")
    board.open(here.removeprefix(board.address).replace("protect=", "protect=0,2"))
    expect(protected).to_have_text("Protected: New York, Los Angeles.")

    drop(board, (DATA / "scenarios-v2.json").read_text())
    expect(page.locator("#error-network")).to_contain_text("Load on the What if page")
    link = page.url
    upload(board, CITIES)
    page.wait_for_url(lambda url: url != link)
    expect(protected).to_have_text("Protected: New York, Los Angeles.")

    upload(board, "a b\nb c\nc d")
    expect(offer).to_contain_text("The nodes protected now will not carry over.")
    board.press("Replace the network")
    expect(page.locator("#summary")).to_contain_text("4 nodes")
    page.go_back()
    expect(protected).to_have_text("Protected: New York, Los Angeles.")
    assert page.locator("body > input[type=file]").count() == 1  # iOS needs it in the document.


def test_a_scenario_file_dropped_on_what_if_is_opened(board):
    drop(board.open("what-if?nodes=100"), (DATA / "scenarios-v2.json").read_text())
    expect(board.page.locator("#plan-lines span").last).to_have_text("Protect Łódź")
    drop(board.settle().press("Undo"), CITIES)
    expect(board.page.locator("#error-load")).to_contain_text("goes on the Networks page")
    assert "100 nodes" in board.text("#system-name")


def test_a_long_link_is_short_on_every_page_and_outlasts_the_servers_memory_in_its_tab(
    visit, quick
):
    board = visit(quick)
    board.page.add_init_script("delete URLSearchParams.prototype.size")  # As in Safari 16.
    page = board.open(f"networks?nodes=1000&protect={','.join(map(str, range(900)))}").page
    token = page.url.partition("stored=")[2]
    assert len(page.url) < 600
    page.get_by_role("link", name="Use as my plan on What if").click()
    page.wait_for_url("**/what-if?*selected=1*")
    assert ",".join(map(str, range(900))) in board.loaded().page.evaluate("sandpile.query")
    assert len(page.url) < 2000
    page.get_by_role("link", name="Networks", exact=True).click()
    expect(board.loaded().page.locator("#protected")).to_contain_text("and 892 more")

    # To the server, an unknown token is one that it has forgotten.
    gone = page.url.replace(token, "gone")
    page.evaluate(
        "link => sandpile.kept('sessionStorage', 'left networks', link)", gone.split("?")[1]
    )
    page.goto(gone)
    expect(board.loaded().page.locator("#protected")).to_contain_text("and 892 more")
    expect(page.locator("#remarks")).to_be_empty()
    page.close()

    friend = visit(quick).open(gone.removeprefix(board.address))
    assert "Part of this link has expired" in friend.text("#remarks")
    assert friend.page.url == gone
