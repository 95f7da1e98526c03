// Puts the parts of a map together. layouts/components/network_map.py is the other half.
//
// A map is made when its first drawing arrives, and is then the `map` property of its box.
window.sandpile = window.sandpile ?? {};
sandpile.maps = (() => {
  "use strict";

  const root = document.documentElement;
  const MOST_ZOOM = 500;
  const NODES_AROUND = 25; // A search zooms until only so many are within the map's shorter side.

  function create(box) {
    const { mapFrame, mapScene, mapShapes, mapPicture } = sandpile;
    const { description, legend, make, placeBeside } = sandpile.mapElements;
    const [stage, key] = box.children;
    const isEditable = box.dataset.editable === "true";
    const canvas = make("canvas", { role: "img", "aria-label": box.getAttribute("aria-label") });
    const tip = make("div", { class: "map-card map-tip", hidden: "" });
    const wholeButton = make("button", { type: "button", class: "button map-whole", hidden: "" }, "Whole map");
    const painter = sandpile.mapPainter(canvas);
    const selection = sandpile.mapSelection(box, { isEditable, sceneNow: () => scene, centre, changed: () => hover(null) });
    let scene, size, frame, covered;
    let [view, hovered, pointer] = [mapFrame.WHOLE, [], null];

    const isZoomed = () => view.zoom > 1;
    const under = (point, slack) => mapFrame.under(scene, frame, point, slack, { withLinks: isEditable && !selection.isAwaiting() });

    function measure() {
      const em = 0.75 * parseFloat(getComputedStyle(root).fontSize);
      const look = { em, ratio: devicePixelRatio, isDark: root.dataset.mantineColorScheme === "dark" };
      key.replaceChildren(...legend(scene, { ...look, palette: scene.drawing.palettes[Number(look.isDark)] }));
      if (!stage.clientWidth || !stage.clientHeight) return; // It is hidden.
      size = { ...look, width: stage.clientWidth, height: stage.clientHeight };
      // The whole map starts below the search box if any node would lie under it.
      const { offsetLeft, offsetTop, offsetWidth } = selection.search.element;
      covered = [0, 0, offsetLeft + offsetWidth + em / 2, offsetTop + selection.search.input.offsetHeight + em / 2];
      const corner = { ...mapFrame.of(scene, size), width: covered[2], height: covered[3] };
      if (mapFrame.nodesInView(scene, corner).length) size.top = covered[3] - em;
      show();
    }

    function show() {
      if (!size) return;
      frame = mapFrame.of(scene, size, view);
      wholeButton.hidden = !isZoomed();
      box.dataset.zoomed = isZoomed();
      painter.show({ scene, frame, whole: mapFrame.of(scene, size), above });
      if (selection.menu.hidden) return;
      const [a = [0, covered[3] + 2 * size.em], b = a] = selection.drawn().map((node) => mapFrame.at(scene, frame, node));
      placeBeside(selection.menu, [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], frame);
    }

    function above() {
      const [first] = selection.drawn();
      const lead = selection.isAwaiting() && pointer && first !== undefined;
      return [
        ...[selection.drawn(), hovered].flatMap((nodes) => mapShapes.highlight(scene, frame, nodes)),
        ...(lead ? [{ lines: [...mapFrame.at(scene, frame, first), ...pointer], stroke: frame.palette.ink, width: 1.5, dash: [4, 4] }] : []),
        ...mapShapes.overlay(scene, frame, [covered]),
      ];
    }

    function hover(point, slack) {
      [pointer, hovered] = [point, point && frame ? under(point, slack) : []];
      tip.hidden = !hovered.length || !selection.menu.hidden;
      canvas.style.cursor = hovered.length ? "pointer" : "";
      if (!tip.hidden) {
        tip.replaceChildren(...description(scene, hovered));
        placeBeside(tip, point, frame);
      }
      show();
    }

    // Any node can be brought to the centre, but the map cannot be lost from view.
    function look(zoom, x, y) {
      const within = (value, side) => Math.min(Math.max(value, -side / 2), side / 2);
      const freedom = Math.min(1, 2 * (zoom - 1));
      view = { zoom, x: within(x, freedom * scene.width), y: within(y, freedom * scene.height) };
      hover(null);
    }

    function move(from, to, factor) {
      const zoom = Math.min(MOST_ZOOM, view.zoom * factor < 1.001 ? 1 : view.zoom * factor);
      const next = mapFrame.of(scene, size, { zoom, x: 0, y: 0 });
      const centred = (side, axis) => (from[axis] - frame[side]) / frame.scale - (to[axis] - next[side]) / next.scale;
      look(zoom, centred("left", 0), centred("top", 1));
    }

    function centre(node) {
      const [x, y] = [scene.x[node], scene.y[node]];
      const reach = scene.x.map((own, other) => Math.hypot(own - x, scene.y[other] - y)).sort()[NODES_AROUND];
      const zoom = reach === undefined ? 1 : Math.max(2, (view.zoom * Math.min(size.width, size.height)) / (2 * reach * frame.scale));
      look(Math.min(MOST_ZOOM, Math.max(view.zoom, zoom)), x, y);
    }

    function reset() {
      view = mapFrame.WHOLE;
      selection.choose([]);
    }

    function update(drawing, state) {
      // The same network with other data keeps its view.
      const isElsewhere = drawing && ["x", "y"].some((axis) => String(drawing[axis]) !== String(scene?.drawing[axis]));
      if (drawing) scene = mapScene.unpack(drawing);
      if (state) scene = mapScene.withState(scene, state);
      if (isElsewhere) reset();
      measure();
    }

    stage.append(canvas, selection.search.element, selection.menu, wholeButton, tip);
    sandpile.mapGestures(canvas, { isZoomed, move, reset, hover, tap: (point, slack) => selection.choose(under(point, slack)) });
    wholeButton.addEventListener("click", ({ detail: clicks }) => {
      reset();
      if (!clicks) selection.search.input.focus(); // The button that had the keyboard's focus has gone.
    });
    new ResizeObserver(measure).observe(stage);
    addEventListener("resize", measure); // Another screen or the browser's zoom changes the pixels alone.
    new MutationObserver(measure).observe(root, { attributeFilter: ["data-mantine-color-scheme", "data-presenting"] });

    return {
      update,
      scene: () => scene,
      zoom: () => view.zoom,
      isSharp: painter.isSharp,
      pointOf: (name) => mapFrame.at(scene, frame, scene.names.indexOf(name)),
      rows: () => mapScene.rows(scene),
      picture: (format, width, height, settings) => mapPicture.of(scene, { format, width, height, settings, view, isDark: size.isDark }),
      printed: (state, width, height) => mapPicture.of(mapScene.withState(scene, state), { format: "svg", width, height, isDark: false }),
    };
  }

  function update({ drawings, maps }) {
    for (const id of Object.keys({ ...drawings, ...maps })) {
      const box = document.getElementById(id);
      if (drawings[id]) box.map ??= create(box);
      box.map?.update(drawings[id], maps[id]);
    }
  }

  return { update };
})();
