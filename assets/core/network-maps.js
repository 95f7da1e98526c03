// A network's drawing arrives once, and its map's traces then name only the nodes that they mark.
// layouts/figures/network_map.py is the other half.
window.sandpile = window.sandpile ?? {};
sandpile.networkMaps = (() => {
  "use strict";

  const drawings = {};

  function filled(trace, { x, y, names, details, numbers, links }) {
    const { nodes, isLinks } = trace.meta ?? {};
    const along = (values) => links.flatMap((node, i) => (i % 2 ? [values[node], null] : [values[node]]));
    const pick = (values) => nodes.map((node) => values[node]);
    if (isLinks) return { ...trace, x: along(x), y: along(y) };
    if (!nodes) return trace;
    const more = details.length ? { hovertext: pick(details) } : {};
    return { ...trace, x: pick(x), y: pick(y), text: pick(names), customdata: pick(numbers), ...more };
  }

  // The figures of a reply, as Plotly takes them.
  function filledIn(reply) {
    Object.assign(drawings, reply.drawings);
    const whole = ([id, figure]) => [id, id in drawings ? { ...figure, data: figure.data.map((trace) => filled(trace, drawings[id])) } : figure];
    return Object.fromEntries(Object.entries(reply.figures).map(whole));
  }

  return { filledIn };
})();
