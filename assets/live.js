// The browser's half of callbacks/live.py.
//
// Dash sends a request for every slider step and throws away superseded replies, so a drag would
// never repaint. Here edits queue up instead, and one request is in flight at a time.
(() => {
  "use strict";

  const REST_AFTER = 180;
  const GIVE_UP_AFTER = 4000;
  const narrow = matchMedia("(max-width: 62em)");
  const visitor = crypto.getRandomValues(new Uint32Array(4)).join("-");

  let page, state, stops;
  let edits = [];
  let flight = null; // The request that awaits its reply.
  let due = false; // Whether to send another as soon as it lands.
  let resting = true;
  let requests = 0;
  let pollTimer, restTimer, giveUpTimer, addressTimer;
  const shown = new Map(); // What each control holds, to tell a person's change from our own.
  const refused = new Set(); // Boxes whose bad text stays in view beside its message.

  const main = () => document.getElementById("page");
  const setProps = (id, props) => dash_clientside.set_props(id, props);

  function send() {
    due = Boolean(flight);
    if (flight || !page) return;
    clearTimeout(pollTimer);
    const root = document.documentElement;
    flight = {
      id: ++requests,
      visitor,
      state,
      edits,
      resting,
      dark: root.dataset.mantineColorScheme === "dark",
      font: Math.round(0.75 * parseFloat(getComputedStyle(root).fontSize)),
      narrow: narrow.matches,
    };
    edits = [];
    main().dataset.busy = "true";
    giveUpTimer = setTimeout(() => retry("away", 0), GIVE_UP_AFTER);
    setProps(`${page}-request`, { data: flight });
  }

  function retry(reason, delay) {
    main().dataset.server = reason;
    edits = [...flight.edits, ...edits];
    flight = null;
    pollTimer = setTimeout(send, delay);
  }

  function edit(name, value, { moving = false } = {}) {
    if (moving && edits.at(-1)?.[0] === name) edits.pop();
    edits.push([name, value]);
    resting = !moving;
    clearTimeout(restTimer);
    if (moving) restTimer = setTimeout(rest, REST_AFTER);
    send();
  }

  function rest() {
    if (resting) return;
    resting = true;
    send();
  }

  function received(reply) {
    if (reply?.id !== flight?.id) return;
    clearTimeout(giveUpTimer);
    if (!reply.ready) return retry("compiling", 100);
    const answered = flight.edits.map(([name]) => name);
    flight = null;
    state = reply.state;
    Object.assign(main().dataset, reply.flags, { server: "ready", busy: String(due) });
    showErrors(answered, reply.errors);
    showControls(reply.controls);
    showAddress(reply.query);
    if (due) send();
    else if (reply.poll !== null) pollTimer = setTimeout(send, reply.poll);
  }

  function showErrors(answered, errors) {
    // A preset sets everything, and μ, the force and the mode each overrule the other two.
    const linked = ["mu", "force", "control"];
    const overruled = (name) =>
      answered.some((by) => by === name || by === "preset" || (linked.includes(by) && linked.includes(name)));
    for (const name of new Set([...refused, ...Object.keys(errors)])) {
      if (!(name in errors) && !overruled(name)) continue;
      name in errors ? refused.add(name) : refused.delete(name);
      const line = document.getElementById(`error-${name}`);
      if (line) line.textContent = errors[name] ?? "";
      const box = document.querySelector(`.field-${name} .field-box input`);
      box?.setAttribute("aria-invalid", String(name in errors));
    }
  }

  function showControls(controls) {
    for (const [name, kinds] of Object.entries(controls)) {
      // A slider's position is an index, which would mean nothing read aloud.
      const thumb = document.querySelector(`.field-${name} [role=slider]`);
      thumb?.setAttribute("aria-valuetext", kinds.box);
      if (edits.some(([pending]) => pending === name)) {
        if (!resting && "box" in kinds) show("box", name, kinds.box);
        continue;
      }
      for (const [kind, value] of Object.entries(kinds)) {
        if (kind !== "box" || !refused.has(name)) show(kind, name, value);
      }
    }
  }

  function show(kind, name, value) {
    if (shown.get(`${kind} ${name}`) === value) return;
    shown.set(`${kind} ${name}`, value);
    setProps({ kind, name }, { value });
  }

  function showAddress(query) {
    // Browsers refuse more than a few address changes a second.
    clearTimeout(addressTimer);
    if (location.search === `?${query}`) return;
    const write = () => history.replaceState(history.state, "", `?${query}`);
    if (resting) write();
    else addressTimer = setTimeout(write, 300);
  }

  function changed() {
    for (const { id, value = null } of dash_clientside.callback_context.inputs_list.flat()) {
      const key = `${id.kind} ${id.name}`;
      if (shown.get(key) === value) continue;
      shown.set(key, value);
      if (id.kind === "slider") edit(id.name, stops[id.name][value], { moving: true });
      else edit(id.name, value);
    }
  }

  function start(boot) {
    ({ page, state, stops } = boot);
    for (const [name, kinds] of Object.entries(boot.controls)) {
      for (const [kind, value] of Object.entries(kinds)) shown.set(`${kind} ${name}`, value);
    }
    setTimeout(send);
    return dash_clientside.no_update;
  }

  function clickedCost(click) {
    const mu = click?.xvals?.[0];
    // The small plots of the cost functions stand to the right of μ = 1.
    if (mu > -0.03 && mu < 1.03) edit("mu", Math.min(1, Math.max(1e-4, Number(mu.toFixed(3)))));
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-edit]");
    if (button) edit(button.dataset.edit, button.dataset.value);
    if (target.matches("button[data-run]")) edit("run", target.textContent);
    target.closest("[data-dismiss]")?.parentElement.setAttribute("hidden", "");
  });
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && (main()?.dataset.panel ?? "all") !== "all") edit("panel", "all");
  });
  // The slider reports its last step on the next frame.
  document.addEventListener("pointerup", () => requestAnimationFrame(() => setTimeout(rest)));
  new MutationObserver(send).observe(document.documentElement, {
    attributeFilter: ["data-mantine-color-scheme"],
  });
  let resizeTimer;
  addEventListener("resize", () => {
    clearTimeout(resizeTimer);
    resizeTimer = setTimeout(send, 200);
  });

  window.dash_clientside = window.dash_clientside ?? {};
  dash_clientside.live = { start, received, changed, clickedCost };
})();
