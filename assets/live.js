// The browser's half of callbacks/live.py.
//
// Dash sends a request for every slider step and throws away superseded replies, so a drag would
// never repaint. Here edits queue up instead, and one request is in flight at a time.
(() => {
  "use strict";

  const SEND_TIME = 8;
  const REST_AFTER = 180;
  const GIVE_UP_AFTER = 4000;
  const visitor = crypto.getRandomValues(new Uint32Array(4)).join("-");

  let page, state, remember;
  let positions = {}; // What the server last said that each control should show.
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
    const rem = parseFloat(getComputedStyle(root).fontSize);
    flight = {
      id: ++requests,
      visitor,
      state,
      edits,
      resting,
      dark: root.dataset.mantineColorScheme === "dark",
      font: Math.round(0.75 * rem),
      width: Math.ceil(innerWidth / rem),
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
    // Only an edit is remembered, so that opening a link does not replace the work kept here.
    if (remember && flight.edits.length) sandpile.kept("localStorage", page, reply.query);
    const answered = flight.edits.map(([name]) => name);
    flight = null;
    state = reply.state;
    Object.assign(main().dataset, reply.flags, { server: "ready" });
    sandpile.draw.figures(reply.figures);
    Object.assign(sandpile.export.sheets, reply.sheets);
    Object.assign(sandpile.export.facts, reply.facts);
    if (reply.download) sandpile.export.download(reply.download);
    for (const button of document.querySelectorAll("[data-edit=select]")) {
      button.setAttribute("aria-pressed", button.dataset.value === reply.flags.selected);
    }
    if (reply.script) document.dispatchEvent(new CustomEvent(`sandpile:${page}`, { detail: reply.script }));
    showRemarks(reply.remarks);
    showErrors(reply.errors);
    positions = reply.controls;
    showControls(answered);
    showAddress(reply.query);
    if (due) send();
    else if (reply.poll !== null) pollTimer = setTimeout(send, reply.poll);
    // Dash needs a moment to get that request away; the server then works while we draw.
    setTimeout(() => draw(reply), flight ? SEND_TIME : 0);
  }

  function draw(reply) {
    sandpile.draw.texts(reply.texts);
    sandpile.draw.tables(reply.tables);
    sandpile.draw.flush();
    main().dataset.busy = String(Boolean(flight?.edits.length));
  }

  function showErrors(errors) {
    const cleared = "*" in errors ? [...refused].map((name) => [name, ""]) : [];
    for (const [name, message] of [...cleared, ...Object.entries(errors)]) {
      const line = document.getElementById(`error-${name}`);
      if (!line) continue;
      message ? refused.add(name) : refused.delete(name);
      line.textContent = message;
      line.parentElement.querySelector(".field-box input")?.setAttribute("aria-invalid", Boolean(message));
    }
  }

  function showRemarks(remarks) {
    if (remarks.length) document.getElementById("remarks").textContent = remarks.join("\n");
  }

  // A box with the focus is left alone, unless what it shows is the edit that was just answered.
  function showControls(answered = []) {
    for (const [name, kinds] of Object.entries(positions)) {
      const field = document.querySelector(`.field-${name}`);
      // A slider's position is an index, which would mean nothing read aloud.
      field?.querySelector("[role=slider]")?.setAttribute("aria-valuetext", kinds.box);
      const pending = [...edits, ...(flight?.edits ?? [])].some(([edited]) => edited === name);
      const box = field?.querySelector(".field-box input");
      const typing = box === document.activeElement && !(answered.includes(name) && box.value === shown.get(`box ${name}`));
      for (const [kind, value] of Object.entries(kinds)) {
        const keep = kind === "box" ? typing || refused.has(name) || (pending && resting) : pending;
        if (!keep) show(kind, name, value);
      }
    }
  }

  function show(kind, name, value) {
    if (isNews(kind, name, value)) setProps({ kind, name }, { value });
  }

  function showAddress(query) {
    sandpile.query = query;
    // Browsers refuse more than a few address changes a second.
    clearTimeout(addressTimer);
    const lesson = document.querySelector(".lesson:not([hidden])")?.dataset.lesson;
    const search = `?${query}${lesson ? `&lesson=${lesson}` : ""}`;
    if (location.search === search) return;
    const write = () => history.replaceState(history.state, "", search);
    if (resting) write();
    else addressTimer = setTimeout(write, 300);
  }

  function isNews(kind, name, value) {
    const news = shown.get(`${kind} ${name}`) !== value;
    shown.set(`${kind} ${name}`, value);
    return news;
  }

  function changed() {
    for (const { id, value = null } of dash_clientside.callback_context.inputs_list.flat()) {
      if (isNews(id.kind, id.name, value)) edit(id.name, value);
    }
  }

  // Watching the thumbs spares Dash a round of its own for each step of a drag.
  function slid(mutations) {
    for (const { target: thumb } of mutations) {
      const { name, stops } = thumb.closest(".field-slider")?.dataset ?? {};
      const stop = Number(thumb.getAttribute("aria-valuenow"));
      if (name && isNews("slider", name, stop)) edit(name, JSON.parse(stops)[stop], { moving: true });
    }
  }

  function upload({ upload: name, largest }) {
    const input = Object.assign(document.createElement("input"), { type: "file" });
    input.addEventListener("change", () => {
      const reader = new FileReader();
      reader.onloadend = () => edit(name, reader.result?.split(",")[1] ?? "");
      // One byte too many is enough for the server to say that the file is too large.
      reader.readAsDataURL(input.files[0].slice(0, Number(largest) + 1));
    });
    input.click();
  }

  function start(boot) {
    ({ page, state, remember, edits = [] } = boot);
    const stored = boot.restore && sandpile.kept("localStorage", page);
    if (stored) edits = [["restore", stored], ...edits];
    setTimeout(() => showRemarks(boot.remarks));
    for (const [name, kinds] of Object.entries(boot.controls)) {
      for (const [kind, value] of Object.entries(kinds)) shown.set(`${kind} ${name}`, value);
    }
    setTimeout(send);
    return dash_clientside.no_update;
  }

  document.addEventListener("plotclick", ({ target, detail }) => {
    if (target.id !== "cost" || detail.xaxes?.[0]._id !== "x") return;
    edit("mu", Math.min(1, Math.max(1e-4, Number(detail.xvals[0].toFixed(3)))));
  });
  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-edit]");
    if (button) edit(button.dataset.edit, button.dataset.value);
    for (const step of JSON.parse(target.dataset?.edits ?? "[]")) edit(...step);
    if (target.id === "run-button") edit("run", target.textContent);
    if (target.matches("[data-dismiss]")) target.previousElementSibling.textContent = "";
    if (target.matches("[data-upload]")) upload(target.dataset);
  });
  // Heard directly, a box's edit is queued before the click that took the focus from it.
  document.addEventListener("change", ({ target: box }) => {
    const name = box.name;
    if (!box.closest(".field-box")) return;
    shown.set(`box ${name}`, box.value);
    edit(name, box.value);
  });
  document.addEventListener("focusout", () => setTimeout(showControls));
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && (main()?.dataset.panel ?? "all") !== "all") edit("panel", "all");
  });
  // The slider reports its last step on the next frame.
  document.addEventListener("pointerup", () => requestAnimationFrame(() => setTimeout(rest)));
  new MutationObserver(send).observe(document.documentElement, {
    attributeFilter: ["data-mantine-color-scheme", "data-presenting"],
  });
  new MutationObserver(slid).observe(document.body, {
    attributeFilter: ["aria-valuenow"],
    subtree: true,
  });
  let resizeTimer;
  addEventListener("resize", () => {
    clearTimeout(resizeTimer);
    resizeTimer = setTimeout(send, 200);
  });

  sandpile.edit = edit;
  window.dash_clientside = window.dash_clientside ?? {};
  dash_clientside.live = { start, received, changed };
})();
