// Sends a scenario file to callbacks/pages/what_if/files.py. It is too large to travel as an edit.
(() => {
  "use strict";

  async function read(file, { largest, tooLarge }) {
    if (file.size > Number(largest)) return { error: `${tooLarge} Nothing was changed.` };
    try {
      return await (await fetch("api/scenarios", { method: "POST", body: file })).json();
    } catch {
      return { error: "The file did not reach the server. Nothing was changed." };
    }
  }

  async function load(file, button) {
    const { error = "", query, remark } = await read(file, button.dataset);
    document.getElementById("error-load").textContent = error;
    if (remark) document.getElementById("remarks").textContent = remark;
    if (query) sandpile.edit("load", query, { isLarge: true });
  }

  document.addEventListener("click", ({ target }) => {
    if (target.id !== "load-file") return;
    const input = Object.assign(document.createElement("input"), { type: "file" });
    input.addEventListener("change", () => input.files[0] && load(input.files[0], target));
    input.click();
  });
})();
