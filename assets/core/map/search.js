// A map's search box, a combobox of its nodes' names. `choose` gets a node, or a name that is not drawn.
"use strict";

window.sandpile = window.sandpile ?? {};
sandpile.mapSearch = (id, { sceneNow, choose, takesOtherNames }) => {
  const { make } = sandpile.mapElements;
  const FIND = "Find a node by name";
  const MOST_LISTED = 50;
  const list = make("ul", { id: `${id}-suggestions`, role: "listbox", "aria-label": "Nodes", tabindex: -1, hidden: "" });
  const status = make("p", { role: "status" });
  const combobox = { role: "combobox", "aria-autocomplete": "list", "aria-controls": list.id, "aria-expanded": false };
  const input = make("input", { ...combobox, type: "text", maxlength: 500, autocomplete: "off", autocapitalize: "off", spellcheck: false });
  const foldedNames = new WeakMap();
  let [found, active, likely] = [[], 0, []];

  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

  // Whole names first, then those that start with the text, then those that hold it.
  function matches(typed) {
    const { names, drawing } = sceneNow();
    if (!typed) return likely.slice(0, MOST_LISTED);
    if (!foldedNames.has(names)) foldedNames.set(names, names.map(folded));
    const [all, text] = [foldedNames.get(names), folded(typed)];
    const holding = [...all.keys()].filter((node) => all[node].includes(text));
    const [whole, partial] = [holding.filter((node) => all[node] === text), holding.filter((node) => all[node].startsWith(text))];
    const exact = whole.filter((node) => names[node] === typed);
    const other = drawing.is_excerpt && takesOtherNames && !exact.length ? [typed] : [];
    const ranked = new Set([...exact, ...whole, ...other, ...likely.filter((node) => all[node].includes(text)), ...partial, ...holding]);
    return [...ranked].slice(0, MOST_LISTED);
  }

  function show(nodes) {
    found = nodes;
    const label = (node) => (typeof node === "string" ? `“${node}”, not drawn` : sceneNow().names[node]);
    list.replaceChildren(...nodes.map((node, i) => make("li", { id: `${list.id}-${i}`, role: "option" }, label(node))));
    list.hidden = !nodes.length;
    status.textContent = "";
    input.setAttribute("aria-expanded", !list.hidden);
    input.removeAttribute("aria-activedescendant");
    if (nodes.length) activate(0);
  }

  function activate(index) {
    active = (index + found.length) % found.length;
    [...list.children].forEach((option, i) => option.setAttribute("aria-selected", i === active));
    input.setAttribute("aria-activedescendant", list.children[active].id);
    list.children[active].scrollIntoView({ block: "nearest" });
  }

  function suggest() {
    show(matches(input.value.trim()));
    if (input.value.trim() && !found.length) status.textContent = "No node on the map has that name.";
  }

  // Empties the box and says what it is for. The `nodes` are suggested before any others.
  function reset(prompt = FIND, nodes = []) {
    Object.assign(input, { value: "", placeholder: prompt }).setAttribute("aria-label", prompt);
    likely = nodes;
    show(nodes.slice(0, MOST_LISTED));
  }

  input.addEventListener("input", suggest);
  input.addEventListener("blur", () => show([]));
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing || (!step && event.key !== "Enter")) return;
    event.preventDefault(); // Or Enter would also press the button that gets the focus.
    if (!found.length) suggest();
    else if (step) activate(active + step);
    else choose(found[active]);
  });
  list.addEventListener("mousedown", (event) => event.preventDefault()); // The box keeps the focus.
  list.addEventListener("click", ({ target }) => target !== list && choose(found[[...list.children].indexOf(target)]));

  reset();
  return { element: make("div", { class: "map-search" }, input, list, status), input, reset };
};
