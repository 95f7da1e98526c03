// The HTML around a map's canvas: its legend, and the cards that stand beside a point.
window.sandpile = window.sandpile ?? {};
sandpile.mapElements = (() => {
  "use strict";

  // Children that are strings become text, never markup.
  function make(tag, attributes = {}, ...children) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }

  function legend(scene, frame) {
    const { asElement, svg } = sandpile.mapPens;
    const entries = sandpile.mapShapes.keys(scene, frame).map(({ label, picture }) => {
      const key = svg(2 * frame.em, 1.5 * frame.em, picture(0, 0).map(asElement));
      key.setAttribute("aria-hidden", "true");
      return make("span", { class: "map-key" }, key, make("span", {}, label));
    });
    const scale = sandpile.mapScene.scaleOf(scene, frame.isDark);
    if (!scale) return entries;
    const bar = make("i", { role: "img", "aria-label": "to" });
    bar.style.background = `linear-gradient(to right, ${scale.shades})`;
    return [make("span", { class: "map-scale" }, make("b", {}, scale.title), scale.low, bar, scale.high), ...entries];
  }

  // What a card says about one node, a name that is not on the map, or the two ends of a link.
  function description(scene, nodes) {
    const title = nodes.map((node) => (typeof node === "string" ? node : scene.names[node])).join(" – ");
    if (typeof nodes[0] === "string") return [make("strong", {}, title), make("small", {}, "Not in the part that is drawn")];
    const isOn = (mark) => (nodes.length === 1 ? mark.nodes.includes(nodes[0]) : mark.links.some((ends) => ends.every((end) => nodes.includes(end))));
    const lines = [...(nodes.length === 1 ? sandpile.mapScene.details(scene, nodes[0]) : []), ...scene.marks.filter(isOn).map(({ label }) => label)];
    return [make("strong", {}, title), ...lines.map((line) => make("small", {}, line))];
  }

  // To the right of the point, or else to its left, below or above, and always inside the frame.
  function placeBeside(card, [x, y], { width, height, em }) {
    const { offsetWidth: across, offsetHeight: down } = card;
    const gap = 1.25 * em;
    const side = [x + gap, x - gap - across].find((left) => left >= 0 && left + across <= width);
    const top = side !== undefined ? y - 1.5 * em : y + gap + down <= height ? y + gap : y - gap - down;
    const within = (value, most) => `${Math.max(2, Math.min(value, most - 2))}px`;
    Object.assign(card.style, { left: within(side ?? x - across / 2, width - across), top: within(top, height - down) });
  }

  return { description, legend, make, placeBeside };
})();
