// Draws one pile on a canvas.
window.sandpile = window.sandpile ?? {};
sandpile.Stage = class {
  constructor(canvas, scene) {
    Object.assign(this, { canvas, scene, nodes: scene.x.length });
    this.degrees = scene.x.map((_, node) => scene.offsets[node + 1] - scene.offsets[node]);
    this.removed = new Set(scene.marks.find(({ kind }) => kind === "removed")?.nodes);
  }

  // Places the nodes and paints all that does not move, whenever size or colours change.
  prepare() {
    const { canvas, scene } = this;
    const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
    const look = `${width} ${height} ${ratio} ${document.documentElement.dataset.mantineColorScheme}`;
    if (look === this.look || !width) return false;
    Object.assign(this, { look, width, height, ratio, sprites: new Map() });
    [canvas.width, canvas.height] = [width * ratio, height * ratio];
    const style = getComputedStyle(canvas);
    this.colour = (name) => style.getPropertyValue(`--${name}`);

    const extent = (values) => [Math.min(...values), Math.max(...values) - Math.min(...values) || 1];
    const [[left, across], [top, down]] = [extent(scene.x), extent(scene.y)];
    const margin = 6 + Math.min(Math.min(width, height) / Math.sqrt(this.nodes) / 2, 45);
    this.scale = Math.min((width - 2 * margin) / across, (height - 2 * margin) / down);
    this.x = scene.x.map((x) => width / 2 + (x - left - across / 2) * this.scale);
    this.y = scene.y.map((y) => height / 2 - (y - top - down / 2) * this.scale);
    // A map's nodes crowd together, so their size follows the usual distance to the nearest other.
    const apart = (node) => this.best(this.x[node], this.y[node], (dx, dy) => Math.hypot(dx, dy) || Infinity);
    const gaps = this.x.slice(0, 200).map((x, node) => Math.hypot(x - this.x[apart(node)], this.y[node] - this.y[apart(node)]) || 0);
    this.radius = Math.min(18, Math.max(3, 0.37 * gaps.sort((a, b) => a - b)[gaps.length >> 1]));

    this.backdrop = this.layer(width, height, (pen) => {
      const share = scene.directed ? 1 : 0.5; // Each end draws half of a two-way link.
      let length = 0;
      for (let node = 0; node < this.nodes; node++) this.links(node, (link) => (length += this.segment(pen, node, link, share)));
      // Links fade as they crowd, to leave the nodes clear.
      const strength = 0.2 * this.scale * Math.sqrt((across * down) / length);
      Object.assign(pen, { strokeStyle: this.colour("link"), globalAlpha: scene.period ? 1 : Math.min(1, Math.max(0.2, strength)) });
      pen.stroke();
    });
    this.overlay = scene.names && this.layer(width, height, (pen) => this.drawMarks(pen));
    return true;
  }

  // The plan and the names, by the map's own code so that they look as they do there.
  drawMarks(pen) {
    const { scene, width, height, radius, x, y } = this;
    const root = document.documentElement;
    const palette = scene.palettes[Number(root.dataset.mantineColorScheme === "dark")];
    const frame = { width, height, radius, palette, left: 0, top: 0, scale: 1, em: 0.75 * parseFloat(getComputedStyle(root).fontSize) };
    for (const shape of sandpile.mapShapes.overlay({ ...scene, x, y }, frame)) sandpile.mapPens.paint(pen, shape);
  }

  layer(width, height, paint) {
    const layer = document.createElement("canvas");
    [layer.width, layer.height] = [Math.ceil(width * this.ratio), Math.ceil(height * this.ratio)];
    const pen = layer.getContext("2d");
    pen.scale(this.ratio, this.ratio);
    paint(pen);
    return layer;
  }

  links(node, visit) {
    for (let link = this.scene.offsets[node]; link < this.scene.offsets[node + 1]; link++) visit(link);
  }

  // A share of the way along a link. On a lattice that wraps, the short way is off the edge.
  along(node, link, share) {
    const other = this.scene.neighbours[link];
    return [this.x, this.y].map((at, axis) => {
      const period = (this.scene.period?.[axis] ?? 0) * this.scale;
      const step = at[other] - at[node];
      return at[node] + share * (period ? step - period * Math.round(step / period) : step);
    });
  }

  // Adds a share of a link to the path, and returns its length.
  segment(pen, node, link, share) {
    const [x, y] = this.along(node, link, share);
    pen.moveTo(this.x[node], this.y[node]);
    pen.lineTo(x, y);
    return Math.hypot(x - this.x[node], y - this.y[node]);
  }

  static circle(pen, x, y, radius) {
    pen.moveTo(x + radius, y);
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }

  // A node with a pip for each grain, or with a growing core when pips would not be seen.
  sprite(grains, degree) {
    const key = `${grains}/${degree}`;
    const { radius } = this;
    const { circle } = sandpile.Stage;
    if (!this.sprites.has(key)) {
      const state = grains >= degree ? "toppling" : grains === degree - 1 ? "full" : "room";
      const paint = (pen) => {
        pen.translate(radius + 1, radius + 1);
        circle(pen, 0, 0, radius);
        Object.assign(pen, { fillStyle: this.colour(state), strokeStyle: this.colour("link") });
        pen.fill();
        if (state === "room") pen.stroke();
        pen.beginPath();
        if (radius >= 4 && grains <= 6) {
          const ring = grains > 1 ? 0.45 * radius : 0;
          for (let pip = 0; pip < grains; pip++) {
            const angle = (2 * Math.PI * pip) / grains;
            circle(pen, ring * Math.cos(angle), ring * Math.sin(angle), 0.22 * radius);
          }
        } else if (state === "room") circle(pen, 0, 0, (0.9 * radius * grains) / (degree - 1));
        pen.fillStyle = this.colour({ room: "muted", full: "pip", toppling: "paper" }[state]);
        pen.fill();
      };
      this.sprites.set(key, this.layer(2 * radius + 2, 2 * radius + 2, paint));
    }
    return this.sprites.get(key);
  }

  // `wave` is in the air, a share `progress` of the way. `rings` are nodes to circle, by colour.
  // `aim` is the trace of an aimed drop, if there is one to mark.
  draw(sand, wave, progress, rings, aim) {
    const pen = this.canvas.getContext("2d");
    const { radius, ratio } = this;
    const { circle } = sandpile.Stage;
    pen.resetTransform();
    pen.clearRect(0, 0, this.canvas.width, this.canvas.height);
    pen.drawImage(this.backdrop, 0, 0);
    for (let node = 0; node < this.nodes; node++) {
      if (this.removed.has(node)) continue;
      const corner = (at) => Math.round((at[node] - radius - 1) * ratio);
      pen.drawImage(this.sprite(sand[node], this.degrees[node]), corner(this.x), corner(this.y));
    }
    if (this.overlay) pen.drawImage(this.overlay, 0, 0);
    pen.scale(ratio, ratio);
    pen.lineWidth = Math.max(1.5, radius / 4);
    for (const [name, nodes] of Object.entries(rings)) {
      pen.beginPath();
      for (const node of nodes) circle(pen, this.x[node], this.y[node], radius + pen.lineWidth);
      pen.strokeStyle = this.colour(name);
      pen.stroke();
    }
    if (wave) this.drawGrains(pen, wave, progress);
    if (aim) this.drawAim(pen, aim);
  }

  // Squares for the inspected and a cross-hair for the chosen, so that shape alone tells them from rings.
  drawAim(pen, { inspected, root, moves }) {
    const [squares, sight] = [new Path2D(), new Path2D()];
    const width = pen.lineWidth;
    const half = this.radius + width;
    for (const node of new Set(inspected)) squares.rect(this.x[node] - half, this.y[node] - half, 2 * half, 2 * half);
    const [x, y, ring] = [this.x[root], this.y[root], Math.max(9, 1.5 * half + width)];
    sandpile.Stage.circle(sight, x, y, ring);
    for (const [dx, dy] of [[1, 0], [0, 1], [-1, 0], [0, -1]]) {
      sight.moveTo(x + dx * half, y + dy * half);
      sight.lineTo(x + dx * (ring + 8), y + dy * (ring + 8));
    }
    const arrows = this.arrows(moves);
    // Moving grains reads most of a small pile, whose squares would otherwise bury the arrows.
    const strokes = [[squares, "inspected", moves.length ? 0.75 : width], [arrows, "paper", width + 3], [arrows, "accent", width + 0.5], [sight, "paper", width + 4], [sight, "ink", width + 1]];
    for (const [path, name, lineWidth] of strokes) {
      Object.assign(pen, { strokeStyle: this.colour(name), lineWidth });
      pen.stroke(path);
    }
  }

  // One from the edge of each giver to the edge of its taker.
  arrows(moves) {
    const path = new Path2D();
    for (const [giver, taker] of moves) {
      const angle = Math.atan2(this.y[taker] - this.y[giver], this.x[taker] - this.x[giver]);
      const step = ([x, y], length, turn = 0) => [x + length * Math.cos(angle + turn), y + length * Math.sin(angle + turn)];
      const tip = step([this.x[taker], this.y[taker]], -this.radius);
      for (const end of [step([this.x[giver], this.y[giver]], this.radius), step(tip, -11, 0.45), step(tip, -11, -0.45)]) {
        path.moveTo(...tip);
        path.lineTo(...end);
      }
    }
    return path;
  }

  // A lost grain gets halfway, turns into a cross and fades.
  drawGrains(pen, [toppled, lostLinks], progress) {
    const [paths, grains, crosses] = [new Path2D(), new Path2D(), new Path2D()];
    const lost = new Set(lostLinks);
    const size = Math.max(2, 0.4 * this.radius);
    for (const node of toppled) {
      this.links(node, (link) => {
        const vanished = lost.has(link) && progress >= 0.5;
        const share = vanished ? 0.5 : progress;
        const [x, y] = this.along(node, link, share);
        this.segment(paths, node, link, share);
        if (!vanished) return sandpile.Stage.circle(grains, x, y, size);
        for (const slope of [1.5, -1.5]) {
          crosses.moveTo(x - 1.5 * size, y - slope * size);
          crosses.lineTo(x + 1.5 * size, y + slope * size);
        }
      });
    }
    pen.fillStyle = pen.strokeStyle = this.colour("toppling");
    pen.stroke(paths);
    pen.fill(grains);
    Object.assign(pen, { strokeStyle: this.colour("ink"), globalAlpha: Math.min(1, 3 * (1 - progress)) });
    pen.stroke(crosses);
    pen.globalAlpha = 1;
  }

  // The node that scores lowest by its offset from a point, or -1 if none scores.
  best(x, y, score) {
    let [found, lowest] = [-1, Infinity];
    for (let node = 0; node < this.nodes; node++) {
      const value = score(this.x[node] - x, this.y[node] - y);
      if (value < lowest && !this.removed.has(node)) [found, lowest] = [node, value];
    }
    return found;
  }

  nodeAt(x, y) {
    return this.best(x, y, (dx, dy) => (Math.hypot(dx, dy) < 2 * this.radius + 6 ? Math.hypot(dx, dy) : Infinity));
  }

  nodeBeside(node, [right, down]) {
    const ahead = (dx, dy) => (dx * right + dy * down > Math.hypot(dx, dy) / 2 ? Math.hypot(dx, dy) : Infinity);
    const found = this.best(this.x[node], this.y[node], ahead);
    return found < 0 ? node : found;
  }
};
