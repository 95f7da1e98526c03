// What is chosen on a map, by a click or by name, and the menu of what can be done to it.
"use strict";

window.sandpile = window.sandpile ?? {};
sandpile.mapSelection = (box, { isEditable, sceneNow, centre, changed }) => {
  const { description, make } = sandpile.mapElements;
  const menu = make("div", { class: "map-card map-menu", role: "dialog", tabindex: -1, hidden: "" });
  const search = sandpile.mapSearch(box.id, { sceneNow, takesOtherNames: isEditable, choose: found });
  let chosen = []; // One node or typed name, or the two ends of a link.
  let awaited = null; // The action that still needs its second node.
  let isByName = false;

  function choose(nodes, byName = false) {
    if (awaited && nodes.length) return nodes[0] === chosen[0] || act(awaited, chosen[0], nodes[0]);
    [chosen, awaited, isByName] = [nodes, null, byName];
    search.reset();
    box.dataset.picking = "false";
    menu.hidden = !nodes.length;
    if (nodes.length) {
      const words = description(sceneNow(), nodes);
      menu.setAttribute("aria-label", words[0].textContent);
      menu.replaceChildren(...words, ...(isEditable ? actions(...nodes).map(button) : []));
    }
    changed();
    if (nodes.length) (menu.querySelector("button") ?? menu).focus({ preventScroll: !byName });
  }

  function found(node) {
    if (!awaited && typeof node === "number") centre(node);
    choose([node], true);
  }

  function actions(a, b) {
    if (b !== undefined) return [["Open (cut) this link", () => act("cut", a, b)]];
    const [scene, isDrawn] = [sceneNow(), typeof a === "number"];
    const isProtected = scene.marks.some(({ kind, is_own: isOwn, nodes }) => isOwn && kind === "protected" && nodes.includes(a));
    const name = isDrawn ? scene.names[a] : a;
    return [
      !isProtected && ["Protect", () => act("protect", a)],
      (isProtected || !isDrawn) && ["Stop protecting", () => act("unprotect", a)],
      ["Take out", () => act("remove", a)],
      ["Join to…", () => askForSecond("add", `Join ${name} to…`)],
      ["Open (cut) its link to…", () => askForSecond("cut", `Open from ${name} to…`, isDrawn ? sandpile.mapScene.neighbours(scene, a) : [])],
    ].filter(Boolean);
  }

  function button([label, action]) {
    return Object.assign(make("button", { type: "button" }, label), { onclick: action });
  }

  function askForSecond(action, prompt, likely) {
    awaited = action;
    box.dataset.picking = "true";
    // A phone's keyboard would cover the node that is to be tapped.
    if (isByName || likely || !matchMedia("(pointer: coarse)").matches) search.input.focus({ preventScroll: true });
    menu.hidden = true;
    search.reset(prompt, likely);
    changed();
  }

  function act(action, ...nodes) {
    const [a, b = null] = nodes.map((node) => (typeof node === "string" ? node : sceneNow().numbers[node]));
    close();
    sandpile.edit("map", [action, a, b]);
  }

  function close() {
    const returnsFocus = isByName && box.contains(document.activeElement);
    choose([]);
    if (returnsFocus) search.input.focus({ preventScroll: true });
  }

  menu.addEventListener("keydown", (event) => {
    const [step, buttons] = [{ ArrowDown: 1, ArrowUp: -1 }[event.key], [...menu.querySelectorAll("button")]];
    if (!step || !buttons.length) return;
    event.preventDefault();
    buttons.at((buttons.indexOf(document.activeElement) + step) % buttons.length).focus();
  });
  // Heard first, so that this Esc does not also end a presentation.
  const escape = (event) => {
    if (event.key !== "Escape" || !(chosen.length || search.input.value)) return;
    event.stopPropagation();
    close();
  };
  document.addEventListener("keydown", escape, true);
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, ({ target }) => chosen.length && !box.contains(target) && choose([]));
  }

  const drawn = () => chosen.filter((node) => typeof node === "number");
  return { choose, drawn, menu, search, isAwaiting: () => awaited !== null };
};
