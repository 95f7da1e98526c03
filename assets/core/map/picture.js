// A map with its legend as a picture, to save or to put in a report.
window.sandpile = window.sandpile ?? {};
sandpile.mapPicture = (() => {
  "use strict";

  const { asElement, blank, element, paint, svg, widthOf } = sandpile.mapPens;
  const EM = 12;
  const ROW = 1.7 * EM;
  const MOST_VECTORS = 20_000; // An SVG of more nodes and links holds them as a bitmap, under its marks and words.

  // The legend in rows from `top` down, then the subject and `settings`, and the height that they take.
  function footer(scene, frame, top, settings) {
    const words = (text, fill = frame.palette.ink, size = EM) => ({ text, size, fill });
    const shapes = [];
    let [x, y] = [EM, top];
    const place = (width) => {
      if (x > EM && x + width > frame.width - EM) [x, y] = [EM, y + ROW];
      x += width + EM;
      return x - width - EM;
    };
    const scale = sandpile.mapScene.scaleOf(scene, frame.isDark);
    if (scale) {
      const [before, after] = [words(`${scale.title}: ${scale.low}`), words(scale.high)];
      const start = place(widthOf(before) + 7 * EM + widthOf(after));
      const [bar, middle] = [start + widthOf(before) + 0.5 * EM, y + 0.75 * EM];
      const steps = scale.shades.map((fill, i, { length }) => ({ fill, path: `M${bar + (6 * EM * i) / length} ${middle - 4}H${bar + 6 * EM}v8H${bar + (6 * EM * i) / length}z` }));
      shapes.push({ ...before, x: start, y: middle }, ...steps, { ...after, x: bar + 6.5 * EM, y: middle });
    }
    for (const { label, picture } of sandpile.mapShapes.keys(scene, frame)) {
      const start = place(2.3 * EM + widthOf(words(label)));
      shapes.push(...picture(start, y), { ...words(label), x: start + 2.3 * EM, y: y + 0.75 * EM });
    }
    if (shapes.length) y += ROW;
    const lines = [scene.about, ...settings].filter(Boolean);
    shapes.push(...lines.map((line, i) => ({ ...words(line, frame.palette.muted, 11), x: EM, y: y + 0.75 * EM + i * ROW })));
    return [shapes, y + lines.length * ROW - top];
  }

  function bitmap(frame, shapes) {
    const context = blank(frame);
    for (const shape of shapes) paint(context, shape);
    return context.canvas.toDataURL();
  }

  // The picture's address.
  function of(scene, { format, width, height: mapHeight, isDark, view, settings = [] }) {
    const height = mapHeight + settings.length * ROW;
    const box = { width, height, isDark, em: EM, ratio: 3 };
    const page = sandpile.mapFrame.of(scene, box);
    const top = height - footer(scene, page, 0, settings)[1];
    const frame = sandpile.mapFrame.of(scene, { ...box, height: top }, view);
    const network = [...sandpile.mapShapes.network(scene, frame)];
    const paper = (from) => ({ path: `M0 ${from}H${width}V${height}H0z`, fill: frame.palette.paper });
    const above = [...sandpile.mapShapes.overlay(scene, frame), paper(top), ...footer(scene, page, top, settings)[0]];
    if (format === "png") return bitmap(page, [...network, ...above]);
    const isLarge = scene.x.length + scene.links.length / 2 > MOST_VECTORS;
    const below = isLarge ? [element("image", { width, height: top, href: bitmap(frame, network) })] : [paper(0), ...network].map(asElement);
    const picture = svg(width, height, [...below, ...above.map(asElement)]);
    picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
    return `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(picture))}`;
  }

  return { of };
})();
