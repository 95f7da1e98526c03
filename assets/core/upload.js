// Sends a network to callbacks/server/uploads.py.
(() => {
  "use strict";

  const element = (id) => document.getElementById(id);
  const { open, ask, make } = sandpile.dialog;
  let last; // The file that was read last, and its network's name.

  function report(status, error = "") {
    element("upload-status").textContent = status;
    element("error-network").textContent = error;
  }

  async function send(file, answers = {}) {
    const largest = Number(element("choose-file").dataset.largest);
    if (file.size > largest) return report("", `The file is more than the limit of ${largest / 1e6} MB.`);
    report("Reading…");
    let answer;
    try {
      const query = new URLSearchParams({ name: file.name, ...answers });
      answer = await (await fetch(`api/upload?${query}`, { method: "POST", body: file })).json();
    } catch {
      return report("", "The file did not reach the server. The current network is unchanged.");
    }
    report("", answer.needs ? "" : answer.error);
    if (answer.network) last = { file, network: answer.network };
    if (answer.network) sandpile.edit("network", answer.network);
    if (answer.needs) ask({ ...answer, error: `${file.name.slice(0, 80)}: ${answer.error}` }, answers, (all) => send(file, all));
  }

  function choose(answers) {
    const input = make("input", { type: "file", onchange: () => input.files[0] && send(input.files[0], answers) });
    input.click();
  }

  // The server keeps only the network, so after a reload the file must be chosen again.
  function review() {
    const isInHand = last && new URLSearchParams(location.search).get("network") === last.network;
    isInHand ? send(last.file, { review: "" }) : choose({ review: "" });
  }

  const pasted = (text) => send(new File([text], "Pasted text"));

  document.addEventListener("click", ({ target: { id } }) => {
    if (id === "choose-file") choose();
    if (id === "review-file") review();
    if (id === "paste-network") {
      const area = make("textarea", { rows: 10, spellcheck: false, placeholder: "from,to\nOslo,Bergen", ariaLabel: "Your network" });
      area.value = sandpile.lastPaste ?? "";
      open("Paste links, a matrix, or the text of any network file.", [area], () => pasted((sandpile.lastPaste = area.value)));
    }
  });
  document.addEventListener("paste", ({ target, clipboardData: { files }, clipboardData }) => {
    if (!element("choose-file") || target.closest?.("input, textarea")) return;
    files[0] ? send(files[0]) : pasted(clipboardData.getData("text"));
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!element("choose-file") || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop" && event.dataTransfer.files[0]) send(event.dataTransfer.files[0]);
    });
  }
})();
