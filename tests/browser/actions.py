"""What a visitor does on particular pages, for the tests that share it."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PLAYER = "sandpile.watching().player"
_FIRST_SCREEN = """() => {
  const inView = (box) => box.width > 0 && box.height > 0 && box.top < innerHeight;
  const page = document.getElementById("page");
  const controls = page.querySelectorAll(
    "a, button, input, select, summary, [role=slider], [role=radiogroup]"
  );
  const walker = document.createTreeWalker(page, NodeFilter.SHOW_TEXT);
  let words = 0;
  for (let text; (text = walker.nextNode()); ) {
    const range = document.createRange();
    range.selectNode(text);
    if (text.parentElement.closest(".plot") || !inView(range.getBoundingClientRect())) continue;
    words += text.data.split(/\\s+/).filter(Boolean).length;
  }
  const isShown = (own) => own.checkVisibility() && inView(own.getBoundingClientRect());
  return [[...controls].filter(isShown).length, words];
}"""


def first_screen(page):
    """The controls and the words in view below the header. A row of options is one control."""
    return page.evaluate(_FIRST_SCREEN)


def upload(board, text, name="grid.csv"):
    with board.page.expect_file_chooser() as chooser:
        board.page.get_by_role("button", name="Choose a file").click()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def bring(board, text, name="grid.csv"):
    """Upload a network on Networks, and return to What if with it."""
    board.page.get_by_role("link", name="Use another system").click()
    upload(board.loaded(), text, name)
    board.page.wait_for_url("**network=upload**")
    board.settle().page.get_by_role("link", name="What if", exact=True).click()
    expect(board.loaded().page.locator("#system-name")).to_contain_text(f"{name}” (")
    return board


def exported(board, name, format):
    button = board.page.locator(f"[data-export={name}][data-format={format}]")
    return downloaded(board, board.reveal(button).click).read_bytes()


def downloaded(board, click):
    with board.page.expect_download() as download:
        click()
    return download.value.path()


def reading(board, name, pile=0):
    return float(board.text(f"#{name}-{pile}").replace(",", "").replace("−", "-"))


def play_until(board, drops):
    board.page.wait_for_function(f"{PLAYER}.records[0]?.drops > {drops}")
    board.press("Pause")


def fields(board, side):
    labels = board.page.locator(f".group-side.side-{side} .field-label").locator("visible=true")
    return labels.all_inner_texts()


def shows_colour(board, name):
    """Whether any pixel of the pile has the colour of this CSS variable."""
    return board.page.evaluate(
        """(name) => {
      const canvas = document.getElementById("pile-0");
      const colour = getComputedStyle(canvas).getPropertyValue(name);
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      const [pixels, wanted] = [new DataView(data.buffer), parseInt(`${colour.slice(1)}ff`, 16)];
      return data.some((_, i) => i % 4 === 0 && pixels.getUint32(i) === wanted);
    }""",
        name,
    )


def assert_same_sand(page):
    """Having played all that it fetched, the browser holds the server's sand."""
    played, served = page.evaluate(f"""() => {{
      const player = {PLAYER};
      while (player.round || player.ahead.length) {{
        player.round ? player.land() : player.begin(player.ahead.shift());
      }}
      return [player.sand, player.sandAhead];
    }}""")
    assert played == served


def assert_accessible(page):
    """axe-core finds nothing serious, and nothing scrolls sideways."""
    violations = Axe().run(page).response["violations"]
    serious = [v for v in violations if v["impact"] in ("serious", "critical")]
    assert [(v["id"], [node["html"][:150] for node in v["nodes"][:3]]) for v in serious] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
