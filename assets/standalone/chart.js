// Draws a figure without Plotly: the axes and legend here, and all that is on them by core/sketch.js.
sandpile.chart = (() => {
  "use strict";

  const { axisOf, line, make, marker, note, points, shape, stroke, text, within } = sandpile.sketch;
  const TOP = 8; // The legend stands outside the chart, and needs none of its margin.

  // Each axis with the members of Plotly's that a sketch uses.
  function axesOf(layout, width, height) {
    const { l, r, b } = layout.margin;
    const axes = Object.entries(layout).filter(([name]) => /^[xy]axis\d*$/.test(name));
    return Object.fromEntries(axes.map(([name, axis]) => {
      const [isAcross, [low, high], [from, to] = [0, 1]] = [name[0] === "x", axis.range, axis.domain];
      const room = isAcross ? width - l - r : height - TOP - b;
      const [_offset, _length] = [isAcross ? l + from * room : TOP + (1 - to) * room, (to - from) * room];
      const r2p = (value) => (_length * (isAcross ? value - low : high - value)) / (high - low);
      return [name, { ...axis, _offset, _length, r2p, c2p: (value) => r2p(axis.type === "log" ? Math.log10(value) : value) }];
    }));
  }

  function written(value, [least, most]) {
    const [digits, power] = value.toExponential().split("e").map(Number);
    const isPlain = power >= least && power <= most;
    return (isPlain ? String(value) : `${digits === 1 ? "" : `${digits}×`}10<sup>${power}</sup>`).replaceAll("-", "−");
  }

  // Round values at least `gap` pixels apart, each as its pixel and its label.
  function ticks({ range: [low, high], type, dtick, _offset, _length, r2p }, gap) {
    const least = ((high - low) * gap) / _length;
    const step = dtick ?? [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(least))).find((own) => own >= least);
    const first = Math.ceil(low / step - 1e-9);
    return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => {
      const at = Number(((first + i) * step).toPrecision(12));
      return [_offset + r2p(at), type === "log" ? written(Number(`1e${at}`), [0, 1]) : written(at, [-4, 4])];
    });
  }

  function frame({ xaxis, yaxis, yaxis2 }, margin) {
    const [left, right, bottom] = [xaxis._offset, xaxis._offset + xaxis._length, TOP + yaxis._length];
    const rule = (d, color) => make("path", { d, ...stroke({ color, width: 1 }) });
    const grid = (axis, d) => (axis.showgrid === false ? [] : [rule(d, axis.gridcolor)]);
    const label = (axis, words, x, y, anchor) => text(words, x, y, axis.title.font, anchor);
    const upright = (axis, x, side) => {
      const [title, own] = [label(axis, axis.title.text, 0, 0), ticks(axis, 32)];
      // On the right the title keeps close to its labels, and so clear of the insets.
      const away = Math.min(margin.l - 9, side < 0 ? Infinity : 14 + 7 * Math.max(...own.map(([, words]) => words.length)));
      title.setAttribute("transform", `translate(${x + side * away},${(TOP + bottom) / 2}) rotate(-90)`);
      const marks = own.flatMap(([y, words]) => [...grid(axis, `M${left},${y}H${right}`), label(axis, words, x + 2 * side, y, side < 0 ? "right" : "left")]);
      return [...marks, rule(`M${x},${TOP}V${bottom}`, axis.linecolor), title];
    };
    return [
      ...ticks(xaxis, 48).flatMap(([x, words]) => [...grid(xaxis, `M${x},${TOP}V${bottom}`), label(xaxis, words, x, bottom + 12)]),
      ...upright(yaxis, left, -1),
      ...(yaxis2 ? upright(yaxis2, right, 1) : []),
      rule(`M${left},${bottom}H${right}`, xaxis.linecolor),
      label(xaxis, xaxis.title.text, (left + right) / 2, bottom + margin.b - 9),
    ];
  }

  function draw({ data, layout }, width, height) {
    const full = axesOf(layout, width, height);
    const traces = data.map((trace) => {
      const axes = [axisOf(full, trace.xaxis ?? "x"), axisOf(full, trace.yaxis ?? "y")];
      const curve = trace.mode.includes("lines") ? [within(axes, line(axes, trace))] : [];
      return make("g", { "data-name": trace.name }, ...curve, ...(trace.mode === "lines" ? [] : points(axes, trace)));
    });
    const [shapes, notes] = [(layout.shapes ?? []).map((own) => shape(full, own)), (layout.annotations ?? []).map((own) => note(full, own))];
    return make("svg", { width, height }, ...[...frame(full, layout.margin), ...shapes, ...traces, ...notes].filter(Boolean));
  }

  function legend({ data }) {
    return data.filter(({ showlegend = true, x }) => showlegend && x.length).map((trace) => {
      const key = trace.mode === "lines" ? make("path", { d: "M0,8H24", ...stroke(trace.line) }) : marker(12, 8, trace, 0);
      const item = document.createElement("li");
      item.append(make("svg", { width: 24, height: 16, "aria-hidden": true }, key), trace.name);
      return item;
    });
  }

  return { draw, legend };
})();
