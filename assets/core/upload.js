// Sends whatever is chosen, dropped or pasted to callbacks/server/uploads.py, and puts it to its use.
(() => {
  "use strict";

  const NAMES_SHOWN = 5;
  const element = (id) => document.getElementById(id);
  const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
  const { open, ask, make } = sandpile.dialog;
  let last; // The file that was accepted last, and its network's name.
  const answersByFile = new Map();
  let sent = 0;

  function report(status, error = "") {
    element("upload-status").textContent = status;
    element("error-network").textContent = error;
    if (error) element("error-network").scrollIntoView({ block: "nearest" });
  }

  // Ctrl+V `mayBeStray`, so it changes nothing without a question. `isNetwork` rules out a record, or a list or table of nodes.
  async function send(file, answers = {}, { mayBeStray = false, isNetwork = false } = {}) {
    const largest = Number(element("choose-file").dataset.largest);
    if (file.size > largest) return report("", `The file is more than the limit of ${largest / 1e6} MB.`);
    report("Reading…");
    const [number, current] = [++sent, element("page").dataset.networkName ?? ""];
    const query = new URLSearchParams({ name: file.name.slice(0, 200), current, ...answers });
    if (isNetwork) query.set("as", "network");
    const answer = await fetch(`api/upload?${query}`, { method: "POST", body: file })
      .then((response) => response.json())
      .catch(() => ({ error: "The file did not reach the server. The current network is unchanged." }));
    if (number !== sent) return; // A later file has taken its place.
    report("");
    const title = file.name.slice(0, 80);
    const readAsNetwork = (given) => send(file, given, { isNetwork: true });
    const fileKey = `${file.size} ${file.name}`;
    if (answer.network) answersByFile.set(fileKey, "as_is" in answers ? { layout: "as_is", ...answers } : answers);
    if (answer.network) useNetwork(file, title, answer, mayBeStray);
    else if (answer.names || answer.record) offerUses(file, title, answer, () => readAsNetwork({}));
    else if (answer.table) sandpile.chooseColumns(file, () => readAsNetwork({}));
    else if (answer.needs) ask({ ...answer, error: `${title}: ${answer.error}` }, answers, answersByFile.get(fileKey) ?? {}, readAsNetwork);
    else report("", answer.error);
  }

  function useNetwork(file, title, { network, nodes, links, same }, mayBeStray) {
    const accept = () => {
      last = { file, network };
      sandpile.edit("network", network);
    };
    const losesNodes = /protect=\d|stored=/.test(sandpile.query ?? location.search);
    const { data, networkName } = element("page").dataset;
    const losesColumns = data === "used" && networkName !== "sample";
    if (!losesColumns && (same || !(losesNodes || mayBeStray))) return accept();
    const lost = [losesNodes && !same && "nodes protected", losesColumns && "columns chosen"].filter(Boolean).join(" and the ");
    const loss = lost && ` The ${lost} now will not carry over.`;
    const question = `${title} holds ${counted(nodes, "node")} and ${counted(links, "link")}. Replace the current network with it?${loss}`;
    sandpile.offer(question, { "Replace the network": accept });
  }

  function offerUses(file, title, { names = [], problem, table, record }, readAsNetwork) {
    const first = names.slice(0, NAMES_SHOWN).map((name) => name.slice(0, 40)).join(", ");
    const more = names.length > NAMES_SHOWN ? ` and ${(names.length - NAMES_SHOWN).toLocaleString("en")} more` : "";
    const protect = () => sandpile.edit("protect-named", names.join("\n"), { isLarge: true });
    const finding = record ? "seems to be a record of past events, and not a network." : `lists nodes of the current network: ${first}${more}.\n${problem}`;
    sandpile.offer(`${title} ${finding}`.trim(), {
      ...(record && { "Use it as the record": () => sandpile.sendRecord(file) }),
      ...(names.length && { [`Protect ${counted(names.length, "node")} on What if`]: protect }),
      ...(table && { "Use it as a table of nodes": () => sandpile.chooseColumns(file) }),
      "Read it as a network": readAsNetwork,
    });
  }

  // The server keeps only the network, so after a reload the file must be chosen again.
  function review() {
    const again = (file) => send(file, { review: "" }, { isNetwork: true });
    last && last.network === element("page").dataset.networkName ? again(last.file) : sandpile.chooseFile(again);
  }

  // Choosing columns renames the network, and its file is still the same.
  document.addEventListener("sandpile:renamed", ({ detail: { from, to } }) => {
    if (last?.network === from) last.network = to;
  });

  const asFile = (text) => new File([text], "Pasted text");

  document.addEventListener("click", ({ target: { id } }) => {
    if (id === "choose-file") sandpile.chooseFile(send);
    if (id === "choose-table") sandpile.chooseFile(sandpile.chooseColumns);
    if (id === "review-file") review();
    if (id === "paste-network") {
      const area = make("textarea", { rows: 10, spellcheck: false, placeholder: "from,to\nOslo,Bergen", ariaLabel: "Your network" });
      area.value = sandpile.lastPaste ?? "";
      open("Paste links, a matrix, or the text of any network file.", [area], () => send(asFile((sandpile.lastPaste = area.value))));
    }
  });
  document.addEventListener("paste", ({ target, clipboardData }) => {
    if (!element("choose-file") || document.querySelector("dialog[open]") || target.closest?.("input, textarea")) return;
    const file = clipboardData.files[0] ?? asFile(clipboardData.getData("text"));
    if (file.size) send(file, {}, { mayBeStray: true });
  });
  sandpile.onDroppedFile(() => element("choose-file"), (file, target) => (target.closest?.(".step-record, .panel-record") ? sandpile.sendRecord(file) : send(file)));
})();
