// The browser's half of callbacks/protocol/: when to send the edits of state.js, and when to draw.
//
// Left alone, Dash would send a request for every slider step and throw away superseded replies, so
// a drag would never repaint. Here edits queue up instead, and one request is in flight at a time.
(() => {
  "use strict";

  const REST_AFTER = 180; // For a slider that is moved by keys. A held one rests when it is let go.
  const FIRST_POINTS_WAIT = 600;
  const FRAME = 30;
  const FIRST_RETRY = 250;
  const LONGEST_RETRY = 5000;
  const HEARTBEAT = 3000;
  const CROWD_NOTICE = 4000; // It outlasts the reply that brought it, so that it does not flicker.
  const visitor = crypto.getRandomValues(new Uint32Array(4)).join("-");

  const slider = { isResting: true, isHeld: false, restedAt: -Infinity, isAwaited: false }; // The server may await its rest.
  const sending = { isDue: false, failures: 0 }; // `isDue` asks for another request as soon as this one lands.
  const timers = new Map();
  let boot; // What the page was opened with.
  let look; // The viewport, as last measured.
  let wasStarting = false;

  const flags = () => document.getElementById("page").dataset;

  function cancel(timer) {
    clearTimeout(timers.get(timer));
    timers.delete(timer);
  }

  function schedule(timer, action, delay) {
    cancel(timer);
    timers.set(timer, setTimeout(action, delay));
  }

  function start(given) {
    boot = given;
    sandpile.state.open(boot.state, [...(boot.edits ?? [])]);
    const stored = boot.restore && sandpile.kept("localStorage", boot.page);
    if (stored) sandpile.state.queue(["restore", stored], { isFirst: true });
    const system = sandpile.lastSystem();
    if (system) sandpile.state.queue(["system", system]);
    sandpile.controls.start(boot.controls);
    document.dispatchEvent(new Event("sandpile:start"));
    setTimeout(() => {
      const whole = boot.remarks.length && sandpile.wholeQuery();
      whole ? sandpile.state.queue(["restore", whole], { isFirst: true }) : sandpile.remarks.show(boot.remarks);
      send();
    });
    return dash_clientside.no_update;
  }

  function edit(name, value, { isLarge = false } = {}) {
    sandpile.state.markEdited();
    endDrag();
    // No setting needs more, and the server would refuse the whole request.
    sandpile.state.queue([name, typeof value === "string" && !isLarge ? value.slice(0, 2000) : value], { isLarge });
    send();
  }

  function slide(name, stops, stop) {
    slider.isResting = false;
    sandpile.state.markEdited();
    slider.isHeld ? cancel("rest") : schedule("rest", rest, REST_AFTER);
    if (slider.isHeld && sandpile.state.isStepped(name) && sandpile.drag.moved(name, stops, stop)) {
      const fetchSteps = () => sandpile.state.inFlight() || sending.failures || send();
      fetchSteps();
      schedule("rest", fetchSteps, sandpile.drag.PAUSE + 10); // For the very stop that it pauses on.
      return showBusy();
    }
    sandpile.state.queue([name, stops[stop]], { replaces: true });
    send();
  }

  function endDrag() {
    const last = sandpile.drag.end();
    if (last) sandpile.state.queue(last);
    slider.isResting = true;
    cancel("rest");
  }

  function rest() {
    if (slider.isResting) return;
    slider.restedAt = performance.now();
    endDrag();
    const [hasQueued, flight] = [sandpile.state.hasQueued(), sandpile.state.inFlight()];
    if (hasQueued || (slider.isAwaited && !flight)) send();
    if (!hasQueued && !flight?.edits.length) settle();
  }

  function send() {
    sending.isDue = Boolean(sandpile.state.inFlight());
    if (sending.isDue || !boot) return;
    cancel("poll");
    // The state lags behind a drag's steps, so until it ends nothing else is asked for.
    const isStepping = sandpile.drag.isStepping() && !sandpile.state.hasQueued();
    const ahead = isStepping ? sandpile.drag.wanted() : null;
    if (isStepping && !ahead) return;
    if (slider.isResting || !look) look = measured();
    const request = sandpile.state.takeOff({ visitor, ahead, resting: slider.isResting, ...look });
    sending.isDue = sandpile.state.hasQueued();
    if (!ahead) flags().busy = "true";
    const delayed = (reason) => (flags().server = reason);
    sandpile.connection.ask(boot.page, request, delayed).then(({ reply, status }) => (reply ? received(reply) : failed(status)));
  }

  // Measuring forces a layout, which a drag cannot afford.
  function measured() {
    const root = document.documentElement;
    const rem = parseFloat(getComputedStyle(root).fontSize);
    const dark = root.dataset.mantineColorScheme === "dark";
    return { dark, font: Math.round(0.75 * rem), width: Math.ceil(innerWidth / rem), unseen: sandpile.draw.unseen() };
  }

  function retry(reason, delay, outcome) {
    flags().server = reason;
    sandpile.state.putBack(outcome);
    schedule("poll", send, delay);
  }

  function failed(status) {
    const isRefused = status === 413 && sandpile.state.inFlight().edits.length > 0;
    if (isRefused) sandpile.remarks.show(["That was too much to send, so nothing was changed."]);
    retry("away", Math.min(FIRST_RETRY * 2 ** sending.failures++, LONGEST_RETRY), { isRefused });
  }

  // An idle page would otherwise not notice that the server had gone.
  async function checkHealth() {
    const timer = timers.get("poll");
    const isThere = await sandpile.connection.isThere();
    if (timers.get("poll") !== timer) return; // A request has been sent meanwhile.
    if (isThere) return schedule("poll", checkHealth, HEARTBEAT);
    flags().server = "away";
    send();
  }

  function received(reply) {
    sending.failures = 0;
    document.getElementById("compiling").textContent = reply.compiling ?? "";
    if (!reply.ready) return retry("compiling", 50);
    const request = sandpile.state.land(reply);
    if (flags().server !== "ready") flags().server = "ready";
    if (reply.crowded) showCrowded();
    if (request.ahead) {
      sandpile.drag.received(request.ahead[0], reply.steps);
      if (reply.steps.length || sandpile.state.hasQueued()) send();
      return showBusy();
    }
    slider.isAwaited = reply.awaits_rest && !request.resting;
    show(reply, request);
    if (sending.isDue || (slider.isAwaited && slider.isResting) || sandpile.drag.isStepping()) send();
    else schedule("poll", reply.poll === null ? checkHealth : send, reply.poll ?? HEARTBEAT);
    settle(); // The server works on that request meanwhile.
  }

  function showCrowded() {
    if (!flags().crowded) flags().crowded = "true";
    schedule("crowd", () => delete flags().crowded, CROWD_NOTICE);
  }

  function show(reply, { edits, isReturn }) {
    // Only an edit is remembered, so that opening a link does not replace the work kept here.
    const isOwnWork = isReturn || edits.some(([name]) => name !== "restore");
    if (boot.remember && isOwnWork && reply.query) sandpile.kept("localStorage", boot.page, reply.query);
    sandpile.draw.update(reply);
    sandpile.export.update(reply);
    if (isReturn) {
      // The messages on the page were about the settings just left.
      reply.errors = { "*": "" };
      sandpile.remarks.clear();
    }
    if (edits.length && reply.query && reply.query !== sandpile.query) sandpile.remarks.expire();
    sandpile.controls.update(reply, isReturn ? Object.keys(reply.controls) : edits.map(([name]) => name));
    if (reply.script) document.dispatchEvent(new CustomEvent(`sandpile:${boot.page}`, { detail: reply.script }));
    sandpile.remarks.retract(reply.retracted);
    sandpile.remarks.show(reply.remarks);
  }

  function settle() {
    if (slider.isResting) {
      sandpile.controls.settle();
      sandpile.state.writeAddress();
    }
    // Plotly would take the processor from the burn-in, only to draw again for the first points.
    const isStarting = ["idle", "queued", "building", "burning"].includes(flags().run);
    // Those are sketched too, and get a frame to appear in.
    const patience = slider.restedAt + FIRST_POINTS_WAIT - performance.now();
    const wait = isStarting ? patience : wasStarting && patience > 0 ? FRAME : 0;
    wasStarting = isStarting;
    slider.isResting && wait > 0 ? schedule("draw", settle, wait) : cancel("draw");
    sandpile.draw.flush({ inFull: slider.isResting && wait <= 0 });
    showBusy();
  }

  function showBusy() {
    const isUnsettled = slider.isHeld ? sandpile.drag.isBehind() : !slider.isResting || !sandpile.draw.isSettled();
    const busy = String(sandpile.state.hasUnanswered() || isUnsettled);
    if (flags().busy !== busy) flags().busy = busy;
  }

  function letGo() {
    // A slider reports its last step on the next frame.
    requestAnimationFrame(() =>
      setTimeout(() => {
        slider.isHeld = false;
        rest();
      }),
    );
  }

  addEventListener("popstate", (event) => {
    if (!event.state) return; // Only the part after # has changed.
    event.stopImmediatePropagation(); // Dash's router knows nothing of these entries.
    // An entry made before the first reply has the settings that the page was opened with.
    const { values, meeting } = event.state.values || event.state.meeting ? event.state : boot.state;
    sandpile.state.returnTo({ values, meeting });
    send();
    showBusy();
  });
  document.addEventListener("sandpile:drawn", showBusy);
  document.addEventListener("pointerdown", ({ target }) => (slider.isHeld = Boolean(target.closest?.(".field-slider"))), true);
  for (const type of ["pointerup", "pointercancel", "blur"]) addEventListener(type, letGo);
  new MutationObserver(send).observe(document.documentElement, {
    attributeFilter: ["data-mantine-color-scheme", "data-presenting"],
  });
  for (const type of ["scroll", "toggle"]) {
    document.addEventListener(type, () => slider.isResting && !sending.failures && sandpile.draw.isWithheldInView() && send(), true);
  }
  addEventListener("resize", () => schedule("resize", send, 200));

  Object.assign(sandpile, { edit, slide, isResting: () => slider.isResting });
  window.dash_clientside = window.dash_clientside ?? {};
  dash_clientside.live = { start, chosen: sandpile.controls.chosen };
})();
