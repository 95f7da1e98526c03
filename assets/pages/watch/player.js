// Plays the traces of callbacks/pages/watch/traces.py. It moves grains as told and decides nothing.
window.sandpile = window.sandpile ?? {};
sandpile.Player = class {
  constructor(scene, onChange) {
    Object.assign(this, { scene, onChange, sand: null, records: [], playing: false, epoch: 0 });
    this.round = null; // One drop on every pile, and how many of its waves have landed.
    this.aims = []; // Each pile's trace if its latest drop was aimed, kept in view until the next.
    this.goal = null; // What to finish before pausing: "drop", "wave", or "click", which stops as a cascade starts.
    this.progress = 0;
    this.chosen = []; // Nodes clicked and not yet dropped on.
    this.drops = 0;
    this.game = null; // Its terms, if the visitor is playing it.
    this.roots = []; // The nodes chosen in this round of the game.
    this.slowStart = null;
    this.pauseAt = null; // The drop that ends a demonstration.
    this.origin = null; // The start that the records go back to, if they do.
    this.earlier = null; // The mean load of the run from the other extreme.
    this.forget();
  }

  async ask(question) {
    const body = JSON.stringify({ values: this.values, ...question });
    const response = await fetch("api/traces", { method: "POST", headers: { "Content-Type": "application/json" }, body });
    const answer = await response.json();
    if (!response.ok) throw new Error(answer.error);
    return answer;
  }

  // Runs `use` on the answer unless things have changed meanwhile. Tries again after a failure.
  async request(question, use) {
    const { epoch } = this;
    this.asking = true;
    try {
      const answer = await this.ask(question);
      if (epoch === this.epoch) use(answer);
      this.trouble = false;
    } catch {
      this.trouble = true;
      await new Promise((done) => setTimeout(done, 1000));
    }
    if (epoch === this.epoch) this.asking = false;
    this.onChange();
  }

  // Drops the traces fetched ahead, which were made for other sand or other rules.
  forget() {
    Object.assign(this, { ahead: [], sandAhead: null, asking: false, epoch: this.epoch + 1 });
  }

  restart() {
    const { start } = this.values;
    const isExtreme = (name) => name === "empty" || name === "full";
    if (isExtreme(this.origin) && this.origin !== start && this.sand && this.records[0].drops) {
      this.earlier = { origin: this.origin, ...this.records[0].series("load") };
    }
    if (!isExtreme(start) || this.earlier?.origin === start) this.earlier = null;
    Object.assign(this, { origin: start, roots: [], slowStart: null, pauseAt: null });
    this.forget();
    Object.assign(this, { sand: null, round: null, aims: [], goal: null, chosen: [], drops: 0, paused: null });
  }

  // Six drops a node is about four times as many as an empty pile needs to settle.
  demonstrate() {
    const pauseAt = 6 * this.scene.x.length;
    if (this.pauseAt === null && this.drops < pauseAt) Object.assign(this, { slowStart: new sandpile.SlowStart(), pauseAt });
    this.playing = true;
  }

  newRules() {
    if (!this.sand) return this.forget();
    while (this.round) this.land();
    this.forget();
    Object.assign(this, { aims: [], origin: this.drops ? null : this.origin });
    this.records = this.sand.map((sand) => new sandpile.Record(this.mean(sand)));
  }

  mean(sand) {
    return sand.reduce((sum, grains) => sum + grains, 0) / sand.length;
  }

  dropOn(node) {
    if (this.game && (!this.sand || this.roots.length >= this.game.drops)) return;
    if (this.game) this.roots.push(node);
    this.chosen.push(node);
    if (this.chosen.length === 1) this.forget();
    this.goal = this.game || this.playing ? "drop" : "click";
  }

  // Whether a cascade has been stopped part of the way.
  get isHeld() {
    return !this.moving && Boolean(this.round?.traces.some((_, pile) => this.wave(pile)));
  }

  replay() {
    const sizes = this.records.map((record) => record.largest?.trace.size ?? 0);
    if (!this.sand || !sizes.some(Boolean)) return;
    while (this.round) this.land();
    const kept = this.records.map((record) => record.largest);
    Object.assign(this, { paused: this.sand, playing: false, goal: "drop" });
    this.sand = this.sand.map((sand, pile) => [...(kept[pile]?.sand ?? sand)]);
    this.begin(kept.map((largest) => largest?.trace ?? { waves: [] }));
  }

  fetchMore() {
    if (this.asking) return;
    if (!this.sand) {
      return this.request({ want: "start" }, ({ sand }) => {
        this.sand = sand;
        this.records = sand.map((pile) => new sandpile.Record(this.mean(pile)));
      });
    }
    const count = Math.ceil(this.values.speed / 4) + 8;
    const byHand = this.chosen.length > 0;
    if (this.game && !byHand) return;
    if ((this.round && !this.sandAhead) || this.ahead.length >= (byHand ? 1 : count)) return;
    const first = this.drops + this.ahead.length;
    const question = byHand ? { root: this.chosen[0], count: 1 } : { count };
    this.request({ ...question, first, sand: this.sandAhead ?? this.sand }, ({ rounds, sand }) => {
      this.ahead.push(...rounds);
      this.sandAhead = sand;
    });
  }

  // An aimed round opens with a step of its own, which shows the sand as the controller saw it.
  begin(traces) {
    this.aims = traces.map((trace) => (!this.game && trace.inspected?.length ? trace : null));
    this.round = { traces, landed: 0, aiming: this.aims.some(Boolean) };
    this.progress = 0;
    if (!this.round.aiming) this.release();
  }

  // Makes any moves, and lets each pile's grain fall.
  release() {
    this.round.aiming = false;
    this.progress = 0;
    this.round.traces.forEach((trace, pile) => {
      const [record, sand] = [this.records[pile], this.sand[pile]];
      if (!this.paused && trace.size > (record.largest?.trace.size ?? 0)) record.largest = { trace, sand: [...sand] };
      for (const [giver, taker] of trace.moves ?? []) {
        sand[giver] -= 1;
        sand[taker] += 1;
      }
      if ("root" in trace) sand[trace.root] += 1;
    });
  }

  wave(pile) {
    return this.round?.aiming ? undefined : this.round?.traces[pile].waves[this.round.landed];
  }

  // Lands the wave in the air on every pile, and closes the round after its last.
  land() {
    if (this.round.aiming) return this.release();
    const { offsets, neighbours } = this.scene;
    const { traces } = this.round;
    this.sand.forEach((sand, pile) => {
      const [toppled = [], lost] = this.wave(pile) ?? [];
      for (const node of toppled) {
        sand[node] -= offsets[node + 1] - offsets[node];
        for (let link = offsets[node]; link < offsets[node + 1]; link++) sand[neighbours[link]] += 1;
      }
      for (const link of lost ?? []) sand[neighbours[link]] -= 1;
    });
    this.round.landed += 1;
    this.progress = 0;
    if (traces.some(({ waves }) => waves.length > this.round.landed)) return;
    this.round = null;
    if (this.paused) [this.sand, this.paused, this.aims] = [this.paused, null, []];
    else traces.forEach((trace, pile) => this.records[pile].add(trace, this.mean(this.sand[pile])));
  }

  get moving() {
    return this.playing || this.goal !== null;
  }

  // In waves a second. Single steps and replays keep to a pace that can be followed.
  get pace() {
    const { speed } = this.values;
    if (this.game) return 15 * (1 + this.chosen.length); // It keeps up with a quick player.
    if (!this.playing) return Math.min(speed, 12);
    return Math.min(speed, this.slowStart?.pace(this.sand?.some((_, pile) => this.wave(pile))) ?? speed);
  }

  // Moves on by so many seconds.
  advance(seconds) {
    if (this.slowStart && this.playing) this.slowStart.seconds += seconds;
    if (this.slowStart?.pace(true) >= this.values.speed) this.slowStart = null;
    const { pace } = this;
    // In waves: most of a second, but never so long that aiming holds up fast play.
    const aimLength = Math.max(1, Math.min(0.7 * pace, this.playing ? 4 : Infinity));
    let waves = seconds * pace;
    while (this.sand && this.moving && waves > 0) {
      if (!this.round) {
        if (this.playing && this.drops === this.pauseAt) {
          Object.assign(this, { playing: false, pauseAt: null });
          sandpile.concludeLesson();
        }
        if (!this.moving || !this.ahead.length) break;
        this.chosen.shift();
        this.drops += 1;
        this.begin(this.ahead.shift());
        const startsCascade = this.goal === "click" && !this.chosen.length && this.round.traces.some(({ size }) => size);
        if (startsCascade || (this.round.aiming && this.goal === "wave")) {
          this.goal = null;
          break;
        }
      }
      const length = this.round.aiming && this.goal !== "wave" ? aimLength : 1;
      const step = Math.min(waves / length, 1 - this.progress);
      waves -= step * length;
      this.progress += step;
      if (this.progress < 1 - 1e-9) break;
      this.land();
      if (this.goal === "wave" || !(this.round || this.chosen.length)) this.goal = null;
    }
    this.fetchMore();
  }
};
