// Draws the pile that layouts/pages/explore/opening.py recorded, and moves its grains as told.
window.sandpile = window.sandpile ?? {};
sandpile.film = (holder, recording) => {
  "use strict";

  const [DEGREE, RADIUS, FLIGHT] = [3, 19, 420];
  const { places, neighbours } = recording;
  const sand = [...recording.sand];
  const add = (tag, attributes, parent) => parent.appendChild(sandpile.sketch.make(tag, attributes));

  holder.replaceChildren();
  const picture = add("svg", { viewBox: "-260 -230 520 430" }, holder);
  const d = neighbours.map((other, link) => `M${places[Math.floor(link / DEGREE)]}L${places[other]}`);
  add("path", { d: d.join(""), class: "links" }, picture);
  const nodes = places.map((place) => add("g", { transform: `translate(${place})` }, picture));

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

  async function drop(root) {
    const [x, y] = places[root];
    nodes.forEach((node) => delete node.dataset.toppled);
    await fly([x, y - 70], [x, y]);
    sand[root]++;
    showSand();
  }

  async function topple({ toppled, lost }) {
    await new Promise((done) => setTimeout(done, FLIGHT / 2));
    const links = toppled.flatMap((node) => Array.from({ length: DEGREE }, (_, i) => DEGREE * node + i));
    for (const node of toppled) {
      sand[node] -= DEGREE;
      nodes[node].dataset.toppled = true;
    }
    showSand();
    await Promise.all(links.map((link) => fly(places[Math.floor(link / DEGREE)], places[neighbours[link]], lost.includes(link))));
    for (const link of links) sand[neighbours[link]] += !lost.includes(link);
    showSand();
  }

  showSand();
  return { drop, topple };
};
