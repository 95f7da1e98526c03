// Plays layouts/pages/explore/opening.py, for a first visit whose address holds no settings, or on request.
(() => {
  "use strict";

  const root = document.documentElement;
  const [DEGREE, RADIUS, FLIGHT] = [3, 19, 420];
  const LAST_SCENE = 3;
  const isAsked = () => location.hash === "#opening";
  const isWanted = (!sandpile.kept("localStorage", "offered") && !location.search) || isAsked();
  let film, sand, picture, nodes;

  const add = (tag, attributes, parent) => parent.appendChild(sandpile.sketch.make(tag, attributes));

  function start(holder) {
    film = JSON.parse(holder.dataset.film);
    sand = [...film.sand];
    picture = add("svg", { viewBox: "-260 -230 520 430" }, holder);
    const d = film.neighbours.map((other, link) => `M${film.places[Math.floor(link / DEGREE)]}L${film.places[other]}`);
    add("path", { d: d.join(""), class: "links" }, picture);
    nodes = film.places.map((place) => add("g", { transform: `translate(${place})` }, picture));
    showSand();
    showScene(0);
  }

  function showSand() {
    nodes.forEach((node, i) => {
      node.replaceChildren();
      node.setAttribute("class", sand[i] >= DEGREE ? "toppling" : sand[i] === DEGREE - 1 ? "full" : "");
      add("circle", { r: RADIUS, class: "node" }, node);
      for (let grain = 0; grain < sand[i]; grain++) add("circle", { r: 4.5, cx: 11 * grain - 5.5 * (sand[i] - 1), class: "grain" }, node);
    });
  }

  async function fly(from, to, isLost) {
    const grain = add("circle", { r: 5.5, class: "grain" }, picture);
    const at = ([x, y], opacity) => ({ transform: `translate(${x}px,${y}px)`, opacity });
    const isStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
    await grain.animate([at(isStill ? to : from, 1), at(to, isLost ? 0 : 1)], FLIGHT).finished;
    grain.remove();
  }

  async function play({ root: first, waves }) {
    const [x, y] = film.places[first];
    await fly([x, y - 70], [x, y]);
    sand[first]++;
    for (const { toppled, lost } of waves) {
      showSand();
      await new Promise((done) => setTimeout(done, FLIGHT / 2));
      const links = toppled.flatMap((node) => Array.from({ length: DEGREE }, (_, i) => DEGREE * node + i));
      for (const node of toppled) {
        sand[node] -= DEGREE;
        nodes[node].dataset.toppled = true;
      }
      showSand();
      await Promise.all(links.map((link) => fly(film.places[Math.floor(link / DEGREE)], film.places[film.neighbours[link]], lost.includes(link))));
      for (const link of links) sand[film.neighbours[link]] += !lost.includes(link);
    }
    showSand();
  }

  function showScene(scene) {
    root.dataset.opening = scene === LAST_SCENE ? "control" : "pile";
    document.querySelectorAll(".scene").forEach((own, i) => own.classList.toggle("shown", i === scene));
    if (scene) document.querySelector(".scene.shown .primary").focus({ preventScroll: true });
    if (scene === LAST_SCENE) sandpile.stopOffering();
  }

  async function next(button) {
    const scene = [...document.querySelectorAll(".scene")].indexOf(button.closest(".scene"));
    const drop = film.drops[scene];
    button.disabled = true;
    if (drop) nodes.forEach((node) => delete node.dataset.toppled);
    if (drop) await play(drop);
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
