// The dialog that puts the reader's questions about a file to the visitor.
window.sandpile = window.sandpile ?? {};
(() => {
  "use strict";

  const [CHOOSE, SUGGESTED, AS_IS] = ["Choose…", "as the file suggests", "as_is"];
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
    element("dialog-accept").disabled = false;
    accept = onAccept;
    element("dialog").showModal();
  }

  // What is asked about a table has no default, since a careless "Read it" would make a network of anything.
  // `earlier` holds the answers given so far, and `remembered` those of the file's last reading. Both start out chosen.
  function ask({ error, needs, rows, layouts }, earlier, remembered, answer) {
    const lists = {};
    const list = (name, label, options, unchosen) => {
      const all = unchosen ? [["", unchosen], ...options] : options;
      lists[name] = make("select", { required: unchosen === CHOOSE, onchange: update }, ...all.map(([value, text]) => new Option(text, value)));
      lists[name].selectedIndex = Math.max(0, all.findIndex(([value]) => String(value) === (earlier[name] ?? remembered[name])));
      return make("label", {}, label, lists[name]);
    };
    const shown = () => Object.entries(lists).filter(([, own]) => !own.parentElement.hidden);
    function update() {
      const layout = lists.layout?.value ?? "";
      if (lists.first) for (const end of ["first", "second"]) lists[end].parentElement.hidden = !layout.endsWith("links");
      if (lists.header && lists.layout) lists.header.parentElement.hidden = layout === "" || layout === AS_IS;
      element("dialog-accept").disabled = shown().some(([, own]) => own.required && !own.value);
    }

    const part = { sheet: "Sheet", member: "Read" }[needs];
    const children = part ? [list(needs, part, rows[0].map((name) => [name, name]))] : [];
    if (!part && rows.length) children.push(listing(rows));
    if (layouts.length) children.push(list("layout", "It holds", layouts, needs === "columns" ? "" : CHOOSE));
    if (!part && rows.length) {
      const width = Math.max(...rows.map((row) => row.length));
      const columns = Array.from({ length: width }, (_, i) => [i + 1, `${i + 1}: ${rows[0][i]?.slice(0, 40) ?? ""}`]);
      const unchosenEnd = needs === "layout" ? SUGGESTED : CHOOSE;
      if (layouts.length) children.push(list("first", "One end", columns, unchosenEnd), list("second", "The other end", columns, unchosenEnd));
      children.push(list("header", "The first row is", [["yes", "headings or counts"], ["no", "data"]], needs === "header" ? CHOOSE : SUGGESTED));
    }
    open(error, children, () => {
      const given = Object.fromEntries(shown().filter(([, own]) => own.value).map(([name, { value }]) => [name, value]));
      // Accepting a reading as it is keeps the answers that led to it.
      if (given.layout === AS_IS) return answer({ ...earlier, [AS_IS]: "" });
      answer({ ...Object.fromEntries(Object.entries(earlier).filter(([name]) => !(name in lists))), ...given });
    });
    update();
  }

  function listing(rows) {
    const cells = (row) => make("tr", {}, ...row.map((text) => make("td", {}, text.slice(0, 40))));
    return make("div", { className: "listing", tabIndex: 0 }, make("table", {}, ...rows.map(cells)));
  }

  document.addEventListener("click", ({ target: { id } }) => {
    if (id === "dialog-accept" || id === "dialog-cancel") element("dialog").close();
    if (id === "dialog-accept") accept();
  });

  sandpile.dialog = { open, ask, make, listing };
})();
