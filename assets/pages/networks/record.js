// Sends a record of events to callbacks/server/record_uploads.py, and asks its questions.
(() => {
  "use strict";

  const LABELS = { column: "Column", sheet: "Sheet" };
  const element = (id) => document.getElementById(id);
  let sent = 0;

  function report(status, error = "") {
    element("record-status").textContent = status;
    sandpile.controls.showError("record", error);
  }

  async function send(file, answers = {}) {
    const largest = Number(element("choose-record").dataset.largest);
    if (file.size > largest) return report("", `A record may have at most ${largest / 1e6} MB here. The command btw fit takes larger ones.`);
    report("Reading…");
    const [number, title] = [++sent, file.name.slice(0, 80)];
    const answer = await fetch(`api/record?${new URLSearchParams({ name: title, ...answers })}`, { method: "POST", body: file })
      .then((response) => response.json())
      .catch(() => ({ error: "The file did not reach the server." }));
    if (number !== sent) return; // A later file has taken its place.
    report("", answer.error && `${title}: ${answer.error}`);
    if (answer.record) sandpile.edit("record", answer.record);
    if (answer.needs) ask(title, answer, (choice) => send(file, { ...answers, [answer.needs]: choice }));
  }

  // Nothing is chosen to begin with, since any column of numbers would give some fit.
  function ask(title, { question, needs, options }, answer) {
    const { open, make } = sandpile.dialog;
    const list = make("select", { ariaLabel: LABELS[needs] }, new Option("Choose…", ""), ...options.map((option) => new Option(option, option)));
    list.onchange = () => (element("dialog-accept").disabled = !list.value);
    open(`${title}: ${question}`, [make("label", {}, LABELS[needs], list)], () => answer(list.value));
    list.onchange();
  }

  document.addEventListener("click", ({ target }) => target.id === "choose-record" && sandpile.chooseFile(send));
  sandpile.sendRecord = send;
})();
