// Moves a plot's curves, markers and notes during a drag, on the axes that Plotly last drew.
//
// Plotly.react takes ten frames. This hides what Plotly drew and puts plain SVG in its place, until
// `clear` takes it all back. What it cannot move, such as a map, it greys.
window.sandpile = window.sandpile ?? {};
sandpile.sketch = (() => {
  "use strict";

  const MOST_POINTS = 300;
  const FAR = 1e5; // Browsers drop a path that reaches much further, in pixels.
  const DASHES = { solid: "", dot: "3,3", dash: "9,9" };
  const ENTITIES = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&#37;": "%" };
  // Each marker as a regular polygon: its corners, first angle in turns, radius and inner radius.
  const SYMBOLS = {
    circle: [24, 0, 1],
    square: [4, 1 / 8, 1.41],
    diamond: [4, 0, 1.3],
    hexagon: [6, 0, 1],
    star: [10, 0, 1.4, 0.53],
    "triangle-up": [3, 0, 1.15],
    "x-thin": [8, 1 / 8, 1.41, 0],
  };
  const sketches = new Map(); // For each sketched plot, its layer and how to undo its other changes.

  function make(tag, attributes, ...children) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }

  function clear(plot) {
    const sketch = sketches.get(plot);
    sketches.delete(plot);
    sketch?.layer.remove();
    sketch?.undos.forEach((undo) => undo());
  }

  function sketchOf(plot) {
    if (!sketches.has(plot)) {
      const layer = make("g", { class: "sketch", "pointer-events": "none" });
      plot.querySelector(".cartesianlayer").append(layer);
      sketches.set(plot, { layer, undos: new Map() });
    }
    return sketches.get(plot);
  }

  function show(plot, { data, layout }) {
    const canMove = ({ type, mode, x }) => type === "scatter" && (mode === "lines" || x.length <= MOST_POINTS);
    if (!data.every(canMove)) return grey(plot);
    const [full, { layer, undos }, still] = [plot._fullLayout, sketchOf(plot), layout.meta?.still];
    const [clipped, free] = [[], []];
    mark(plot, still ? "traces" : "all", undos);
    for (const uid of still ?? []) mark(plot.querySelector(`.trace${uid}`), "still", undos);
    if (!still) {
      for (const own of layout.shapes ?? []) clipped.push(shape(full, own));
      for (const own of layout.annotations ?? []) free.push(note(full, own));
    }
    for (const trace of data.filter(({ uid }) => !still?.includes(uid))) {
      const drawn = plot._fullData.find(({ uid }) => uid === trace.uid) ?? trace;
      const axes = ["x", "y"].map((letter) => axisOf(full, drawn[`${letter}axis`] ?? letter));
      if ((drawn.visible ?? true) !== true || !axes.every(Boolean)) continue;
      if (trace.mode.includes("lines")) clipped.push(within(axes, line(axes, trace)));
      if (trace.mode !== "lines") free.push(...points(axes, trace));
    }
    patch(layer, [...clipped, ...free].filter(Boolean));
    updateLegend(plot, data, still ?? [], undos);
  }

  // Changes only what differs, since the browser lays out and paints all that is replaced.
  function patch(parent, wanted) {
    wanted.forEach((node, i) => {
      const own = parent.childNodes[i];
      if (!own) return parent.append(node);
      if (own.isEqualNode(node)) return;
      if (own.nodeName !== node.nodeName || own.attributes?.length !== node.attributes?.length || !node.attributes) return own.replaceWith(node);
      if ([...node.attributes].some(({ name }) => !own.hasAttribute(name))) return own.replaceWith(node);
      for (const { name, value } of node.attributes) if (own.getAttribute(name) !== value) own.setAttribute(name, value);
      patch(own, [...node.childNodes]);
    });
    while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
  }

  function grey(plot) {
    const { layer, undos } = sketchOf(plot);
    layer.replaceChildren();
    mark(plot, "grey", undos);
  }

  // Plotly rewrites classes, so this is an attribute.
  function mark(element, state, undos) {
    if (!element || element.dataset.sketch === state) return;
    element.dataset.sketch = state;
    undos.set(element, () => delete element.dataset.sketch);
  }

  // A name that holds a number follows it, and one whose trace is gone fades.
  function updateLegend(plot, data, still, undos) {
    const words = (name = "") => name.replace(/[\d.,]+/g, "");
    plot.querySelectorAll(".legend .traces").forEach((entry) => {
      const [{ uid, name, index }, text] = [entry.__data__[0].trace, entry.querySelector(".legendtext")];
      const isKept = still.includes(uid) || data.some((trace) => trace.name === name);
      const now = isKept ? name : data[index]?.name;
      mark(entry, words(now) === words(name) ? "" : "grey", undos);
      if (words(now) !== words(name) || (isKept && !undos.has(text))) return;
      const before = [...text.childNodes];
      if (!undos.has(text)) undos.set(text, () => text.replaceChildren(...before));
      text.replaceChildren(...spans(now));
    });
  }

  const axisOf = (full, reference = "") => full[reference.replace(/^([xy])(\d*).*/, "$1axis$2")];
  const bounded = (pixel) => Math.round(10 * Math.min(FAR, Math.max(-FAR, pixel))) / 10;
  const isPlaced = (axis, value) => value !== null && (axis.type !== "log" || value > 0);
  const pixel = (axis, value) => bounded(axis._offset + axis.c2p(value));
  const isInside = (axis, at) => at >= axis._offset - 1 && at <= axis._offset + axis._length + 1;

  // A note on a logarithmic axis is placed by its logarithm, and a shape by its value.
  function placed(full, reference, value, convert) {
    const axis = axisOf(full, reference);
    if (!reference.endsWith("domain")) return bounded(axis._offset + axis[convert](value));
    return axis._offset + axis._length * (reference[0] === "x" ? value : 1 - value);
  }

  function within([x, y], element) {
    const box = { x: x._offset, y: y._offset, width: x._length, height: y._length };
    return make("svg", { ...box, viewBox: Object.values(box).join(" ") }, element);
  }

  const stroke = ({ color = "none", width = 2, dash = "solid" } = {}) => ({
    stroke: color,
    "stroke-width": width,
    "stroke-dasharray": DASHES[dash] ?? dash,
  });

  function line([xAxis, yAxis], { uid, x, y, line }) {
    let [d, command] = ["", "M"];
    x.forEach((_, i) => {
      const isGap = !isPlaced(xAxis, x[i]) || !isPlaced(yAxis, y[i]);
      if (!isGap) d += `${command}${pixel(xAxis, x[i])},${pixel(yAxis, y[i])}`;
      command = isGap ? "M" : "L";
    });
    return make("path", { d, fill: "none", "data-uid": uid, ...stroke(line) });
  }

  function points([xAxis, yAxis], trace) {
    return trace.x.flatMap((_, i) => {
      if (!isPlaced(xAxis, trace.x[i]) || !isPlaced(yAxis, trace.y[i])) return [];
      const [x, y] = [pixel(xAxis, trace.x[i]), pixel(yAxis, trace.y[i])];
      if (!isInside(xAxis, x) || !isInside(yAxis, y)) return trace.x.length === 1 && trace.marker ? [pointer([xAxis, yAxis], x, y, trace)] : [];
      const parts = [];
      if (trace.error_x) parts.push(within([xAxis, yAxis], errorBar(xAxis, trace.error_x, trace.x, i, (at) => [at, y])));
      if (trace.error_y) parts.push(within([xAxis, yAxis], errorBar(yAxis, trace.error_y, trace.y, i, (at) => [x, at])));
      if (trace.mode.includes("markers")) parts.push(marker(x, y, trace, i));
      if (trace.mode.includes("text")) {
        const [down, along] = trace.textposition.split(" ");
        const anchors = [{ right: "left", left: "right" }[along], { bottom: "top", top: "bottom" }[down]];
        parts.push(text(trace.text[i], x, y + 3 * (down === "bottom"), trace.textfont, ...anchors));
      }
      return parts;
    });
  }

  // A lone marker that has left the held axes is pointed to from their edge.
  function pointer(axes, x, y, { marker }) {
    const [left, top] = [x, y].map((at, i) => Math.min(Math.max(at, axes[i]._offset), axes[i]._offset + axes[i]._length));
    const transform = `translate(${left},${top}) rotate(${(Math.atan2(y - top, x - left) * 180) / Math.PI})`;
    return make("path", { d: "M-9,-5L0,0L-9,5", fill: "none", transform, ...stroke({ color: marker.color }) });
  }

  function errorBar(axis, { array, arrayminus = array, color, thickness }, values, i, point) {
    const ends = [values[i] + array[i], values[i] - arrayminus[i]].map((end) => point(pixel(axis, end) || 0));
    return make("path", { d: `M${ends.join("L")}`, ...stroke({ color, width: thickness }) });
  }

  function marker(x, y, { uid, marker }, i) {
    const own = (value) => (Array.isArray(value) ? value[i] : value);
    const [symbol, color] = [own(marker.symbol) ?? "circle", own(marker.color)];
    const [corners, first, outer, inner = outer] = SYMBOLS[symbol.replace("-open", "")] ?? SYMBOLS.circle;
    const outline = Array.from({ length: corners }, (_, corner) => {
      const [angle, radius] = [2 * Math.PI * (first + corner / corners), ((corner % 2 ? inner : outer) * own(marker.size)) / 2];
      return [bounded(radius * Math.sin(angle)), bounded(-radius * Math.cos(angle))];
    });
    const isOpen = symbol.endsWith("open");
    const ring = stroke({ color: isOpen ? color : marker.line?.color, width: marker.line?.width ?? 1 });
    const attributes = { d: `M${outline.join("L")}Z`, transform: `translate(${x},${y})`, "data-uid": uid };
    return make("path", { ...attributes, fill: isOpen ? "none" : color, ...ring });
  }

  function shape(full, { type, xref = "x", yref = "y", fillcolor = "none", line, path, x0, x1, y0, y1 }) {
    const axes = [axisOf(full, xref), axisOf(full, yref)];
    if (!axes.every(Boolean)) return null;
    const at = (x, y) => `${placed(full, xref, x, "c2p")},${placed(full, yref, y, "c2p")}`;
    const corners = type === "rect" ? [at(x0, y0), at(x1, y0), at(x1, y1), at(x0, y1)] : [at(x0, y0), at(x1, y1)];
    const d = path?.replace(/(-?[\d.]+),(-?[\d.]+)/g, (_, x, y) => at(+x, +y)) ?? `M${corners.join("L")}`;
    return within(axes, make("path", { d, fill: fillcolor, ...stroke(line) }));
  }

  function note(full, { xref = "x", yref = "y", xshift = 0, yshift = 0, ...own }) {
    const axes = [axisOf(full, xref), axisOf(full, yref)];
    if (!axes.every(Boolean)) return null;
    const [x, y] = [placed(full, xref, own.x, "r2p"), placed(full, yref, own.y, "r2p")];
    if (!isInside(axes[0], x) || !isInside(axes[1], y)) return null;
    const words = text(own.text, x + xshift, y - yshift, own.font, own.xanchor, own.yanchor);
    if (own.bgcolor) words.setAttribute("style", `paint-order: stroke; stroke: ${own.bgcolor}; stroke-width: 4px`);
    return words;
  }

  function text(markup, x, y, { size, color }, xanchor, yanchor) {
    const [lines, leading, padding] = [markup.split("<br>"), 1.3 * size, 2];
    const height = leading * (lines.length - 1) + 1.2 * size;
    const top = { top: y + padding, bottom: y - padding - height }[yanchor] ?? y - height / 2;
    const left = x + ({ left: padding, right: -padding }[xanchor] ?? 0);
    const rows = lines.map((row, i) => make("tspan", { x: left, y: top + 0.95 * size + i * leading }, ...spans(row)));
    const anchor = { left: "start", right: "end" }[xanchor] ?? "middle";
    return make("text", { fill: color, "font-size": size, "text-anchor": anchor }, ...rows);
  }

  // Plotly's markup for bold, raised and lowered text. All else stays text.
  function spans(markup) {
    const parts = markup.split(/<(b|sub|sup)>(.*?)<\/\1>/);
    const plain = (part) => part.replace(/&(lt|gt|amp|#37);/g, (entity) => ENTITIES[entity]);
    const styles = { b: "font-weight:bold", sub: "font-size:70%;baseline-shift:sub", sup: "font-size:70%;baseline-shift:super" };
    return parts.flatMap((part, i) => [plain(part), [], make("tspan", { style: styles[parts[i - 1]] }, plain(part))][i % 3]);
  }

  const pens = { axisOf, line, marker, note, points, shape, stroke, text, within }; // For standalone/chart.js.
  return { clear, grey, make, show, ...pens };
})();
