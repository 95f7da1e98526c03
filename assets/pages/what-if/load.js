// Sends a scenario file to callbacks/pages/what_if/files.py. It is too large to travel as an edit.
(() => {
  "use strict";

  const button = () => document.getElementById("load-file");

  async function read(file, { largest, tooLarge }) {
    if (file.size > Number(largest)) return { error: `${tooLarge} Nothing was changed.` };
    try {
      return await (await fetch("api/scenarios", { method: "POST", body: file })).json();
    } catch {
      return { error: "The file did not reach the server. Nothing was changed." };
    }
  }

  async function load(file) {
    const { error = "", query, remark } = await read(file, button().dataset);
    sandpile.controls.showError("load", error);
    if (remark) sandpile.remarks.show([remark]);
    if (query) sandpile.edit("load", query, { isLarge: true });
  }

  document.addEventListener("click", ({ target }) => target === button() && sandpile.chooseFile(load));
  sandpile.onDroppedFile(button, load);
})();
