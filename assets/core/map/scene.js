// A map's contents, unpacked from what layouts/components/network_map.py sends.
//
// Here a node is its place in the drawing, and `numbers` has its number in the whole network.
// Positions are centred on 0, with y downwards and the longer side 1 long.
window.sandpile = window.sandpile ?? {};
sandpile.mapScene = (() => {
  "use strict";

  // Light, then dark. Both run from faint to strong, so they also read in grey.
  const SCALES = [
    ["#b4c8e2", "#ecc172", "#e8832e", "#bf3229", "#5c0a1e"],
    ["#3f5c8c", "#96608f", "#e0762a", "#f7b84a", "#fff1a8"],
  ];
  const UNKNOWN = ["#a3acba", "#6f7989"];
  const REGION_ROLES = ["mechanistic", "intermediate", "exact", "ansatz", "scenario 1", "limit", "scenario 2"];
  const SHADES = 48;
  const SHARES = Array.from({ length: SHADES }, (_, shade) => shade / (SHADES - 1));

  function centred(values, stretch) {
    const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
    return [Float64Array.from(values, (value) => stretch * (value - (low + high) / 2)), Math.abs(stretch) * (high - low)];
  }

  function unpack(drawing) {
    const [[x, width], [y, height]] = [centred(drawing.x, drawing.narrowing), centred(drawing.y, -1)];
    const side = Math.max(width, height) || 1;
    const numbers = drawing.numbers ?? drawing.x.map((_, node) => node);
    const links = Int32Array.from(drawing.links);
    for (let end = 2; end < links.length; end += 2) links[end] += links[end - 2];
    const [across, down] = [x, y].map((all) => all.map((value) => value / side));
    const names = drawing.names ?? numbers.map(String);
    const scene = { drawing, x: across, y: down, width: width / side, height: height / side, numbers, names, links };
    return withState(scene, { marks: [], colouring: {}, about: "" });
  }

  function withState(scene, { marks, colouring, about = scene.about }) {
    const nodeOf = (number) => (scene.drawing.numbers ? scene.numbers.indexOf(number) : number);
    const placed = marks.map((mark) => ({ ...mark, nodes: mark.nodes.map(nodeOf), links: mark.links.map((ends) => ends.map(nodeOf)) }));
    return { ...scene, about, marks: placed, ...(colouring && { colouring, layers: layersOf(scene, colouring) }) };
  }

  // The nodes in groups of one colour and size, from the bottom up. A group with a label is in the legend.
  function layersOf({ drawing, x }, { values, span, by_region: byRegion }) {
    const grey = { colours: UNKNOWN, size: span ? 0.75 : 1, nodes: [] };
    let [layers, layerOf] = [[], () => grey];
    if (byRegion && drawing.regions) {
      const counts = drawing.regions.map(() => 0);
      for (const region of drawing.region_of) counts[region]++;
      const largest = [...counts.keys()].filter((region) => counts[region]).sort((a, b) => counts[b] - counts[a]);
      const coloured = largest.slice(0, REGION_ROLES.length).sort((a, b) => a - b);
      const colours = (rank) => drawing.palettes.map((palette) => palette[REGION_ROLES[rank]]);
      layers = coloured.map((region, rank) => ({ colours: colours(rank), size: 1, nodes: [], label: drawing.regions[region] }));
      layerOf = (node) => layers[coloured.indexOf(drawing.region_of[node])] ?? grey;
      grey.label = "Others";
    } else if (span) {
      layers = SHARES.map((share) => ({ colours: SCALES.map((scale) => blend(scale, share)), size: 0.8 + 0.55 * share, nodes: [] }));
      const shadeOf = (value) => Math.round((SHADES - 1) * Math.min(1, Math.max(0, (value - span[0]) / (span[1] - span[0]))));
      layerOf = (node) => (values[node] === null ? grey : layers[shadeOf(values[node])]);
      grey.label = "Not known";
    }
    x.forEach((_, node) => layerOf(node).nodes.push(node));
    return [grey, ...layers].filter(({ nodes }) => nodes.length);
  }

  function blend(scale, share) {
    const along = share * (scale.length - 1);
    const stop = Math.min(Math.floor(along), scale.length - 2);
    const channel = (at) => {
      const [from, to] = [stop, stop + 1].map((own) => parseInt(scale[own].slice(at, at + 2), 16));
      return Math.round(from + (to - from) * (along - stop));
    };
    return `rgb(${[1, 3, 5].map(channel)})`;
  }

  function written(value, digits, isShare = false) {
    const notation = !isShare && value && (value < 1e-4 || value >= 1e9) ? "scientific" : "standard";
    return value.toLocaleString("en", { maximumSignificantDigits: digits, notation, style: isShare ? "percent" : "decimal" }).replace("E", "e");
  }

  // The colour scale for a legend, if there is one. Its ends get as many digits as tell them apart.
  function scaleOf({ colouring: { title, span, is_share: isShare } }, isDark) {
    if (!span) return null;
    const ends = (digits) => span.map((end) => written(end, digits, isShare));
    const [low, high] = ends([2, 3, 4, 5, 6].find((digits) => new Set(ends(digits)).size > 1) ?? 7);
    return { title, low, high, shades: SHARES.map((share) => blend(SCALES[Number(isDark)], share)) };
  }

  function details({ drawing, colouring: { title, values, is_share: isShare } }, node) {
    const [measured, load, value] = [values, drawing.load, drawing.value].map((all) => all?.[node] ?? null);
    return [
      measured !== null && `${title}: ${written(measured, 3, isShare)}`,
      load !== null && `Load: ${written(load, 6)}`,
      value !== null && `Value: ${written(value, 6)}`,
      drawing.regions && `Region: ${drawing.regions[drawing.region_of[node]]}`,
    ].filter(Boolean);
  }

  function neighbours({ links }, node) {
    const found = [];
    for (let end = links.indexOf(node); end >= 0; end = links.indexOf(node, end + 1)) found.push(links[end ^ 1]);
    return found;
  }

  function rows({ drawing, names, colouring: { title, values }, marks }) {
    const [xName, yName] = drawing.is_geographic ? ["longitude", "latitude"] : ["x", "y"];
    const labels = names.map(() => new Set());
    for (const { label, nodes, links } of marks) for (const node of [...nodes, ...links.flat()]) labels[node].add(label);
    const regions = drawing.region_of?.map((region) => drawing.regions[region]);
    const marked = marks.length && labels.map((own) => [...own].join("; "));
    const columns = [["node", names], [xName, drawing.x], [yName, drawing.y], [title, values], ["load", drawing.load], ["value", drawing.value], ["region", regions], ["marks", marked]].filter(([, all]) => all);
    return [columns.map(([heading]) => heading), ...names.map((_, node) => columns.map(([, all]) => all[node]))];
  }

  return { details, neighbours, rows, scaleOf, unpack, withState };
})();
