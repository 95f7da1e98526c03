// What a map looks like, as shapes for pens.js: the network, and the marks and names above it.
window.sandpile = window.sandpile ?? {};
sandpile.mapShapes = (() => {
  "use strict";

  const { at, linksNear, nodesInView } = sandpile.mapFrame;
  const BATCH = 500; // Links or nodes in one shape, so that painting can pause between them.
  const MOST_NAMED = 40;
  const LONGEST_NAME = 24;

  function* network(scene, frame) {
    const { width, height, radius, palette, ratio, left, top, scale } = frame;
    const { x, y } = scene;
    const [ends, reach] = [[], Math.hypot(width, height) / 2];
    let length = 0;
    linksNear(scene, frame, [width / 2, height / 2], reach, (a, b) => {
      ends.push(a, b);
      length += Math.min(reach, scale * Math.sqrt((x[a] - x[b]) ** 2 + (y[a] - y[b]) ** 2));
    });
    // A line one pixel wide is many times quicker to paint. Links fade as they crowd, to leave the nodes clear.
    const thickness = ends.length > 3000 ? 1 / ratio : Math.min(1.5, Math.max(0.8, radius / 3.5));
    const area = Math.min(width * height, scale ** 2 * Math.max(scene.width * scene.height, 0.05));
    const strength = Math.min(0.6, 0.2 * (area / (length * thickness)) ** 0.8);
    // A paler colour does the last of the fading, since rounding tints a very low opacity.
    const [stroke, opacity] = strength > 0.15 ? [palette.uncontrolled, strength] : [palette.axis, Math.max(0.07, 2.2 * strength)];
    for (let start = 0; start < ends.length; start += 2 * BATCH) {
      const lines = [];
      for (const node of ends.slice(start, start + 2 * BATCH)) lines.push(left + scale * x[node], top + scale * y[node]);
      yield { lines, stroke, width: thickness, opacity };
    }
    const isInView = (node) => Math.abs(left + scale * x[node] - width / 2) < width / 2 + 2 * radius && Math.abs(top + scale * y[node] - height / 2) < height / 2 + 2 * radius;
    const rim = radius > 2.5 ? { stroke: palette.paper, width: radius / 5 } : {};
    for (const { nodes, colours, size } of scene.layers) {
      const shown = nodes.filter(isInView);
      for (let start = 0; start < shown.length; start += BATCH) {
        const dots = shown.slice(start, start + BATCH).flatMap((node) => at(scene, frame, node));
        yield { dots, radius: radius * size, fill: colours[Number(frame.isDark)], ...rim };
      }
    }
  }

  const circle = (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
  const square = (x, y, r) => `M${x - r} ${y - r}h${2 * r}v${2 * r}h${-2 * r}z`;
  const cross = (x, y, r) => `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;
  const diamond = (x, y, r) => `M${x} ${y - r}l${r} ${r}l${-r} ${r}l${-r} ${-r}z`;

  // A mark at these points, which are in pairs if it is of links. The user's own are square where others
  // are round, and thinner, so that both show when they fall on the same node or link.
  function marked({ kind, role, is_own: isOwn }, points, size, { em, palette }) {
    const [colour, ring] = [palette[role], isOwn ? square : circle];
    const each = (symbol, r) => points.map(([x, y]) => symbol(x, y, r)).join("");
    const haloed = (shape) => [{ ...shape, dash: null, stroke: palette.paper, width: shape.width + 0.2 * em, opacity: 0.9 }, { ...shape, stroke: colour }];
    const width = em * (isOwn ? 0.15 : 0.18);
    if (kind === "protected") return haloed({ path: each(ring, isOwn ? 0.8 * size : 1.15 * size), width });
    if (kind === "removed") return haloed({ path: each(cross, size * (isOwn ? 0.7 : 0.95)), width: 1.3 * width });
    if (kind === "cut-off") return haloed({ path: each(diamond, size * (isOwn ? 0.9 : 1.2)), width: 0.7 * width });
    const isOpened = kind === "opened";
    const line = haloed({ lines: points.flat(), width: em * (isOwn ? 0.16 : 0.26), dash: isOpened ? [0.3 * em, 0.25 * em] : null });
    // The ends show a link that is too short to be seen.
    return [...line, { path: each(ring, em * (isOwn ? 0.2 : 0.27)), fill: isOpened ? palette.paper : colour, stroke: colour, width: 0.12 * em }];
  }

  const markSize = ({ radius, em }) => Math.max(0.5 * em, 1.35 * radius + 0.25 * em);

  // `covered` lists the rectangles, each as left, top, right and bottom, that names must keep out of.
  function overlay(scene, frame, covered = []) {
    const marks = [...scene.marks].sort((a, b) => Math.sign(b.links.length) - Math.sign(a.links.length) || a.is_own - b.is_own);
    const shapes = marks.flatMap((mark) => {
      const points = [...mark.nodes, ...mark.links.flat()].map((node) => at(scene, frame, node));
      return marked(mark, points, markSize(frame) * (points.length > 100 ? 0.6 : 1), frame);
    });
    return [...shapes, ...names(scene, frame, covered)];
  }

  // Marked nodes are named while few are in view, and then the others too. A name with no room is left out.
  function names(scene, frame, covered) {
    const { em, palette, width, height } = frame;
    const inView = new Set(nodesInView(scene, frame));
    const roles = new Map(); // The user's own come first, and so have the first choice of places.
    for (const { role, nodes, links } of [...scene.marks].sort((a, b) => b.is_own - a.is_own)) {
      for (const node of [...nodes, ...links.flat()]) if (inView.has(node) && !roles.has(node)) roles.set(node, role);
    }
    const wanted = inView.size <= MOST_NAMED ? [...new Set([...roles.keys(), ...inView])] : roles.size <= MOST_NAMED ? [...roles.keys()] : [];
    const clearance = (node) => (roles.has(node) ? 1.15 * markSize(frame) + 0.1 * em : 1.35 * frame.radius);
    const around = ([x, y], across, down) => [x - across, y - down, x + across, y + down];
    const taken = [...covered, ...wanted.map((node) => around(at(scene, frame, node), clearance(node), clearance(node)))];
    const isFree = ([l, t, r, b]) => l > 0 && t > 0 && r < width && b < height && !taken.some((own) => l < own[2] && r > own[0] && t < own[3] && b > own[1]);
    return wanted.flatMap((node) => {
      const letters = [...scene.names[node]];
      const text = letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : scene.names[node];
      const label = { text, size: 0.92 * em, weight: roles.has(node) ? 600 : 400, fill: palette[roles.get(node) ?? "muted"], halo: palette.paper };
      const [[x, y], gap] = [at(scene, frame, node), clearance(node) + 0.2 * em];
      const [across, down] = [sandpile.mapPens.widthOf(label) / 2, 0.55 * em];
      const sides = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]];
      const place = sides.map(([dx, dy]) => around([x + dx * (gap + across), y + dy * (gap + down)], across, down)).find(isFree);
      if (!place) return [];
      taken.push(place);
      return [{ ...label, x: place[0], y: place[1] + down }];
    });
  }

  // The node with its links, or the link, that is pointed at or chosen.
  function highlight(scene, frame, nodes) {
    const { em, radius, palette } = frame;
    if (!nodes.length) return [];
    const others = nodes.length === 1 ? sandpile.mapScene.neighbours(scene, nodes[0]).slice(0, 300) : nodes.slice(1);
    const lines = others.flatMap((other) => [...at(scene, frame, nodes[0]), ...at(scene, frame, other)]);
    const dots = nodes.flatMap((node) => at(scene, frame, node));
    return [
      { lines, stroke: palette.ink, width: em * (nodes.length === 1 ? 0.1 : 0.22), opacity: 0.7 },
      { dots, radius: 1.35 * radius + 0.2 * em, stroke: palette.ink, width: 0.15 * em },
    ];
  }

  // The legend's entries, each with a picture 2 em wide and 1.5 em high whose corner is at `x`, `y`.
  function keys(scene, frame) {
    const { em, isDark } = frame;
    const layers = scene.layers.filter(({ label }) => label !== undefined);
    const dot = ({ label, colours }) => ({ label, picture: (x, y) => [{ dots: [x + 1.3 * em, y + 0.75 * em], radius: 0.38 * em, fill: colours[Number(isDark)] }] });
    const mark = (own) => ({
      label: own.label,
      picture: (x, y) => marked(own, (own.links.length ? [0.35, 1.65] : [1.3]).map((along) => [x + along * em, y + 0.75 * em]), 0.45 * em, frame),
    });
    const last = scene.layers[0].label === "Others" ? 1 : 0;
    return [...[...layers.slice(last), ...layers.slice(0, last)].map(dot), ...scene.marks.map(mark)];
  }

  return { highlight, keys, network, overlay };
})();
