// Puts a reply's figures, tables and words on the page.
//
// These change on every step of a drag. As Dash outputs (dcc.Graph, dmc.Table) they took about twice
// as long to show, and held up the next request while they did. While a slider moves, plots are only
// sketched, and Plotly draws them again once it rests.
window.sandpile = window.sandpile ?? {};
sandpile.draw = (() => {
  "use strict";

  const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false, doubleClick: false };
  const latest = new Map(); // Each plot's figure as the server sent it; Plotly edits its own copy.
  const unzooms = new Map();
  const stale = new Set(); // Plots that Plotly has yet to draw with that figure,
  const unsketched = new Set(); // and those that have yet to be sketched with it.
  const sketched = new Set();
  const resizes = new ResizeObserver((entries) => redraw(entries.map(({ target }) => target)));
  const writers = { flags, texts, tables, children, commands };
  // The words of the last replies, and those of them that the page does not show now.
  const [kept, unwritten] = [0, 1].map(() => Object.fromEntries(Object.keys(writers).map((kind) => [kind, {}])));
  const alterations = []; // What the browser adds to a figure, or hides, before it is shown.
  let greyed = [];
  let nextPlot;

  function update(reply) {
    for (const kind of Object.keys(writers)) {
      Object.assign(kept[kind], reply[kind]);
      Object.assign(unwritten[kind], reply[kind]);
    }
    flags(reply.flags);
    greyed = reply.stale;
    figures(reply.figures);
    sandpile.maps.update(reply);
  }

  function figures(byId) {
    for (const [id, figure] of Object.entries(byId)) {
      const plot = document.getElementById(id);
      if (!latest.has(plot)) resizes.observe(plot);
      latest.set(plot, figure);
      stale.add(plot);
      unsketched.add(plot);
    }
  }

  // A step of a drag, which the next `flush` at rest takes back.
  function preview(step) {
    for (const [kind, write] of Object.entries(writers)) {
      write(step[kind] ?? {});
      for (const id of Object.keys(step[kind] ?? {})) if (id in kept[kind]) unwritten[kind][id] = kept[kind][id];
    }
    for (const [id, figure] of Object.entries(step.figures)) sketch(document.getElementById(id), figure);
    step.stale.forEach((id) => sketch(document.getElementById(id)));
  }

  const altered = (plot, figure) => alterations.reduce((own, alter) => alter(plot, own), figure);

  function sketch(plot, figure) {
    if (!plot.data) return;
    sketched.add(plot);
    figure ? sandpile.sketch.show(plot, altered(plot, figure)) : sandpile.sketch.grey(plot);
  }

  function redraw(plots) {
    plots.forEach((plot) => latest.has(plot) && stale.add(plot));
    flush();
  }

  function flush({ inFull = sandpile.isResting() } = {}) {
    if (sandpile.drag.isShowingStep()) return;
    for (const [kind, write] of Object.entries(writers)) {
      write(unwritten[kind]);
      unwritten[kind] = {};
    }
    if (inFull) return drawNext();
    for (const plot of unsketched) sketch(plot, latest.get(plot));
    greyed.forEach((id) => sketch(document.getElementById(id)));
    unsketched.clear();
  }

  const isInView = (plot, margin = 0) => {
    const { top, bottom, width } = plot.getBoundingClientRect();
    return width > 0 && bottom > -margin && top < innerHeight + margin;
  };
  const unseen = () => [...document.querySelectorAll(".plot")].filter((plot) => !isInView(plot, innerHeight / 2)).map(({ id }) => id);
  const isWithheldInView = () => greyed.some((id) => isInView(document.getElementById(id), innerHeight / 2));
  // A hidden plot has no size, so it waits until it is shown.
  const waiting = () => [...stale].filter((plot) => plot.clientWidth);

  // One plot a turn, those in view first, so that replies and a new drag need not wait for them all.
  function drawNext() {
    clearTimeout(nextPlot);
    if (!window.Plotly) return document.getElementById("plotly-script").addEventListener("load", drawNext);
    if (!sandpile.isResting()) return;
    for (const plot of sketched) {
      if (stale.has(plot)) continue;
      sketched.delete(plot);
      sandpile.sketch.clear(plot);
    }
    greyed.forEach((id) => sketch(document.getElementById(id)));
    const plot = waiting().find((own) => isInView(own)) ?? waiting()[0];
    if (plot) drawInFull(plot);
    if (waiting().length) nextPlot = setTimeout(drawNext);
    else document.dispatchEvent(new Event("sandpile:drawn"));
  }

  function drawInFull(plot) {
    for (const set of [stale, unsketched, sketched]) set.delete(plot);
    sandpile.sketch.clear(plot);
    const [{ data, layout }, { clientWidth: width, clientHeight: height }] = [altered(plot, latest.get(plot)), plot];
    // Plotly takes a range that it chose itself for the visitor's zoom, and would cling to it.
    const fixed = Object.keys(layout).filter((axis) => layout[axis]?.range);
    const uirevision = `${layout.uirevision} ${unzooms.get(plot) ?? 0} ${fixed}`;
    const first = !plot.data;
    Plotly.react(plot, data, { ...structuredClone(layout), uirevision, width, height }, CONFIG);
    if (first) listen(plot);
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

  function flags(byName) {
    const { dataset } = document.getElementById("page");
    for (const [name, value] of Object.entries(byName)) if (dataset[name] !== value) dataset[name] = value;
  }

  // A cell's later lines are its small print.
  function fill(cell, text) {
    const [first, ...details] = text.split("\n");
    cell.replaceChildren(first, ...details.map((line) => Object.assign(document.createElement("small"), { textContent: line })));
    cell.source = text;
    return cell;
  }

  function cell(text, scope) {
    const element = document.createElement(scope ? "th" : "td");
    if (scope) element.scope = scope;
    return fill(element, text);
  }

  function tables(byId) {
    for (const [id, all] of Object.entries(byId)) {
      const [table, [head, ...body]] = [document.getElementById(id), all];
      if (table.rows.length === all.length && all.every((row, i) => table.rows[i].cells.length === row.length)) {
        all.forEach((row, i) => [...table.rows[i].cells].forEach((own, j) => own.source === row[j] || fill(own, row[j])));
        continue;
      }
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

  // Words as layouts/components/emphasis.py makes them: text, or a tag with words of its own.
  function nodes(words) {
    return words.map((word) => {
      if (typeof word === "string") return word;
      const element = document.createElement(word.tag);
      element.append(...nodes(word.words));
      return element;
    });
  }

  function children(byId) {
    for (const [id, words] of Object.entries(byId)) document.getElementById(id).replaceChildren(...nodes(words));
  }

  function commands(byId) {
    for (const [id, command] of Object.entries(byId)) document.getElementById(id).dataset.value = command;
  }

  const alter = (alteration) => alterations.push(alteration);
  const sent = (plot) => latest.get(plot);
  const isSettled = () => !waiting().length && [...sketched].every(({ id }) => greyed.includes(id));
  return { alter, figures, flush, isSettled, isWithheldInView, preview, redraw, sent, texts, unseen, update };
})();
