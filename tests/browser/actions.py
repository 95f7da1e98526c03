"""What a visitor does on particular pages, for the tests that share it."""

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
