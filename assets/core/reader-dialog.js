// The dialog that puts the reader's questions about a file to the visitor.
window.sandpile = window.sandpile ?? {};
(() => {
  "use strict";

  const element = (id) => document.getElementById(id);
  const make = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };
  let accept; // What the dialog's button does.

  function open(question, children, onAccept) {
    element("dialog-question").textContent = question;
    element("dialog-body").replaceChildren(...children);
    accept = onAccept;
    element("dialog").showModal();
  }

  // `earlier` holds the answers given so far about this file.
  function ask({ error, needs, rows, layouts }, earlier, answer) {
    const lists = {};
    const list = (name, label, options, selectedIndex = 0) => {
      lists[name] = make("select", {}, ...options.map(([value, text]) => new Option(text, value)));
      lists[name].selectedIndex = selectedIndex;
      return make("label", {}, label, lists[name]);
    };
    const part = { sheet: "Sheet", member: "Read" }[needs];
    const children = part ? [list(needs, part, rows[0].map((name) => [name, name]))] : [];
    if (!part && rows.length) children.push(listing(rows));
    if (layouts.length) children.push(list("layout", "It holds", layouts));
    if (!part && rows.length) {
      const width = Math.max(...rows.map((row) => row.length));
      const columns = Array.from({ length: width }, (_, i) => [i + 1, `${i + 1}: ${rows[0][i]?.slice(0, 40) ?? ""}`]);
      // Asked about the layout, a visitor need not settle the rest.
      const unsure = needs === "layout" ? [["", "as the file suggests"]] : [];
      const ends = [list("first", "One end", [...unsure, ...columns]), list("second", "The other end", [...unsure, ...columns], unsure.length ? 0 : 1)];
      const showEnds = () => ends.forEach((end) => (end.hidden = needs === "header" || !lists.layout.value.endsWith("links")));
      lists.layout?.addEventListener("change", showEnds);
      showEnds();
      const numeric = needs === "columns" && rows[0].some((text) => text && Number.isFinite(Number(text)));
      children.push(...ends, list("header", "The first row is", [...unsure, ["yes", "headings or counts"], ["no", "data"]], Number(numeric)));
    }
    const given = () => Object.entries(lists).filter(([, own]) => own.value && !own.parentElement.hidden);
    open(error, children, () => answer({ ...earlier, ...Object.fromEntries(given().map(([name, { value }]) => [name, value])) }));
  }

  function listing(rows) {
    const cells = (row) => make("tr", {}, ...row.map((text) => make("td", {}, text.slice(0, 40))));
    return make("div", { className: "listing", tabIndex: 0 }, make("table", {}, ...rows.map(cells)));
  }

  document.addEventListener("click", ({ target: { id } }) => {
    if (id === "dialog-accept" || id === "dialog-cancel") element("dialog").close();
    if (id === "dialog-accept") accept();
  });

  sandpile.dialog = { open, ask, make };
})();
