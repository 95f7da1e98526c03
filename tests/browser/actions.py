"""What a visitor does on particular pages, for the tests that share it."""

from axe_playwright_python.sync_playwright import Axe

PLAYER = "sandpile.watching().player"


def upload(board, text, name="grid.csv"):
    with board.page.expect_file_chooser() as chooser:
        board.page.get_by_role("button", name="Choose a file").click()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def downloaded(board, click):
    with board.page.expect_download() as download:
        click()
    return download.value.path()


def reading(board, name, pile=0):
    return float(board.text(f"#{name}-{pile}").replace(",", "").replace("−", "-"))


def play_until(board, drops):
    board.page.wait_for_function(f"{PLAYER}.records[0]?.drops > {drops}", timeout=60_000)
    board.press("Pause")


def assert_accessible(page):
    """axe-core finds nothing serious, and nothing scrolls sideways."""
    violations = Axe().run(page).response["violations"]
    serious = [v for v in violations if v["impact"] in ("serious", "critical")]
    assert [(v["id"], [node["html"][:150] for node in v["nodes"][:3]]) for v in serious] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
