// The game's scoreboard. The verdict comes from callbacks/pages/watch/game.py, which replays the rounds.
window.sandpile = window.sandpile ?? {};
sandpile.game = (() => {
  "use strict";

  const NO_VERDICT = { "verdict-place": "", "verdict-1": "", "verdict-2": "", "verdict-advice": "" };
  // The rounds as they were before a reload. A link with no seed, such as the lesson's, is a new game.
  let earlier = new URLSearchParams(location.search).has("seed") ? JSON.parse(sandpile.kept("sessionStorage", "game")) : null;
  const finished = new Map(earlier?.finished); // The nodes chosen, by seed. A pile played twice counts once.
  let verdict = { of: null, texts: NO_VERDICT };

  const signed = (value, digits) => {
    const text = Math.abs(value).toFixed(digits);
    return `${Number(text) ? (value < 0 ? "−" : "+") : ""}${text}`;
  };
  const plain = (score) => signed(score, 1).replace("+", "");
  const isOver = ({ game, records, sand }) => Boolean(game && sand) && records[0].drops >= game.drops;

  function askVerdict(player) {
    const { roots, values, game } = player;
    finished.delete(values.seed);
    finished.set(values.seed, { seed: values.seed, roots });
    const rounds = [...finished.values()].slice(-game.mostRounds);
    player.request({ want: "verdict", rounds }, ({ texts, score, replays }) => {
      verdict = { of: roots, texts };
      showReplays(score, replays);
      sandpile.concludeLesson();
    });
  }

  // A strip of dots for each strategy, on one scale, with a line at the player's score.
  function showReplays(score, replays) {
    const [low, high] = [Math.min, Math.max].map((end) => end(score, ...replays.flat()));
    const mark = (className, value, height = 0) => {
      const style = `left: ${(100 * (value - low)) / (high - low)}%; top: ${100 * height}%`;
      return Object.assign(document.createElement("i"), { className, style, title: plain(value) });
    };
    document.querySelectorAll(".replays .strip").forEach((strip, row) => {
      const scores = replays[row];
      strip.replaceChildren(...scores.map((own, i) => mark("round", own, 0.2 + (0.6 * i) / scores.length)), mark("own", score));
      strip.nextElementSibling.textContent = plain(scores.reduce((sum, own) => sum + own) / scores.length);
    });
  }

  // A round follows from its seed and the nodes chosen, so it is resumed by playing them again.
  function remember(player) {
    const { seed } = player.values;
    if (earlier?.seed === seed) earlier.roots.forEach((root) => player.dropOn(root));
    earlier = null;
    sandpile.kept("sessionStorage", "game", JSON.stringify({ seed, roots: player.roots, finished: [...finished] }));
  }

  // What the scoreboard says, by element id.
  function texts(player) {
    const { game, records, scene } = player;
    const isJudged = verdict.of === player.roots;
    if (isOver(player) && !isJudged && !player.asking) askVerdict(player);
    document.getElementById("page").dataset.judged = isJudged;
    const left = game.drops - records[0].drops;
    const said = {
      ...(isJudged ? verdict.texts : NO_VERDICT),
      "game-progress": left ? `${left} of ${game.drops} grains left` : "Round over",
      again: left ? "New pile" : "Play again",
    };
    records.forEach(({ quiet, cost, load, history }, pile) => {
      const charge = game.grainPrice * Math.round((load - history[0].load) * scene.x.length);
      said[`quiet-${pile}`] = signed(quiet, 0);
      said[`damage-${pile}`] = signed(-cost - quiet, 1);
      said[`sand-${pile}`] = signed(-charge, 0);
      said[`score-${pile}`] = plain(-cost - charge);
    });
    return said;
  }

  return { isOver, remember, texts };
})();
