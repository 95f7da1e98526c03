// Undo, to any depth. The page's whole state is its link, so the browser keeps the links as they were.
(() => {
  "use strict";

  const ONE_GESTURE = 1000; // Steps of one slider that come sooner than this are undone together.
  const MOST_STORED = 1_000_000; // Letters that outlast a reload. Storage has a small quota.
  const button = () => document.getElementById("undo-button");
  const earlier = JSON.parse(sandpile.kept("sessionStorage", "undo") ?? "[]");
  let last = {};

  function changed() {
    button().hidden = !earlier.length;
    let letters = 0;
    const first = earlier.findLastIndex((query) => (letters += query.length) > MOST_STORED) + 1;
    sandpile.kept("sessionStorage", "undo", JSON.stringify(earlier.slice(first)));
  }

  function undo() {
    // Back may have returned to one of them already.
    while (!sandpile.state.hasUnanswered() && earlier.length > 1 && earlier.at(-1) === sandpile.query) earlier.pop();
    if (earlier.length) sandpile.edit("undo", earlier.pop(), { isLarge: true });
    last = {};
    changed();
  }

  document.addEventListener("sandpile:what-if", ({ detail: { undoable } }) => {
    for (const [query, slider] of undoable) {
      if (!slider || slider !== last.slider || performance.now() - last.time > ONE_GESTURE) earlier.push(query);
      last = { slider, time: performance.now() };
    }
    undoable.length ? changed() : (button().hidden = !earlier.length);
  });

  document.addEventListener("click", ({ target }) => target === button() && undo());
  document.addEventListener("keydown", (event) => {
    const isUndo = event.key === "z" && (event.ctrlKey || event.metaKey) && !event.shiftKey;
    if (isUndo && button() && !event.target.closest?.("input, textarea")) undo();
  });
})();
