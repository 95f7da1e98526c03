"""On a phone the wide tables show all their columns, with room or a rule between them."""

import pytest

from tests.browser.driving import PHONE

FAULTS = """() => [...document.querySelectorAll("#page tr")].flatMap((row) => {
  const cells = [...row.cells].filter((cell) => cell.checkVisibility() && cell.textContent);
  const boxes = cells.map((cell) => {
    const range = document.createRange();
    range.selectNodeContents(cell);
    return range.getBoundingClientRect();
  });
  const edge = row.closest("[role=group]").getBoundingClientRect().right;
  return cells.filter((cell, i) => {
    const [own, before] = [boxes[i], boxes[i - 1]];
    const room = parseFloat(getComputedStyle(cell).borderLeftWidth) ? 6 : 10;
    const isBeside = before && own.top < before.bottom && own.right > before.right;
    return own.right > Math.min(edge, innerWidth) || (isBeside && own.left - before.right < room);
  }).map((cell) => cell.textContent);
})"""
SCENARIOS = "s1.mu=0.2&s2.mu=0.8&s2.name=An+extraordinarily+long+name&s3.force=-1&s4.epsilon=0.1"


@pytest.mark.parametrize(
    ("path", "cell"),
    [
        ("?nodes=100", "#state-table td:has-text('±')"),
        (f"what-if?nodes=100&{SCENARIOS}", "#comparison small"),
        ("paper", "#confined td"),
    ],
    ids=["explore", "what-if", "paper"],
)
def test_no_column_is_cut_off_or_runs_into_the_next(board, path, cell):
    board.page.set_viewport_size(PHONE)
    board.page.goto(board.address + path)
    board.page.locator(cell).first.wait_for(state="attached")
    board.reveal(board.page.locator(cell).first)
    assert board.page.evaluate(FAULTS) == []
