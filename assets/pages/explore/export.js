// "Export interactive figure": asks which slider, and shows progress until callbacks/pages/explore/export.py has the file.
(() => {
  "use strict";

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  async function ask(question) {
    const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(question) };
    const answer = await fetch("api/export", post).then((response) => response.json()).catch(() => ({ error: "The server is not answering." }));
    if (answer.error) sandpile.remarks.show([`The figure was not exported. ${answer.error}`]);
    return answer;
  }

  async function record(question) {
    const dialog = make("dialog", { id: "exporting", ariaLabel: "Exporting the figure", onclose: () => dialog.remove() });
    const [stage, bar] = [make("p", { textContent: "Computing the figure…" }), make("progress", { value: 0, ariaLabel: "Progress" })];
    dialog.append(stage, bar, make("button", { textContent: "Cancel", className: "button", onclick: () => dialog.close() }));
    document.body.append(dialog);
    dialog.showModal();
    // As a visitor of its own, so that the page's simulation goes on.
    const visitor = crypto.getRandomValues(new Uint32Array(4)).join("-");
    while (dialog.open) {
      const answer = await ask({ ...question, visitor });
      if (answer.file && dialog.open) sandpile.export.save(`${question.chart}-${question.slider}.html`, new Blob([answer.file], { type: "text/html" }));
      if (!answer.stage) return dialog.close();
      [stage.textContent, bar.value] = [`Computing the figure. ${answer.stage}.`, answer.share];
      if (answer.wait) await new Promise((done) => setTimeout(done, answer.wait));
    }
  }

  document.addEventListener("click", async ({ target }) => {
    const chart = target.dataset?.exportFigure;
    if (!chart) return;
    target.closest(".export").firstElementChild.focus();
    const question = { chart, query: sandpile.query };
    const { sliders } = await ask(question);
    const actions = sliders?.map(([slider, label]) => [label, () => record({ ...question, slider })]);
    if (actions) sandpile.offer("The figure is one HTML file that needs no server. Which slider should it have?", Object.fromEntries(actions));
  });
})();
