// The game's scoreboard. The verdict comes from callbacks/pages/watch/game.py, which replays the rounds.
window.sandpile = window.sandpile ?? {};
sandpile.game = (() => {
  "use strict";

  const NO_VERDICT = { "verdict-place": "", "verdict-1": "", "verdict-2": "", "verdict-advice": "" };
  let earlier = JSON.parse(sandpile.kept("sessionStorage", "game")); // The rounds as they were before a reload.
  const finished = new Map(earlier?.finished); // The nodes chosen, by seed. A pile played twice counts once.
  let verdict = { of: null, texts: NO_VERDICT };

  const signed = (value, digits) => {
    const text = Math.abs(value).toFixed(digits);
    return `${Number(text) ? (value < 0 ? "−" : "+") : ""}${text}`;
  };
  const isOver = ({ game, records, sand }) => Boolean(game && sand) && records[0].drops >= game.drops;

  function askVerdict(player) {
    const { roots, values, game } = player;
    finished.delete(values.seed);
    finished.set(values.seed, { seed: values.seed, roots });
    const rounds = [...finished.values()].slice(-game.mostRounds);
    player.request({ want: "verdict", rounds }, ({ texts }) => (verdict = { of: roots, texts }));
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
      said[`score-${pile}`] = signed(-cost - charge, 1).replace("+", "");
    });
    return said;
  }

  return { isOver, remember, texts };
})();
