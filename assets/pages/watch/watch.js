// Ties the page `/watch` together: the player, its stages, buttons, readings and live plots.
(() => {
  "use strict";

  const PLOT_EVERY = 250; // One plot at a time, so that no frame waits for all of them.
  const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  const CAPPED = "So small a pile cuts its largest cascades short.";
  const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
  const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

  let player, frames, capped;
  let stages = [];
  let pointed = -1; // The node under the pointer or the keyboard's cursor.
  let preview = null;
  let changed = true;
  let lastFrame = 0;
  let lastPlot = 0;
  const unplotted = new Set();

  const counted = (count, noun) => `${whole.format(count)} ${noun}${count === 1 ? "" : "s"}`;
  const touch = () => (changed = true);
  const isShown = (id) => document.getElementById(id).clientWidth > 0;

  function configure({ scene, piles, values, restart, newRules, game, demonstrate, frames: fresh, capped: small }) {
    if (!player) requestAnimationFrame(frame);
    if (scene) {
      player = Object.assign(new sandpile.Player(scene, touch), { playing: !game && (player?.playing ?? false) });
      stages = Array.from({ length: piles }, (_, i) => new sandpile.Stage(document.getElementById(`pile-${i}`), scene));
      stages.forEach(({ canvas }, pile) => (canvas.inert = Boolean(game && pile)));
      pointed = -1;
    }
    if (values.speed !== player.values?.speed) player.slowStart = null;
    Object.assign(player, { values, game });
    if (restart) player.restart();
    else if (newRules) player.newRules();
    if (newRules) player.earlier = null;
    if (demonstrate && !game) player.demonstrate();
    frames = fresh ?? frames;
    capped = small ?? capped;
    preview = null;
    touch();
  }

  function frame(now) {
    const wasMoving = player.moving;
    player.advance(Math.min(0.1, (now - lastFrame) / 1000));
    lastFrame = now;
    const resized = stages.filter((stage) => stage.prepare()).length > 0;
    if (wasMoving) preview = null;
    if (changed || wasMoving) Object.keys(frames).forEach((name) => unplotted.add(name));
    if (player.sand && (changed || wasMoving || resized)) {
      stages.forEach(drawPile);
      if (player.game) sandpile.game.remember(player);
      showReadings();
      changed = false;
    }
    if (player.sand && !player.moving && !player.round && pointed >= 0 && !preview) askPreview();
    if (player.sand && now - lastPlot > (player.moving ? PLOT_EVERY : 0)) plotNext(now);
    requestAnimationFrame(frame);
  }

  function drawPile(stage, pile) {
    // Without motion, grains stand halfway along their links for the length of a wave.
    const progress = reducedMotion.matches || !player.moving ? 0.5 : player.progress;
    const aim = player.aims[pile];
    const root = aim ? -1 : player.round?.traces[pile].root;
    const isRival = player.game && pile > 0;
    const rings = {
      toppling: (!isRival && preview?.[pile]) || [],
      accent: [root, isRival ? -1 : pointed].filter((node) => node >= 0),
    };
    if (stage.look) stage.draw(player.sand[pile], player.wave(pile), progress, rings, aim);
  }

  async function askPreview() {
    const mine = (preview = []);
    const answer = await player.ask({ want: "preview", root: pointed, sand: player.sand }).catch(() => null);
    if (answer && preview === mine) preview = answer.nodes;
    touch();
  }

  function note(record, pile) {
    if (player.trouble) return "The server is not answering; trying again.";
    if (sandpile.game.isOver(player)) return "The round is over.";
    if (player.slowStart && player.playing) return "Starting slowly, then speeding up.";
    if (player.isHeld) return waveNote(pile);
    if (player.paused) return "Replaying the largest cascade so far.";
    if (player.round?.aiming && player.aims[pile] && !player.playing) {
      const { inspected, moves } = player.aims[pile];
      const next = moves.length ? `It moves ${counted(moves.length, "grain")}, and then one falls.` : "The grain falls next.";
      return `Inspected ${counted(new Set(inspected).size, "node")}. ${next}`;
    }
    const place = player.scene.names ? `on “${player.scene.names[pointed]?.replace(/^(.{23})..+/su, "$1…")}”` : "here";
    if (preview?.[pile]) return `A grain ${place} could topple ${counted(preview[pile].length, "node")}.`;
    if (record.fallbacks) return `μ could not be held on ${counted(record.fallbacks, "drop")}.`;
    if (player.game) return "Click or tap a node, or use the arrow keys and Enter.";
    if (record.drops > sandpile.DropLog.MOST) return `A CSV now has the latest ${whole.format(sandpile.DropLog.MOST)} drops.`;
    if (player.records.length === 1 && capped[pile] && record.drops > 100) return CAPPED;
    if (matchMedia("(hover: none)").matches) return "Tap a node to drop a grain.";
    return `Click a node to drop a grain. ${player.playing ? "Pause and hover" : "Hover"} to preview.`;
  }

  // In a duel, one pile's cascade may be over while the other's goes on.
  function waveNote(pile) {
    const { traces, landed } = player.round;
    const { waves, size } = traces[pile];
    if (!player.wave(pile)) return size ? `This cascade is over, after ${counted(size, "toppling")}.` : "Nothing toppled here.";
    if (!landed) return "It topples. Step with One wave, or click to finish.";
    const sizes = waves.slice(0, landed + 1).map(([toppled]) => toppled.length);
    const all = whole.format(sizes.reduce((sum, own) => sum + own));
    return `Wave ${landed + 1}: ${counted(sizes.at(-1), "toppling")}, ${all} so far. Click to finish.`;
  }

  // A second click lets a cascade that is held run on.
  function choose(node) {
    if (player.isHeld) player.goal = "drop";
    else if (node >= 0) player.dropOn(node);
  }

  function showReadings() {
    const texts = { "player-play": player.playing ? "Pause" : "Play", ...(player.values.mode === "duel" && sandpile.duel.texts(player)) };
    player.records.forEach((record, pile) => {
      texts[`drops-${pile}`] = whole.format(record.drops);
      texts[`load-${pile}`] = record.load.toFixed(2);
      texts[`last-${pile}`] = whole.format(record.last);
      texts[`largest-${pile}`] = whole.format(record.most);
      texts[`cost-${pile}`] = whole.format(Math.round(record.cost) || 0).replace("-", "−");
      texts[`stage-note-${pile}`] = note(record, pile);
      document.getElementById(`stage-note-${pile}`).classList.toggle("gives-away", texts[`stage-note-${pile}`] === CAPPED);
      document.querySelector(`.stage-${pile}`).classList.toggle("has-moves", Boolean(record.moves || player.aims[pile]?.moves.length));
    });
    sandpile.draw.texts({ ...texts, ...(player.game && sandpile.game.texts(player)) });
    document.getElementById("player-replay").disabled = !player.records.some((record) => record.largest);
    document.getElementById("page").dataset.moving = player.moving;
  }

  function plotNext(now) {
    const [name] = unplotted;
    if (!unplotted.delete(name)) return;
    const { data, layout } = structuredClone(frames[name]);
    player.records.forEach((record, pile) => Object.assign(data[pile], record.series(name)));
    const { stride, drops } = player.records[0];
    if (name === "sizes" && stride > 1) layout.yaxis.title.text = "Peak size";
    if (name !== "histogram") layout.xaxis.range = [0, Math.max(20, drops)];
    if (name === "histogram") holdEveryCascade(data, layout);
    if (name === "load" && player.earlier && player.records.length === 1) compareStarts(data, layout);
    if (name !== "load" && name !== "histogram" && !drops) layout.yaxis.range = [0, 10];
    sandpile.draw.figures({ [name]: { data, layout } });
    sandpile.draw.flush();
    if (isShown(name)) lastPlot = now;
  }

  // The axes grow by half decades, so that they seldom move.
  function holdEveryCascade(data, { xaxis, yaxis }) {
    const points = data.slice(0, player.records.length);
    const [x, y] = ["x", "y"].map((axis) => points.flatMap((trace) => trace[axis].map(Math.log10)));
    xaxis.range[1] = Math.max(xaxis.range[1], Math.ceil(2 * Math.max(...x) + 0.2) / 2);
    yaxis.range[0] = Math.min(yaxis.range[0], Math.floor(2 * Math.min(...y) - 0.6) / 2);
  }

  // However long the earlier run was, the axis stops where its rise or fall can still be seen.
  function compareStarts([now, before], layout) {
    const { origin, x, y, meta } = player.earlier;
    now.name = `From ${player.origin}`;
    Object.assign(before, { name: `From ${origin}`, x, y, meta });
    layout.showlegend = true;
    layout.xaxis.range[1] = Math.max(layout.xaxis.range[1], Math.min(x.at(-1), 6 * player.scene.x.length));
  }

  function point(node) {
    if (node !== pointed) [pointed, preview] = [node, null];
    touch();
  }

  const stageOf = (element) => stages.find((stage) => stage.canvas === element && stage.look);

  document.addEventListener("sandpile:watch", ({ detail }) => configure(detail));
  document.addEventListener("pointermove", ({ target, offsetX, offsetY }) => {
    const node = stageOf(target)?.nodeAt(offsetX, offsetY) ?? -1;
    if (node !== pointed) point(node);
  });
  document.addEventListener("click", ({ target, offsetX, offsetY }) => {
    const [stage, action] = [stageOf(target), player && target.dataset?.player];
    if (stage) choose(stage.nodeAt(offsetX, offsetY));
    if (action === "play") Object.assign(player, { playing: !player.playing, goal: null });
    if (action === "play" && player.playing && sandpile.openLesson() === "self-organisation") player.demonstrate();
    if (action === "drop" || action === "wave") Object.assign(player, { playing: false, goal: action });
    if (action === "replay") player.replay();
    if (action) touch();
  });
  document.addEventListener("keydown", (event) => {
    const stage = stageOf(event.target);
    if (!stage || !(event.key in ARROWS || event.key === "Enter")) return;
    event.preventDefault();
    if (pointed < 0) point(stage.best(stage.width / 2, stage.height / 2, Math.hypot));
    else if (event.key === "Enter") choose(pointed);
    else point(stage.nodeBeside(pointed, ARROWS[event.key]));
  });

  sandpile.watching = () => ({ player, stages });
})();
