// Plays the opening's recorded drops, or steps through them a wave at a time.
(() => {
  "use strict";

  const PAUSE = 2500; // After a drop, to read its caption.
  const byId = (id) => document.getElementById(id);
  const recording = JSON.parse(byId("recording").textContent);
  const steps = recording.drops.flatMap(({ root, waves }, drop) => [{ drop, root }, ...waves.map((wave) => ({ drop, wave }))]);
  let film, next, topplings;
  let [isPlaying, isMoving, owed] = [false, false, 0]; // `owed` counts presses of Step that wait their turn.

  function say(caption, count) {
    [...byId("captions").children].forEach((own, i) => own.classList.toggle("shown", i === caption));
    byId("count").textContent = count;
  }

  function rewind() {
    [film, next] = [sandpile.film(byId("opening-pile"), recording), 0];
    say(0, "");
  }

  function setPlaying(on) {
    isPlaying = on;
    byId("play").textContent = on ? "Pause" : next === steps.length ? "Play again" : "Play";
  }

  async function step() {
    if (next === steps.length) return rewind();
    const { drop, root, wave } = steps[next++];
    topplings = wave ? topplings + wave.toppled.length : 0;
    await (wave ? film.topple(wave) : film.drop(root));
    const isOver = steps[next]?.drop !== drop;
    say(2 * drop + isOver, `Drop ${drop + 1}: ${topplings} toppling${topplings === 1 ? "" : "s"}${isOver ? "" : " so far"}`);
    for (let waited = 0; isOver && isPlaying && steps[next] && waited < PAUSE; waited += 50) await new Promise((done) => setTimeout(done, 50));
  }

  async function run() {
    if (isMoving) return;
    isMoving = true;
    while (isPlaying || owed) {
      owed = Math.max(0, owed - 1);
      await step();
      setPlaying(isPlaying && next < steps.length);
    }
    isMoving = false;
  }

  byId("play").addEventListener("click", () => {
    setPlaying(!isPlaying);
    run();
  });
  byId("step").addEventListener("click", () => {
    setPlaying(false);
    owed += 1;
    run();
  });
  rewind();
})();
