// Freezes Explore's curves as pale copies, and holds the axes, to show before and after.
(() => {
  "use strict";

  const AXES = ["xaxis", "yaxis"];
  const ghosts = new Map(); // By plot: its traces and ranges, and the view that they belong to.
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
    for (const plot of plots().filter(({ data }) => data)) {
      const traces = plot.data.filter((trace) => isWorthKeeping(plot, trace)).map(pale);
      const ranges = AXES.map((axis) => [...plot._fullLayout[axis].range]);
      ghosts.set(plot, { traces, ranges, view: sandpile.draw.sent(plot).layout.uirevision });
    }
    const box = (name) => document.querySelector(`.field-${name} .field-box input`).value;
    const { control, cost } = document.getElementById("page").dataset;
    const placement = { none: "no control", rule: document.querySelector(".field-aim input").value.toLowerCase() };
    const settings = [`ε = ${box("epsilon")}`, placement[control] ?? `μ = ${box("mu")}`];
    if (cost === "power") settings.push(`α = ${box("alpha")}`);
    document.getElementById("ghost-caption").textContent = `Pale: ${settings.join(", ")}`;
  }

  function fit() {
    for (const [plot, ghost] of ghosts) {
      const { layout } = sandpile.draw.sent(plot);
      if (layout.uirevision !== ghost.view) continue;
      ghost.ranges = ghost.ranges.map(([low, high], i) => [Math.min(low, layout[AXES[i]].range[0]), Math.max(high, layout[AXES[i]].range[1])]);
    }
  }

  // A ghost waits while its plot shows another quantity. A drag's steps are always of the same one.
  sandpile.draw.alter((plot, figure) => {
    const ghost = ghosts.get(plot);
    if (!ghost || sandpile.draw.sent(plot).layout.uirevision !== ghost.view) return figure;
    const held = AXES.map((axis, i) => [axis, { ...figure.layout[axis], range: ghost.ranges[i] }]);
    return { data: [...figure.data, ...ghost.traces], layout: { ...figure.layout, ...Object.fromEntries(held) } };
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
