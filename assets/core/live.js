// The browser's half of callbacks/protocol/.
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
  const visitor = crypto.getRandomValues(new Uint32Array(4)).join("-");

  let page, state, remember, look;
  let edits = [];
  const files = new Set(); // The names of the edits that carry a file, or as much text.
  let flight = null; // The request that awaits its reply.
  let due = false; // Whether to send another as soon as it lands.
  let resting = true;
  let held = false; // Whether a pointer is holding a slider.
  let awaited = false; // Whether the server wants to hear when the slider has stopped.
  let stepped = []; // The sliders whose steps can be fetched ahead.
  let address; // The `query` and `link` of the last reply's settings.
  let isEdited = false; // Whether the visitor has changed anything since the address was written.
  let earlier = null; // The settings that Back or Forward has asked for, until they are sent.
  let requests = 0;
  let failures = 0;
  let wasStarting = false;
  let restedAt = -Infinity;
  let pollTimer, restTimer, drawTimer, resizeTimer;

  const flags = () => document.getElementById("page").dataset;

  function start(boot) {
    ({ page, state, remember, edits = [] } = boot);
    const stored = boot.restore && sandpile.kept("localStorage", page);
    if (stored) edits = [["restore", stored], ...edits];
    sandpile.controls.start(boot.controls);
    document.dispatchEvent(new Event("sandpile:start"));
    setTimeout(() => {
      const network = sandpile.offeredNetwork(boot.restore);
      if (network) edits.push(["use-network", network]);
      const whole = boot.remarks.length && sandpile.wholeQuery();
      whole ? edits.unshift(["restore", whole]) : showRemarks(boot.remarks);
      send();
    });
    return dash_clientside.no_update;
  }

  function edit(name, value, { isLarge = false } = {}) {
    if (isLarge) files.add(name);
    isEdited = true;
    endDrag();
    // No setting needs more, and the server would refuse the whole request.
    edits.push([name, typeof value === "string" && !isLarge ? value.slice(0, 2000) : value]);
    send();
  }

  function slide(name, stops, stop) {
    resting = false;
    isEdited = true;
    clearTimeout(restTimer);
    if (!held) restTimer = setTimeout(rest, REST_AFTER);
    if (held && stepped.includes(name) && sandpile.drag.moved(name, stops, stop)) {
      const fetchSteps = () => flight || failures || send();
      fetchSteps();
      restTimer = setTimeout(fetchSteps, sandpile.drag.PAUSE + 10); // For the very stop that it pauses on.
      return showBusy();
    }
    if (edits.at(-1)?.[0] === name) edits.pop();
    edits.push([name, stops[stop]]);
    send();
  }

  function endDrag() {
    const last = sandpile.drag.end();
    if (last) edits.push(last);
    resting = true;
    clearTimeout(restTimer);
  }

  function rest() {
    if (resting) return;
    restedAt = performance.now();
    endDrag();
    const isAnswered = !edits.length && !flight?.edits.length;
    if (edits.length || (awaited && !flight)) send();
    if (isAnswered) settle();
  }

  function send() {
    due = Boolean(flight);
    if (flight || !page) return;
    clearTimeout(pollTimer);
    // The state lags behind a drag's steps, so until it ends nothing else is asked for.
    const isStepping = sandpile.drag.isStepping() && !edits.length;
    const ahead = isStepping ? sandpile.drag.wanted() : null;
    if (isStepping && !ahead) return;
    if (resting || !look) look = measured();
    // Files go one a request, to stay within its limit.
    const sent = edits.splice(0, edits.findIndex(([name]) => files.has(name)) + 1 || 100);
    if (earlier) state = { drawn: state.drawn, ...earlier };
    flight = { visitor, state, edits: sent, ahead, resting, isReturn: Boolean(earlier), ...look };
    earlier = null;
    requests++;
    due = edits.length > 0;
    if (!ahead) flags().busy = "true";
    const delayed = (reason) => (flags().server = reason);
    sandpile.connection.ask(page, flight, delayed).then(({ reply, status }) => (reply ? received(reply) : failed(status)));
  }

  // Measuring forces a layout, which a drag cannot afford.
  function measured() {
    const root = document.documentElement;
    const rem = parseFloat(getComputedStyle(root).fontSize);
    const dark = root.dataset.mantineColorScheme === "dark";
    return { dark, font: Math.round(0.75 * rem), width: Math.ceil(innerWidth / rem), unseen: sandpile.draw.unseen() };
  }

  function retry(reason, delay) {
    flags().server = reason;
    edits = [...flight.edits, ...edits];
    if (flight.isReturn) earlier ??= flight.state;
    flight = null;
    pollTimer = setTimeout(send, delay);
  }

  function failed(status) {
    if (status === 413 && flight.edits.length) {
      showRemarks(["That was too much to send, so nothing was changed."]);
      flight.edits = [];
    }
    retry("away", Math.min(FIRST_RETRY * 2 ** failures++, LONGEST_RETRY));
  }

  // An idle page would otherwise not notice that the server had gone.
  async function checkHealth() {
    const asked = requests;
    const isThere = await sandpile.connection.isThere();
    if (requests !== asked) return;
    if (isThere) pollTimer = setTimeout(checkHealth, HEARTBEAT);
    else {
      flags().server = "away";
      send();
    }
  }

  function received(reply) {
    failures = 0;
    document.getElementById("compiling").textContent = reply.compiling ?? "";
    if (!reply.ready) return retry("compiling", 50);
    const { ahead, edits: answered, resting: wasResting, isReturn } = flight;
    flight = null;
    if (flags().server !== "ready") flags().server = "ready";
    if (ahead) {
      if (!reply.steps.length) stepped = [];
      sandpile.drag.received(ahead[0], reply.steps);
      if (reply.steps.length || edits.length) send();
      return showBusy();
    }
    awaited = reply.awaits_rest && !wasResting;
    ({ state, stepped } = reply);
    // Only an edit is remembered, so that opening a link does not replace the work kept here.
    const isOwnWork = isReturn || answered.some(([name]) => name !== "restore");
    if (remember && isOwnWork && reply.query) sandpile.kept("localStorage", page, reply.query);
    sandpile.draw.update(reply);
    if (reply.query) address = { query: reply.query, link: reply.link };
    sandpile.export.update(reply);
    if (isReturn) {
      // The messages on the page were about the settings just left.
      reply.errors = { "*": "" };
      document.getElementById("remarks").textContent = "";
    }
    sandpile.controls.update(reply, isReturn ? Object.keys(reply.controls) : answered.map(([name]) => name));
    if (reply.script) document.dispatchEvent(new CustomEvent(`sandpile:${page}`, { detail: reply.script }));
    showRemarks(reply.remarks);
    if (due || (awaited && resting) || sandpile.drag.isStepping()) send();
    else pollTimer = reply.poll === null ? setTimeout(checkHealth, HEARTBEAT) : setTimeout(send, reply.poll);
    settle(); // The server works on that request meanwhile.
  }

  function settle() {
    if (resting) sandpile.controls.settle();
    if (resting && address && !hasUnanswered()) {
      sandpile.showAddress(address, state, isEdited);
      isEdited = false;
    }
    // Plotly would take the processor from the burn-in, only to draw again for the first points.
    const isStarting = ["idle", "queued", "building", "burning"].includes(flags().run);
    // Those are sketched too, and get a frame to appear in.
    const patience = restedAt + FIRST_POINTS_WAIT - performance.now();
    const wait = isStarting ? patience : wasStarting && patience > 0 ? FRAME : 0;
    wasStarting = isStarting;
    clearTimeout(drawTimer);
    if (resting && wait > 0) drawTimer = setTimeout(settle, wait);
    sandpile.draw.flush({ inFull: resting && wait <= 0 });
    showBusy();
  }

  const hasUnanswered = () => Boolean(edits.length || earlier || flight?.edits.length || flight?.isReturn);

  function showBusy() {
    const isUnsettled = held ? sandpile.drag.isBehind() : !resting || !sandpile.draw.isSettled();
    const busy = String(hasUnanswered() || isUnsettled);
    if (flags().busy !== busy) flags().busy = busy;
  }

  function showRemarks(remarks) {
    if (remarks.length) document.getElementById("remarks").textContent = remarks.join("\n");
  }

  function letGo() {
    // A slider reports its last step on the next frame.
    requestAnimationFrame(() =>
      setTimeout(() => {
        held = false;
        rest();
      }),
    );
  }

  addEventListener("popstate", (event) => {
    if (!event.state) return; // Only the part after # has changed.
    event.stopImmediatePropagation(); // Dash's router knows nothing of these entries.
    [earlier, edits, isEdited] = [event.state, [], false];
    send();
    showBusy();
  });
  document.addEventListener("sandpile:drawn", showBusy);
  document.addEventListener("pointerdown", ({ target }) => (held = Boolean(target.closest?.(".field-slider"))), true);
  for (const type of ["pointerup", "pointercancel", "blur"]) addEventListener(type, letGo);
  new MutationObserver(send).observe(document.documentElement, {
    attributeFilter: ["data-mantine-color-scheme", "data-presenting"],
  });
  document.addEventListener("scroll", () => resting && !failures && sandpile.draw.isWithheldInView() && send(), true);
  addEventListener("resize", () => {
    clearTimeout(resizeTimer);
    resizeTimer = setTimeout(send, 200);
  });

  Object.assign(sandpile, { edit, slide, isResting: () => resting });
  sandpile.isPending = (name) => [...edits, ...(flight?.edits ?? [])].some(([edited]) => edited === name);
  window.dash_clientside = window.dash_clientside ?? {};
  dash_clientside.live = { start, chosen: sandpile.controls.chosen };
})();
