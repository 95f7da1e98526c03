// Reads the mouse, wheel and fingers on a map's canvas. Points are in pixels from its corner.
//
// `move(from, to, factor)` asks for what is at one point to be shown at another, that many times larger.
"use strict";

window.sandpile = window.sandpile ?? {};
sandpile.mapGestures = (canvas, { isZoomed, move, reset, tap, hover }) => {
  const SLACK = { mouse: 4, touch: 12 }; // Pixels by which a pointer may miss, or stray in a click.
  const pressed = new Map();
  let start;
  let hasMoved = false;

  const slackOf = ({ pointerType }) => SLACK[pointerType] ?? SLACK.mouse;
  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const pointOf = ({ clientX, clientY }) => {
    const { left, top } = canvas.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };

  function grip() {
    const [a, b = a] = pressed.values();
    return { centre: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], spread: distance(a, b) || 1 };
  }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pointOf(event));
    [start, hasMoved] = [{ point: pointOf(event), slack: slackOf(event) }, pressed.size > 1];
  });
  canvas.addEventListener("pointermove", (event) => {
    const point = pointOf(event);
    if (!pressed.has(event.pointerId)) return hover(point, slackOf(event));
    hasMoved ||= distance(point, start.point) > start.slack;
    if (!hasMoved) return;
    const before = grip();
    pressed.set(event.pointerId, point);
    const after = grip();
    move(before.centre, after.centre, after.spread / before.spread);
  });
  for (const type of ["pointerup", "pointercancel"]) canvas.addEventListener(type, ({ pointerId }) => pressed.delete(pointerId));
  // Not on `pointerup`, or a finger's click would land on the menu that had just opened under it.
  canvas.addEventListener("click", () => start && !hasMoved && tap(start.point, start.slack));
  canvas.addEventListener("pointerleave", ({ pointerType }) => pointerType === "touch" || hover(null));
  canvas.addEventListener("dblclick", reset);
  // One finger scrolls the page past an unzoomed map (see map.css), but two are the map's.
  canvas.addEventListener("touchmove", (event) => event.touches.length > 1 && event.cancelable && event.preventDefault(), { passive: false });
  canvas.addEventListener(
    "wheel",
    (event) => {
      if (event.deltaY >= 0 && !isZoomed() && !event.ctrlKey) return; // There is no further out, so the page scrolls.
      event.preventDefault();
      // A pinch on a trackpad arrives as small turns with Ctrl held.
      const turn = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 5 : 1);
      move(pointOf(event), pointOf(event), Math.exp(-0.0025 * Math.min(200, Math.max(-200, turn))));
    },
    { passive: false },
  );
};
