// Puts a reply's figures, tables and texts on the page.
//
// These change on every step of a drag. As Dash outputs (dcc.Graph, dmc.Table) they took about twice
// as long to show, and held up the next request while they did.
window.sandpile = window.sandpile ?? {};
sandpile.draw = (() => {
  "use strict";

  const CONFIG = {
    displayModeBar: false,
    showSendToCloud: false,
    showTips: false,
    doubleClick: "reset",
  };
  const waiting = new Map(); // The latest figure of each plot that is yet to be drawn.
  const resizes = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.data && !waiting.has(target)) waiting.set(target, { data: target.data, layout: target.layout });
    }
    flush();
  });

  function figures(byId) {
    for (const [id, figure] of Object.entries(byId)) waiting.set(document.getElementById(id), figure);
  }

  // A hidden plot has no size, so it waits until it is shown.
  function flush() {
    for (const [plot, { data, layout }] of waiting) {
      const first = !plot.data;
      if (first) resizes.observe(plot);
      const { clientWidth: width, clientHeight: height } = plot;
      if (!width) continue;
      waiting.delete(plot);
      Plotly.react(plot, data, { ...layout, width, height }, CONFIG);
      if (first) {
        plot.on("plotly_click", (detail) =>
          plot.dispatchEvent(new CustomEvent("plotclick", { bubbles: true, detail })),
        );
      }
    }
  }

  function cell(text, scope) {
    const element = document.createElement(scope ? "th" : "td");
    if (scope) element.scope = scope;
    element.textContent = text;
    return element;
  }

  function tables(byId) {
    for (const [id, [head, ...body]] of Object.entries(byId)) {
      const table = document.getElementById(id);
      table.replaceChildren();
      table.createTHead().insertRow().append(...head.map((text) => cell(text, "col")));
      const rows = table.createTBody();
      for (const row of body) rows.insertRow().append(...row.map((text, i) => cell(text, i ? "" : "row")));
    }
  }

  function texts(byId) {
    for (const [id, text] of Object.entries(byId)) {
      const element = document.getElementById(id);
      const property = element.tagName === "PROGRESS" ? "value" : "textContent";
      if (String(element[property]) !== text) element[property] = text;
    }
  }

  return { figures, flush, tables, texts };
})();
