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

  sandpile.loadScenarios = async (file) => {
    const { error = "", query, remark } = await read(file, document.getElementById("load-file").dataset);
    document.getElementById("error-load").textContent = error;
    if (error) document.getElementById("error-load").scrollIntoView({ block: "nearest" });
    if (remark) document.getElementById("remarks").textContent = remark;
    if (query) sandpile.edit("load", query, { isLarge: true });
  };

  document.addEventListener("click", ({ target }) => target.id === "load-file" && sandpile.chooseFile(sandpile.loadScenarios));
})();
