// Draws shapes on a canvas or as SVG, so that the screen, a saved picture and a report agree.
//
// A shape has one of `lines` (four numbers each), `dots` (two each, with a `radius`), `path` (as in SVG)
// and `text` (starting at `x`, and centred on `y`).
window.sandpile = window.sandpile ?? {};
sandpile.mapPens = (() => {
  "use strict";

  const FONT = 'Inter, -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif';
  const BASELINE = 0.35; // Below the middle of a line of text, in em.
  const ruler = document.createElement("canvas").getContext("2d");
  const fontOf = ({ weight = 400, size }) => `${weight} ${size}px ${FONT}`;

  function widthOf(shape) {
    ruler.font = fontOf(shape);
    return ruler.measureText(shape.text).width;
  }

  // A canvas's context, cleared to the colour of the paper. Its unit is a CSS pixel.
  function blank({ width, height, ratio, palette }, canvas = document.createElement("canvas"), options = {}) {
    const size = { width: Math.round(width * ratio), height: Math.round(height * ratio) };
    if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
    const context = canvas.getContext("2d", options);
    context.setTransform(size.width / width, 0, 0, size.height / height, 0, 0);
    Object.assign(context, { globalAlpha: 1, fillStyle: palette.paper }).fillRect(0, 0, width, height);
    return context;
  }

  function paint(context, shape) {
    const { lines, dots, path, text, fill, stroke, width = 1, opacity = 1 } = shape;
    Object.assign(context, { fillStyle: fill, strokeStyle: stroke, lineWidth: width, globalAlpha: opacity, lineJoin: "round" });
    context.setLineDash(shape.dash ?? []);
    const finish = (...outline) => {
      if (fill) context.fill(...outline);
      if (stroke) context.stroke(...outline);
    };
    if (path) finish(new Path2D(path));
    // One by one, since a path of many scattered parts is far slower.
    for (let i = 0; i < lines?.length; i += 4) {
      context.beginPath();
      context.moveTo(lines[i], lines[i + 1]);
      context.lineTo(lines[i + 2], lines[i + 3]);
      context.stroke();
    }
    for (let i = 0; i < dots?.length; i += 2) {
      context.beginPath();
      context.arc(dots[i], dots[i + 1], shape.radius, 0, 2 * Math.PI);
      finish();
    }
    if (!text) return;
    Object.assign(context, { font: fontOf(shape), strokeStyle: shape.halo, lineWidth: 0.3 * shape.size });
    if (shape.halo) context.strokeText(text, shape.x, shape.y + BASELINE * shape.size);
    context.fillText(text, shape.x, shape.y + BASELINE * shape.size);
  }

  function element(tag, attributes, children = []) {
    const own = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) {
      if (value || value === 0) own.setAttribute(name, typeof value === "number" ? Number(value.toFixed(2)) : value);
    }
    for (const child of children) own.append(child);
    return own;
  }

  function asElement(shape) {
    const { lines, dots, path, text, x, y, size, fill = "none", stroke, width, opacity, dash } = shape;
    if (text !== undefined) {
      const halo = { stroke: shape.halo, "stroke-width": 0.3 * size, "paint-order": "stroke" };
      const font = { "font-size": size, "font-weight": shape.weight };
      // XML has no way to write a control character.
      return element("text", { x, y: y + BASELINE * size, fill, ...font, ...halo }, [text.replace(/\p{Cc}/gu, " ")]);
    }
    const parts = path ? [element("path", { d: path })] : [];
    for (let i = 0; i < lines?.length; i += 4) parts.push(element("line", { x1: lines[i], y1: lines[i + 1], x2: lines[i + 2], y2: lines[i + 3] }));
    for (let i = 0; i < dots?.length; i += 2) parts.push(element("circle", { cx: dots[i], cy: dots[i + 1], r: shape.radius }));
    return element("g", { fill, stroke, "stroke-width": width, "stroke-opacity": opacity, "stroke-dasharray": dash?.join(" ") }, parts);
  }

  const svg = (width, height, parts) => element("svg", { width, height, "font-family": FONT, "stroke-linejoin": "round" }, parts);

  return { asElement, blank, element, paint, svg, widthOf };
})();
