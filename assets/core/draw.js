// Puts a reply's figures, tables and texts on the page.
//
// These change on every step of a drag. As Dash outputs (dcc.Graph, dmc.Table) they took about twice
// as long to show, and held up the next request while they did.
window.sandpile = window.sandpile ?? {};
sandpile.draw = (() => {
  "use strict";

  const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false, doubleClick: false };
  const latest = new Map(); // Each plot's figure as the server sent it; Plotly edits its own copy.
  const unzooms = new Map();
  const stale = new Set();
  const resizes = new ResizeObserver((entries) => redraw(entries.map(({ target }) => target)));

  function figures(byId) {
    for (const [id, figure] of Object.entries(byId)) {
      const plot = document.getElementById(id);
      if (!latest.has(plot)) resizes.observe(plot);
      latest.set(plot, figure);
      stale.add(plot);
    }
  }

  function redraw(plots) {
    plots.forEach((plot) => stale.add(plot));
    flush();
  }

  // A hidden plot has no size, so it waits until it is shown.
  function flush() {
    for (const plot of stale) {
      const { clientWidth: width, clientHeight: height } = plot;
      if (!width) continue;
      stale.delete(plot);
      const { data, layout } = latest.get(plot);
      // Plotly takes a range that it chose itself for the visitor's zoom, and would cling to it.
      const fixed = Object.keys(layout).filter((axis) => layout[axis]?.range);
      const uirevision = `${layout.uirevision} ${unzooms.get(plot) ?? 0} ${fixed}`;
      const first = !plot.data;
      Plotly.react(plot, data, { ...structuredClone(layout), uirevision, width, height }, CONFIG);
      if (first) listen(plot);
    }
  }

  function listen(plot) {
    plot.on("plotly_click", (detail) =>
      plot.dispatchEvent(new CustomEvent("plotclick", { bubbles: true, detail })),
    );
    // Plotly's own reset returns to the first ranges it ever drew, which are of other settings.
    plot.on("plotly_doubleclick", () => {
      unzooms.set(plot, (unzooms.get(plot) ?? 0) + 1);
      redraw([plot]);
    });
  }

  function cell(text, scope) {
    const element = document.createElement(scope ? "th" : "td");
    if (scope) element.scope = scope;
    const [first, ...details] = text.split("\n");
    element.append(first, ...details.map((line) => Object.assign(document.createElement("small"), { textContent: line })));
    return element;
  }

  function tables(byId) {
    for (const [id, [head, ...body]] of Object.entries(byId)) {
      const table = document.getElementById(id);
      table.replaceChildren();
      table.createTHead().insertRow().append(...head.map((text) => cell(text, "col")));
      const rows = table.createTBody();
      for (const row of body) {
        const cells = row.map((text, i) => cell(text, i ? "" : "row"));
        if (row.length === 1) Object.assign(cells[0], { scope: "colgroup", colSpan: head.length });
        rows.insertRow().append(...cells);
      }
    }
  }

  function texts(byId) {
    for (const [id, text] of Object.entries(byId)) {
      const element = document.getElementById(id);
      const property = { PROGRESS: "value", A: "href" }[element.tagName] ?? "textContent";
      if (String(element[property]) !== text) element[property] = text;
    }
  }

  function commands(byId) {
    for (const [id, command] of Object.entries(byId)) document.getElementById(id).dataset.value = command;
  }

  return { commands, figures, flush, tables, texts };
})();
