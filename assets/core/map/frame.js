// Where a map's nodes and links fall in a box, and which of them is under a point.
window.sandpile = window.sandpile ?? {};
sandpile.mapFrame = (() => {
  "use strict";

  const WHOLE = { zoom: 1, x: 0, y: 0 }; // A view: how far it is zoomed, and the position at its centre.

  // `box` has a width and height, the type's size `em`, pixels to the unit `ratio`, and `top` to keep clear.
  // A node is then at `left + scale * x`, `top + scale * y`.
  function of(scene, box, view = WHOLE) {
    const { width, height, em, top = 0 } = box;
    const count = scene.x.length;
    const margin = em * (count <= 40 ? 2.5 : 1.25); // Room for the names that a small network gets.
    const fit = Math.max(1, Math.min((width - 2 * margin) / scene.width, (height - top - 2 * margin) / scene.height, 4 * width));
    const scale = fit * view.zoom;
    const spacing = fit * Math.sqrt(Math.max(scene.width * scene.height, 0.05) / count);
    const radius = Math.min(0.55 * em, Math.max(0.7, (0.17 * spacing + 0.04 * em) * view.zoom ** 0.55));
    const palette = scene.drawing.palettes[Number(box.isDark)];
    return { ...box, scale, radius, palette, left: width / 2 - scale * view.x, top: (height + top) / 2 - scale * view.y };
  }

  const at = ({ x, y }, { left, top, scale }, node) => [left + scale * x[node], top + scale * y[node]];

  function nodesInView({ x, y }, { left, top, scale, width, height }) {
    const nodes = [];
    for (let node = 0; node < x.length; node++) {
      const [across, down] = [left + scale * x[node], top + scale * y[node]];
      if (across > 0 && across < width && down > 0 && down < height) nodes.push(node);
    }
    return nodes;
  }

  function nodeNear({ x, y }, { left, top, scale }, [across, down], reach) {
    const [atX, atY] = [(across - left) / scale, (down - top) / scale];
    let [best, least] = [null, (reach / scale) ** 2];
    for (let node = 0; node < x.length; node++) {
      const squared = (x[node] - atX) ** 2 + (y[node] - atY) ** 2;
      if (squared < least) [best, least] = [node, squared];
    }
    return best;
  }

  // Calls `visit` with the ends of each link that passes within `reach` of a point, and its distance.
  function linksNear({ x, y, links }, { left, top, scale }, [across, down], reach, visit) {
    const [atX, atY, most] = [(across - left) / scale, (down - top) / scale, (reach / scale) ** 2];
    for (let end = 0; end < links.length; end += 2) {
      const a = links[end], b = links[end + 1];
      const dx = x[b] - x[a], dy = y[b] - y[a];
      const along = Math.min(1, Math.max(0, ((atX - x[a]) * dx + (atY - y[a]) * dy) / (dx * dx + dy * dy || 1)));
      const squared = (x[a] + along * dx - atX) ** 2 + (y[a] + along * dy - atY) ** 2;
      if (squared < most) visit(a, b, scale * Math.sqrt(squared));
    }
  }

  // One node, the two ends of a link, or nothing. `slack` is how far off a pointer may be.
  function under(scene, frame, point, slack, { withLinks }) {
    const node = nodeNear(scene, frame, point, frame.radius + slack);
    let [best, least] = node === null ? [[], Infinity] : [[node], 0];
    if (node !== null || !withLinks) return best;
    linksNear(scene, frame, point, slack + 1, (a, b, distance) => {
      if (distance < least) [best, least] = [[a, b], distance];
    });
    return best;
  }

  return { WHOLE, at, linksNear, nodesInView, of, under };
})();
