// Freezes Explore's curves as pale copies, and holds the axes, to show before and after.
(() => {
  "use strict";

  const AXES = ["xaxis", "yaxis"];
  const ghosts = new Map(); // By plot: its traces and ranges, and the figure that was sent for them.
  let caption = "";
  const plots = () => [...document.querySelectorAll(".explore .plot")];

  // The phase diagram's lines are its background, other axes are insets, and what is not exported is no data.
  const isWorthKeeping = (plot, { mode, visible = true, yaxis = "y", meta }) =>
    visible === true && yaxis === "y" && meta?.export !== false && (mode === "markers" || (mode === "lines" && plot.id !== "phase"));

  function pale({ x, y, mode, name, line, marker, meta }, index) {
    const faded = (colour) => (/^#\w{6}$/.test(colour) ? `${colour}50` : "#88888850");
    return {
      ...{ type: "scatter", x, y, mode, name: `Frozen: ${name}`, uid: `ghost${index}`, showlegend: false },
      meta: { export: false, answer: meta?.answer },
      ...(mode === "lines"
        ? { line: { color: faded(line.color), width: 2 * line.width } }
        : { marker: { color: faded(marker.color), symbol: marker.symbol, size: marker.size } }),
    };
  }

  function freeze() {
    for (const plot of plots().filter(sandpile.draw.sent)) {
      const sent = sandpile.draw.sent(plot);
      // A hidden plot still holds the drawing of earlier settings.
      const { data, layout } = plot.clientWidth && plot.data ? plot : sent;
      const traces = data.filter((trace) => isWorthKeeping(plot, trace)).map(pale);
      ghosts.set(plot, { traces, ranges: AXES.map((axis) => [...layout[axis].range]), sent });
    }
    const box = (name) => document.querySelector(`.field-${name} .field-box input`).value;
    const { control, cost } = document.getElementById("page").dataset;
    const placement = { none: "no control", rule: document.querySelector(".field-aim input").value.toLowerCase() };
    const settings = [`ε = ${box("epsilon")}`, placement[control] ?? `μ = ${box("mu")}`];
    if (cost === "power") settings.push(`α = ${box("alpha")}`);
    caption = `Pale: ${settings.join(", ")}`;
  }

  const isSameView = (plot, ghost) => sandpile.draw.sent(plot).layout.uirevision === ghost.sent.layout.uirevision;
  const joined = (a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])];
  const bothRanges = (plot, ranges) => AXES.map((axis, i) => joined(ranges[i], sandpile.draw.sent(plot).layout[axis].range));

  function fit() {
    for (const [plot, ghost] of ghosts) if (isSameView(plot, ghost)) ghost.ranges = bothRanges(plot, ghost.ranges);
  }

  function withGhost({ data, layout }, traces, ranges) {
    const held = AXES.map((axis, i) => [axis, { ...layout[axis], range: ranges[i] }]);
    return { data: [...data, ...traces], layout: { ...layout, ...Object.fromEntries(held) } };
  }

  // The phase diagram's background ends just beyond ε, so the wider of the two is needed to hold both points.
  function withPhaseGhost(plot, figure, { traces, sent: frozen }) {
    const ranges = bothRanges(plot, AXES.map((axis) => frozen.layout[axis].range));
    if (sandpile.draw.sent(plot).layout.xaxis.range[1] === ranges[0][1]) return withGhost(figure, traces, ranges);
    const data = figure.data.map((trace) => {
      const { x, y, text } = frozen.data[figure.layout.meta.still.indexOf(trace.uid)] ?? trace;
      return { ...trace, x, y, text };
    });
    return withGhost({ data, layout: { ...figure.layout, shapes: frozen.layout.shapes } }, traces, ranges);
  }

  // A ghost waits while its plot shows another quantity. A drag's steps are always of the same one.
  sandpile.draw.alter((plot, figure) => {
    const ghost = ghosts.get(plot);
    if (ghost && plot.id === "phase") return withPhaseGhost(plot, figure, ghost);
    return ghost && isSameView(plot, ghost) ? withGhost(figure, ghost.traces, ghost.ranges) : figure;
  });

  document.addEventListener("sandpile:drawn", () => {
    const isShown = plots().some((plot) => plot.clientWidth && plot.data?.some(({ uid }) => uid?.startsWith("ghost")));
    if (caption) sandpile.draw.texts({ "ghost-caption": isShown ? caption : "" });
  });

  document.addEventListener("click", ({ target }) => {
    if (target.id === "ghost-fit") fit();
    else if (target.id === "ghost-freeze") {
      ghosts.size ? ghosts.clear() : freeze();
      target.textContent = ghosts.size ? "Unfreeze" : "Freeze";
      target.closest(".ghost").dataset.frozen = ghosts.size > 0;
    } else return;
    sandpile.draw.redraw(plots());
  });
})();
