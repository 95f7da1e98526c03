// Links to a section of a scrolling page. The browser cannot follow them alone: the sections arrive after
// the page has loaded, and Back does not restore the position of a column that scrolls by itself.
(() => {
  "use strict";

  const places = new Map(); // Where the reader was on leaving each jump.
  const column = () => document.querySelector(".results.scrolls");
  const sectionOf = (hash) => document.getElementById(hash.slice(1))?.closest(".scrolls > *");
  // The entries of the history between one jump and the next share its number.
  let jump = history.state?.jump ?? 0;
  let settings = {}; // Those of the current entry.
  let hasMoved = false;

  function leaveFor(next) {
    places.set(jump, [scrollY, column()?.scrollTop]);
    jump = next;
  }

  function arrive() {
    if (!column()) return;
    if (!places.has(jump)) return sectionOf(location.hash)?.scrollIntoView();
    const [onPage, inColumn] = places.get(jump);
    scrollTo(0, onPage);
    column().scrollTop = inColumn;
  }

  // What an entry of the history holds for these settings.
  function entry({ values, meeting } = settings) {
    settings = { values, meeting };
    return { ...settings, jump };
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest?.('a[href^="#"]');
    const section = link && sectionOf(link.hash);
    if (!section || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    leaveFor(Date.now());
    history.pushState(entry(), "", link.hash);
    arrive();
    section.tabIndex = -1; // So that Tab goes on from the section.
    section.focus({ preventScroll: true });
  });

  addEventListener("popstate", ({ state }) => {
    if (!state) {
      // The part after # was typed, and the browser goes there itself.
      jump = Date.now();
      return history.replaceState(entry(), "");
    }
    entry(state);
    if ((state.jump ?? 0) === jump) return;
    leaveFor(state.jump ?? 0);
    arrive();
    requestAnimationFrame(arrive); // The browser may scroll after this event.
  });

  // The first replies add words and tables above the section, so it is followed until the reader moves.
  const follow = () => hasMoved || sectionOf(location.hash)?.scrollIntoView();
  document.addEventListener("sandpile:start", () => {
    const resizes = new ResizeObserver(() => (hasMoved ? resizes.disconnect() : follow()));
    for (const section of location.hash && column() ? column().children : []) resizes.observe(section);
  });
  for (const type of ["wheel", "pointerdown", "keydown"]) addEventListener(type, () => (hasMoved = true), { capture: true, passive: true, once: true });

  sandpile.historyEntry = entry;
})();
