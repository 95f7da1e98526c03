// The browser's half of callbacks/protocol/.
//
// Dash sends a request for every slider step and throws away superseded replies, so a drag would
// never repaint. Here edits queue up instead, and one request is in flight at a time.
(() => {
  "use strict";

  const SEND_TIME = 8;
  const REST_AFTER = 180;
  const GIVE_UP_AFTER = 4000;
  const HEARTBEAT = 3000;
  const visitor = crypto.getRandomValues(new Uint32Array(4)).join("-");

  let page, state, remember;
  let edits = [];
  const files = new Set(); // The names of the edits that carry a file, or as much text.
  let flight = null; // The request that awaits its reply.
  let due = false; // Whether to send another as soon as it lands.
  let resting = true;
  let awaited = false; // Whether the server wants to hear when the slider has stopped.
  let requests = 0;
  let pollTimer, restTimer, giveUpTimer, resizeTimer;

  const flags = () => document.getElementById("page").dataset;

  function start(boot) {
    ({ page, state, remember, edits = [] } = boot);
    const stored = boot.restore && sandpile.kept("localStorage", page);
    if (stored) edits = [["restore", stored], ...edits];
    sandpile.controls.start(boot.controls);
    setTimeout(() => {
      const network = sandpile.offeredNetwork(boot.restore);
      if (network) edits.push(["use-network", network]);
      showRemarks(boot.remarks);
      send();
    });
    return dash_clientside.no_update;
  }

  function edit(name, value, { moving = false, isLarge = false } = {}) {
    if (isLarge) files.add(name);
    if (moving && edits.at(-1)?.[0] === name) edits.pop();
    // No setting needs more, and the server would refuse the whole request.
    edits.push([name, typeof value === "string" && !isLarge ? value.slice(0, 2000) : value]);
    resting = !moving;
    clearTimeout(restTimer);
    if (moving) restTimer = setTimeout(rest, REST_AFTER);
    send();
  }

  function rest() {
    if (resting) return;
    resting = true;
    if (awaited && !flight) send();
  }

  function send() {
    due = Boolean(flight);
    if (flight || !page) return;
    clearTimeout(pollTimer);
    const root = document.documentElement;
    const rem = parseFloat(getComputedStyle(root).fontSize);
    const look = {
      dark: root.dataset.mantineColorScheme === "dark",
      font: Math.round(0.75 * rem),
      width: Math.ceil(innerWidth / rem),
    };
    // Files go one a request, to stay within its limit.
    const sent = edits.splice(0, edits.findIndex(([name]) => files.has(name)) + 1 || 100);
    flight = { id: ++requests, visitor, state, edits: sent, resting, ...look };
    due = edits.length > 0;
    flags().busy = "true";
    giveUpTimer = setTimeout(() => retry("away", 0), GIVE_UP_AFTER);
    dash_clientside.set_props(`${page}-request`, { data: flight });
  }

  function retry(reason, delay) {
    flags().server = reason;
    edits = [...flight.edits, ...edits];
    flight = null;
    pollTimer = setTimeout(send, delay);
  }

  // An idle page would otherwise not notice that the server had gone.
  async function checkHealth() {
    const answer = await fetch("health", { signal: AbortSignal.timeout(GIVE_UP_AFTER) }).catch(() => null);
    if (flight) return;
    if (answer?.ok) pollTimer = setTimeout(checkHealth, HEARTBEAT);
    else {
      flags().server = "away";
      send();
    }
  }

  function received(reply) {
    if (reply?.id !== flight?.id) return;
    clearTimeout(giveUpTimer);
    if (!reply.ready) return retry("compiling", 100);
    const answered = flight.edits.map(([name]) => name);
    awaited = reply.awaits_rest && !flight.resting;
    flight = null;
    state = reply.state;
    Object.assign(flags(), reply.flags, { server: "ready" });
    // Only an edit is remembered, so that opening a link does not replace the work kept here.
    if (remember && answered.length && reply.query) sandpile.kept("localStorage", page, reply.query);
    if (reply.query) sandpile.showAddress(reply.query, resting);
    sandpile.draw.figures(reply.figures);
    sandpile.export.update(reply);
    sandpile.controls.update(reply, answered);
    if (reply.script) document.dispatchEvent(new CustomEvent(`sandpile:${page}`, { detail: reply.script }));
    showRemarks(reply.remarks);
    if (due || (awaited && resting)) send();
    else pollTimer = reply.poll === null ? setTimeout(checkHealth, HEARTBEAT) : setTimeout(send, reply.poll);
    // Dash needs a moment to get that request away; the server then works while we draw.
    setTimeout(() => draw(reply), flight ? SEND_TIME : 0);
  }

  function draw(reply) {
    sandpile.draw.texts(reply.texts);
    sandpile.draw.commands(reply.commands);
    sandpile.draw.tables(reply.tables);
    sandpile.draw.flush();
    flags().busy = String(Boolean(flight?.edits.length));
  }

  function showRemarks(remarks) {
    if (remarks.length) document.getElementById("remarks").textContent = remarks.join("\n");
  }

  // A slider reports its last step on the next frame.
  document.addEventListener("pointerup", () => requestAnimationFrame(() => setTimeout(rest)));
  new MutationObserver(send).observe(document.documentElement, {
    attributeFilter: ["data-mantine-color-scheme", "data-presenting"],
  });
  addEventListener("resize", () => {
    clearTimeout(resizeTimer);
    resizeTimer = setTimeout(send, 200);
  });

  sandpile.edit = edit;
  sandpile.isResting = () => resting;
  sandpile.isPending = (name) => [...edits, ...(flight?.edits ?? [])].some(([edited]) => edited === name);
  window.dash_clientside = window.dash_clientside ?? {};
  dash_clientside.live = { start, received, chosen: sandpile.controls.chosen };
})();
