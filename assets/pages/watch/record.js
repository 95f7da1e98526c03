// What one pile has done so far: a few hundred points to plot, and every drop to download.
window.sandpile = window.sandpile ?? {};
sandpile.Record = class {
  static POINTS = 400;
  // Bins of sizes: single to 8, then about five a decade.
  static EDGES = [1, 2, 3, 4, 5, 6, 7, ...Array.from({ length: 36 }, (_, i) => Math.round(8 * 10 ** (i / 5)))];

  constructor(load) {
    Object.assign(this, { drops: 0, quiet: 0, cost: 0, last: 0, most: 0, fallbacks: 0, moves: 0, load, stride: 1, peak: 0 });
    this.largest = null; // Its trace, and the sand just before it.
    this.counts = sandpile.Record.EDGES.map(() => 0);
    this.history = [{ drops: 0, cost: 0, size: 0, load }];
    this.log = new sandpile.DropLog();
  }

  add({ size, cost, fallback, moves }, load) {
    this.drops += 1;
    this.quiet += !size;
    this.cost += cost;
    this.fallbacks += fallback;
    this.moves += moves.length;
    this.load = load;
    this.peak = Math.max(this.peak, size);
    this.most = Math.max(this.most, size);
    if (size) {
      this.last = size;
      this.counts[sandpile.Record.EDGES.findLastIndex((edge) => edge <= size)] += 1;
    }
    this.log.add({ cost: this.cost, size, load });
    if (this.drops % this.stride) return;
    this.history.push({ drops: this.drops, cost: this.cost, size: this.peak, load });
    this.peak = 0;
    if (this.history.length > sandpile.Record.POINTS) this.thin();
  }

  // Keeps every other point, and the larger size of each pair.
  thin() {
    const merged = (point, i, all) => ({ ...point, size: Math.max(point.size, all[i - 1]?.size ?? 0) });
    this.history = this.history.map(merged).filter((_, i) => i % 2 === 0);
    this.stride *= 2;
  }

  series(plot) {
    if (plot !== "histogram") {
      const key = { load: "load", sizes: "size", earnings: "cost" }[plot];
      const meta = { export: () => ({ x: this.log.numbers(), y: this.log.column(key), ...(key === "size" && { y_name: "Size" }) }) };
      return { x: this.history.map(({ drops }) => drops), y: this.history.map((point) => point[key]), meta };
    }
    const { EDGES } = sandpile.Record;
    const seen = [...this.counts.keys()].filter((bin) => this.counts[bin]);
    return {
      x: seen.map((bin) => Math.sqrt(EDGES[bin] * (EDGES[bin + 1] - 1))),
      y: seen.map((bin) => this.counts[bin] / this.drops / (EDGES[bin + 1] - EDGES[bin])),
    };
  }
};
