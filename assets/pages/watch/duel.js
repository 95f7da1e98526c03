// The verdict on a duel. Its sentences come from callbacks/pages/watch/duel.py, which runs both piles for long.
window.sandpile = window.sandpile ?? {};
sandpile.duel = (() => {
  "use strict";

  const FEWEST_DROPS = 100;
  const ASK_FROM = 20; // Drops. Until then, the visitor may only be choosing settings.
  const ASK_EVERY = 500; // Milliseconds.
  let judged = {}; // The records that it is about, and the verdict as far as it is known.

  async function ask(player) {
    const mine = (judged = { of: player.records });
    while (!mine.final && mine.of === player.records && player === sandpile.watching().player) {
      Object.assign(mine, await player.ask({ want: "duel" }).catch(() => null));
      player.onChange();
      if (!mine.final) await new Promise((done) => setTimeout(done, ASK_EVERY));
    }
  }

  // What the verdict says now, by element id.
  function texts(player) {
    const [a, b] = player.records;
    if (a.drops >= ASK_FROM && judged.of !== player.records) ask(player);
    const verdict = judged.of === player.records ? judged.verdict : null;
    const said = (lead, elsewhere = "") => ({ "duel-lead": lead, "duel-elsewhere": elsewhere });
    if (a.drops < FEWEST_DROPS) return said("Too few drops to tell which pile costs less.");
    if (!verdict) return said("Checking the lead against long runs of this pile…");
    return a.drops < verdict.drops ? said(verdict.early) : said(verdict.ahead[Number(b.cost < a.cost)], verdict.elsewhere);
  }

  return { texts };
})();
