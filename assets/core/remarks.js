// The notice at the foot of every page, which goes when the settings that it is about have gone.
window.sandpile = window.sandpile ?? {};
sandpile.remarks = (() => {
  "use strict";

  const READING_TIME = 40; // Milliseconds a character.
  let [shownAt, actedAt] = [0, 0];
  let expiry;

  const line = () => document.getElementById("remarks");

  function write(text) {
    clearTimeout(expiry);
    line().textContent = text;
    shownAt = performance.now();
  }

  const clear = () => write("");
  const show = (remarks) => remarks.length && write(remarks.join("\n"));

  function retract(remarks) {
    const shown = line().textContent.split("\n");
    if (shown.some((own) => remarks.includes(own))) write(shown.filter((own) => !remarks.includes(own)).join("\n"));
  }

  // Called when the settings change. One drag or click can make several edits, so only a later one counts.
  function expire() {
    if (actedAt <= shownAt) return;
    clearTimeout(expiry);
    expiry = setTimeout(clear, shownAt + READING_TIME * line().textContent.length - performance.now());
  }

  for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => (actedAt = performance.now()), true);
  document.addEventListener("click", ({ target }) => target.matches("[data-dismiss]") && clear());

  return { clear, expire, retract, show };
})();
