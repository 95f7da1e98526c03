// Fetches the steps of a drag ahead of the slider, and shows each as the slider reaches it.
// callbacks/protocol/steps.py is the other half.
window.sandpile = window.sandpile ?? {};
sandpile.drag = (() => {
  "use strict";

  const AHEAD = 16; // Stops to have in hand. More are fetched when half are left.
  const BEHIND = 2;

  let drag = null;

  // Whether the move is one that steps will show. The first of a drag is an ordinary edit.
  function moved(name, stops, stop) {
    if (drag?.name !== name) {
      drag = { name, stops, stop, heading: 0, steps: new Map(), shown: stop };
      return false;
    }
    drag.heading = Math.sign(stop - drag.stop) || drag.heading;
    drag.stop = stop;
    show();
    return true;
  }

  // The slider's name and the values to fetch, nearest first, or null if there are enough.
  function wanted() {
    if (!drag?.heading) return null;
    const { name, stops, stop, heading, steps } = drag;
    const missing = (from, to) =>
      Array.from({ length: to - from }, (_, i) => stop + heading * (from + i)).filter((at) => at in stops && !steps.has(at));
    if (!missing(0, AHEAD / 2).length) return null;
    return [name, [...missing(0, AHEAD), ...missing(-BEHIND, 0)].map((at) => stops[at])];
  }

  function received(name, steps) {
    if (drag?.name !== name) return;
    for (const [value, step] of steps) drag.steps.set(drag.stops.indexOf(value), step);
    show();
  }

  // While its own step is on the way, the nearest stands in. Each shows its own value in the box.
  function show() {
    const { stop, steps } = drag;
    const nearest = [...steps.keys()].reduce((a, b) => (Math.abs(b - stop) < Math.abs(a - stop) ? b : a), drag.shown);
    if (nearest === drag.shown) return;
    drag.shown = nearest;
    const step = JSON.parse(steps.get(nearest));
    sandpile.controls.preview(step.controls, drag.name);
    sandpile.draw.preview(step);
  }

  // The edit that the drag has come to, unless the server has had it.
  function end() {
    const ended = drag;
    drag = null;
    return ended?.heading ? [ended.name, ended.stops[ended.stop]] : null;
  }

  const isStepping = () => Boolean(drag?.heading);
  const isBehind = () => isStepping() && drag.shown !== drag.stop;
  const isShowingStep = () => Boolean(drag?.steps.has(drag.shown));
  return { end, isBehind, isShowingStep, isStepping, moved, received, wanted };
})();
