// Fetches the steps of a drag ahead of the slider, and shows each as the slider reaches it.
// callbacks/protocol/steps.py is the other half.
window.sandpile = window.sandpile ?? {};
sandpile.drag = (() => {
  "use strict";

  const FRAME = 25; // Milliseconds. A fast drag skips the stops that no frame would show.
  const PAUSE = 120; // A slider that has not moved for so long has no speed.
  const AHEAD = 16; // Steps to have in hand. More are fetched when half are left.
  const BEHIND = 2;

  let drag = null;
  let roundTrip = 60;

  // Whether the move is one that steps will show. The first of a drag is an ordinary edit.
  function moved(name, stops, stop) {
    const now = performance.now();
    if (drag?.name !== name) {
      drag = { name, stops, stop, heading: 0, speed: 0, time: now, steps: new Map(), shown: stop };
      return false;
    }
    const speed = Math.abs(stop - drag.stop) / Math.max(now - drag.time, FRAME / 2);
    Object.assign(drag, { heading: Math.sign(stop - drag.stop) || drag.heading, stop, time: now });
    drag.speed = drag.speed ? (2 * drag.speed + speed) / 3 : Math.min(speed, 0.1);
    show();
    return true;
  }

  // The slider's name and the values to fetch, or null if there are enough. They start where the
  // slider will be when they arrive.
  function wanted() {
    if (!drag?.heading) return null;
    const { name, stops, stop, heading, steps } = drag;
    const speed = performance.now() - drag.time < PAUSE ? drag.speed : 0;
    const [stride, lead] = [Math.max(1, speed * FRAME), speed * roundTrip];
    const isCovered = (at) => [...steps.keys()].some((own) => Math.abs(own - at) <= stride / 2);
    const missing = (from, to) => {
      const along = Array.from({ length: to - from }, (_, i) => Math.round(stop + heading * (lead + stride * (from + i))));
      return along.map((at) => Math.min(Math.max(at, 0), stops.length - 1)).filter((at) => !isCovered(at));
    };
    if (!missing(0, AHEAD / 2).length) return null;
    drag.asked = performance.now();
    return [name, [...new Set([...missing(0, AHEAD), ...(speed ? [] : missing(-BEHIND, 0))])].map((at) => stops[at])];
  }

  function received(name, steps) {
    if (drag?.name !== name || !drag.asked) return;
    roundTrip = (roundTrip + Math.min(performance.now() - drag.asked, 500)) / 2;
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
  return { PAUSE, end, isBehind, isShowingStep, isStepping, moved, received, wanted };
})();
