// Every drop of one pile, for the CSV. It is packed, and bounded, since a pile may be left playing all day.
window.sandpile = window.sandpile ?? {};
sandpile.DropLog = class {
  static MOST = 500_000; // The latest so many: 10 MB, and two piles' rows still fit in a spreadsheet.

  drops = 0;
  columns = { size: new Uint32Array(1000), cost: new Float64Array(1000), load: new Float64Array(1000) };

  add(drop) {
    const { MOST } = sandpile.DropLog;
    const place = this.drops++ % MOST;
    for (const key in drop) {
      const column = this.columns[key];
      if (place === column.length) (this.columns[key] = new column.constructor(Math.min(MOST, 2 * place))).set(column);
      this.columns[key][place] = drop[key];
    }
  }

  // The numbers of the drops that are kept, from 1.
  numbers() {
    const length = Math.min(this.drops, sandpile.DropLog.MOST);
    return Array.from({ length }, (_, i) => this.drops - length + i + 1);
  }

  column(key) {
    return this.numbers().map((number) => this.columns[key][(number - 1) % sandpile.DropLog.MOST]);
  }
};
