// Turns what a person does to the controls into edits, and shows what the server makes of them.
window.sandpile = window.sandpile ?? {};
sandpile.controls = (() => {
  "use strict";

  const shown = new Map(); // What each control holds, to tell a person's change from our own.
  const refused = new Set(); // Boxes whose bad text stays in view beside its message.
  const previewed = new Map(); // How to take back each change that React does not know of.
  let sliding; // The slider that moved last.
  let positions = {}; // What the server last said that each control should show.

  function isNews(kind, name, value) {
    const news = shown.get(`${kind} ${name}`) !== value;
    shown.set(`${kind} ${name}`, value);
    return news;
  }

  function start(first) {
    for (const [name, kinds] of Object.entries(first)) {
      for (const [kind, value] of Object.entries(kinds)) isNews(kind, name, value);
    }
  }

  function update({ controls, errors, flags }, answered) {
    const cleared = "*" in errors ? [...refused].map((name) => [name, ""]) : [];
    for (const [name, message] of [...cleared, ...Object.entries(errors)]) showError(name, message);
    for (const button of document.querySelectorAll("[data-edit][data-state]")) {
      const { edit, value, state } = button.dataset;
      if (edit in flags) button.setAttribute(state, flags[edit].split(" ").includes(value));
    }
    for (const field of "fields" in flags ? document.querySelectorAll("[data-on-demand]") : []) {
      field.toggleAttribute("hidden", !flags.fields.split(" ").includes(field.dataset.onDemand));
    }
    positions = controls;
    if (sandpile.isResting()) settle(answered);
    else {
      showPositions([], ["choice"]); // Moving μ, say, switches the kind of control.
      if (!sandpile.drag.isShowingStep()) preview(controls, sliding);
    }
  }

  // During a drag the boxes and the other thumbs are moved behind React's back, which is far quicker.
  function preview(controls, dragged) {
    for (const [name, { box, slider }] of Object.entries(controls)) {
      const field = document.querySelector(`.field-${name}`);
      const input = field?.querySelector(".field-box input");
      if (input && box !== undefined && input.value !== box && !refused.has(name)) {
        const before = input.value;
        if (!previewed.has(input)) previewed.set(input, () => (input.value = before));
        input.value = box;
      }
      const track = slider !== undefined && field?.querySelector(".field-slider");
      if (track && name === dragged) track.querySelector("[role=slider]").setAttribute("aria-valuetext", box);
      else if (track && (previewed.has(track) || slider !== shown.get(`slider ${name}`))) {
        previewed.set(track, () => track.removeAttribute("style"));
        track.style.setProperty("--previewed", `${(100 * slider) / (JSON.parse(track.dataset.stops).length - 1)}%`);
      }
    }
  }

  function settle(answered = []) {
    if (sliding && sandpile.state.isPending(sliding)) return;
    previewed.forEach((undo) => undo());
    previewed.clear();
    showPositions(answered);
  }

  // A message is brought into view, and goes to the notice if its control is not shown.
  function showError(name, message) {
    const line = document.getElementById(`error-${name}`);
    if (message) line?.closest("details")?.setAttribute("open", "");
    if (message && !line?.parentElement.offsetParent) sandpile.remarks.show([message]);
    if (!line) return;
    message ? refused.add(name) : refused.delete(name);
    line.textContent = message;
    line.closest(".field")?.querySelector(".field-box input")?.setAttribute("aria-invalid", Boolean(message));
    if (message) line.scrollIntoView({ block: "nearest" });
  }

  // A box with the focus is left alone, unless what it shows is the edit that was just answered.
  function showPositions(answered, only) {
    for (const [name, kinds] of Object.entries(positions)) {
      const field = document.querySelector(`.field-${name}`);
      // A slider's position is an index, which would mean nothing read aloud.
      field?.querySelector("[role=slider]")?.setAttribute("aria-valuetext", kinds.box);
      const box = field?.querySelector(".field-box input");
      const settled = answered.includes(name) && box?.value === shown.get(`box ${name}`);
      const typing = box === document.activeElement && !settled;
      const pending = sandpile.state.isPending(name);
      for (const [kind, value] of Object.entries(kinds)) {
        const keep = kind === "box" ? typing || refused.has(name) || pending : pending;
        if (!keep && (only?.includes(kind) ?? true) && isNews(kind, name, value)) dash_clientside.set_props({ kind, name }, { value });
      }
    }
  }

  function chosen() {
    for (const { id, value = null } of dash_clientside.callback_context.inputs_list.flat()) {
      if (isNews(id.kind, id.name, value)) sandpile.edit(id.name, value);
    }
  }

  function sendFile({ upload: name, largest }) {
    sandpile.chooseFile((file) => {
      const reader = new FileReader();
      reader.onloadend = () => sandpile.edit(name, reader.result?.split(",")[1] ?? "", { isLarge: true });
      // One byte too many is enough for the server to say that the file is too large.
      reader.readAsDataURL(file.slice(0, Number(largest) + 1));
    });
  }

  // Watching the thumbs spares Dash a round of its own for each step of a drag.
  new MutationObserver((mutations) => {
    for (const { target: thumb } of mutations) {
      const { name, stops } = thumb.closest(".field-slider")?.dataset ?? {};
      const stop = Number(thumb.getAttribute("aria-valuenow"));
      if (name && isNews("slider", name, stop)) sandpile.slide((sliding = name), JSON.parse(stops), stop);
    }
  }).observe(document.body, { attributeFilter: ["aria-valuenow"], subtree: true });

  // Heard directly, a box's edit is queued before the click that took the focus from it.
  document.addEventListener("change", ({ target: box }) => {
    if (!box.closest(".field-box")) return;
    isNews("box", box.name, box.value);
    sandpile.edit(box.name, box.value);
  });
  document.addEventListener("focusout", () => setTimeout(() => sandpile.isResting() && settle()));
  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-edit]");
    if (button) sandpile.edit(button.dataset.edit, button.dataset.value);
    for (const step of JSON.parse(target.dataset?.edits ?? "[]")) sandpile.edit(...step);
    if (target.matches("[data-upload]")) sendFile(target.dataset);
  });

  return { chosen, preview, settle, showError, start, update };
})();
