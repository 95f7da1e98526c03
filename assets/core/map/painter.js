// Keeps a map's canvas up to date without holding up a gesture.
//
// A large network takes many frames to paint. So while the view moves, its last bitmap is moved instead,
// over one of the whole map. At rest a new one is painted out of sight, a slice a frame.
window.sandpile = window.sandpile ?? {};
sandpile.mapPainter = (canvas) => {
  "use strict";

  const { blank, paint } = sandpile.mapPens;
  const MOST_AT_ONCE = 2000; // Nodes and links that can be painted afresh on every frame.
  const REST = 120; // Milliseconds, as is the next.
  const SLICE = 10;
  let wanted; // The scene, its frames as zoomed and whole, and a function for the shapes above it.
  let whole, latest, unfinished; // Bitmaps, each with the layers and frame that it shows.
  let [isDue, isAsked, movedAt] = [false, false, 0];

  const shows = (bitmap, frame) =>
    bitmap?.layers === wanted.scene.layers && ["left", "top", "scale", "width", "height", "ratio", "em", "isDark"].every((key) => bitmap.frame[key] === frame[key]);
  const isSmall = () => wanted.scene.x.length + wanted.scene.links.length / 2 <= MOST_AT_ONCE;
  const missing = () => (isSmall() ? null : shows(latest, wanted.frame) ? (shows(whole, wanted.whole) ? null : wanted.whole) : wanted.frame);

  function show(next) {
    if (wanted?.scene.drawing !== next.scene.drawing || wanted.frame.isDark !== next.frame.isDark) whole = latest = undefined;
    if (["left", "top", "scale"].some((key) => latest && wanted.frame[key] !== next.frame[key])) movedAt = performance.now();
    [wanted, isDue] = [next, true];
    if (shows(whole, next.frame)) latest = whole;
    // Resizing would stretch the old picture until the next frame.
    if (canvas.width !== Math.round(next.frame.width * next.frame.ratio) || canvas.height !== Math.round(next.frame.height * next.frame.ratio)) compose();
    ask();
  }

  function ask() {
    if (!isAsked) requestAnimationFrame(tick);
    isAsked = true;
  }

  function tick() {
    isAsked = false;
    if (missing() && performance.now() - movedAt > REST) paintSlice(missing());
    if (isDue) compose();
    if (missing()) ask();
  }

  function paintSlice(frame) {
    const { scene } = wanted;
    const deadline = performance.now() + SLICE;
    if (!shows(unfinished, frame)) {
      const context = blank(frame, undefined, { willReadFrequently: true });
      unfinished = { context, frame, layers: scene.layers, shapes: sandpile.mapShapes.network(scene, frame) };
    }
    for (let next = unfinished.shapes.next(); !next.done; next = unfinished.shapes.next()) {
      paint(unfinished.context, next.value);
      unfinished.context.getImageData(0, 0, 1, 1); // Otherwise the browser saves up all the work for one frame.
      if (performance.now() > deadline) return;
    }
    if (shows(unfinished, wanted.whole)) whole = unfinished;
    if (shows(unfinished, wanted.frame)) latest = unfinished;
    [unfinished, isDue] = [undefined, true];
  }

  function compose() {
    const { scene, frame, above } = wanted;
    const context = blank(frame, canvas);
    for (const bitmap of isSmall() ? [] : new Set([shows(latest, frame) ? latest : whole, latest].filter(Boolean))) {
      const [from, grown] = [bitmap.frame, frame.scale / bitmap.frame.scale];
      context.drawImage(bitmap.context.canvas, frame.left - grown * from.left, frame.top - grown * from.top, grown * from.width, grown * from.height);
    }
    for (const shape of [...(isSmall() ? sandpile.mapShapes.network(scene, frame) : []), ...above()]) paint(context, shape);
    isDue = false;
  }

  return { show, isSharp: () => Boolean(wanted) && !isAsked };
};
