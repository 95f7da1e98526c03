// Plays layouts/pages/explore/opening.py, for a first visit whose address holds no settings, or on request.
(() => {
  "use strict";

  const root = document.documentElement;
  const LAST_SCENE = 3;
  const isAsked = () => location.hash === "#opening";
  const isWanted = (!sandpile.kept("localStorage", "offered") && !location.search) || isAsked();
  let recording, film;

  function start(holder) {
    recording = JSON.parse(holder.dataset.film);
    film = sandpile.film(holder, recording);
    showScene(0);
  }

  function showScene(scene) {
    root.dataset.opening = scene === LAST_SCENE ? "control" : "pile";
    document.querySelectorAll(".scene").forEach((own, i) => own.classList.toggle("shown", i === scene));
    if (scene) document.querySelector(".scene.shown .primary").focus({ preventScroll: true });
    if (scene === LAST_SCENE) sandpile.stopOffering();
  }

  async function next(button) {
    const scene = [...document.querySelectorAll(".scene")].indexOf(button.closest(".scene"));
    const drop = recording.drops[scene];
    button.disabled = true;
    if (drop) await film.drop(drop.root);
    for (const wave of drop?.waves ?? []) await film.topple(wave);
    if (root.dataset.opening) showScene(scene + 1);
  }

  function leave() {
    delete root.dataset.opening;
    sandpile.stopOffering();
    history.replaceState(history.state, "", location.pathname + location.search);
    sandpile.draw.redraw([document.getElementById("cost")]);
    dispatchEvent(new Event("resize")); // The plots that were hidden have yet to be sent.
  }

  // One cost, and so one star, is enough to begin with.
  sandpile.draw.alter((_, figure) => (root.dataset.opening ? { ...figure, data: figure.data.filter(({ meta }) => !meta?.aside) } : figure));
  document.addEventListener("sandpile:start", () => {
    const holder = document.getElementById("opening-pile");
    if (holder && isWanted) start(holder);
  });
  // The link to it holds the settings, and so may differ from the address only after the #.
  addEventListener("hashchange", () => isAsked() && location.reload());
  document.addEventListener("click", ({ target }) => {
    if (target.matches("button[data-opening=next]")) next(target);
    if (target.matches("button[data-opening=leave]")) leave();
  });
})();
