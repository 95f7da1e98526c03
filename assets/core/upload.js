// Sends a network to callbacks/server/uploads.py, and puts the reader's questions to the visitor.
(() => {
  "use strict";

  const element = (id) => document.getElementById(id);
  const make = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };
  let last; // The file that was read last, and its network's name.
  let accept; // What the dialog's button does.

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
    if (answer.needs) ask({ ...answer, error: `${file.name.slice(0, 80)}: ${answer.error}` }, (more) => send(file, { ...answers, ...more }));
  }

  function open(question, children, onAccept) {
    element("dialog-question").textContent = question;
    element("dialog-body").replaceChildren(...children);
    accept = onAccept;
    element("dialog").showModal();
  }

  function ask({ error, needs, rows, layouts }, answer) {
    const lists = {};
    const list = (name, label, options, selectedIndex = 0) => {
      lists[name] = make("select", {}, ...options.map(([value, text]) => new Option(text, value)));
      lists[name].selectedIndex = selectedIndex;
      return make("label", {}, label, lists[name]);
    };
    const part = { sheet: "Sheet", member: "Read" }[needs];
    const children = part ? [list(needs, part, rows[0].map((name) => [name, name]))] : [];
    if (!part && rows.length) children.push(listing(rows));
    if (layouts.length) children.push(list("layout", "It holds", layouts));
    if (!part && rows.length) {
      const width = Math.max(...rows.map((row) => row.length));
      const columns = Array.from({ length: width }, (_, i) => [i + 1, `${i + 1}: ${rows[0][i]?.slice(0, 40) ?? ""}`]);
      // Asked about the layout, a visitor need not settle the rest.
      const unsure = needs === "layout" ? [["", "as the file suggests"]] : [];
      const ends = [list("first", "One end", [...unsure, ...columns]), list("second", "The other end", [...unsure, ...columns], unsure.length ? 0 : 1)];
      const showEnds = () => ends.forEach((end) => (end.hidden = needs === "header" || !lists.layout.value.endsWith("links")));
      lists.layout?.addEventListener("change", showEnds);
      showEnds();
      const numeric = needs === "columns" && rows[0].some((text) => text && Number.isFinite(Number(text)));
      children.push(...ends, list("header", "The first row is", [...unsure, ["yes", "headings or counts"], ["no", "data"]], Number(numeric)));
    }
    const given = () => Object.entries(lists).filter(([, own]) => own.value && !own.parentElement.hidden);
    open(error, children, () => answer(Object.fromEntries(given().map(([name, { value }]) => [name, value]))));
  }

  function listing(rows) {
    const cells = (row) => make("tr", {}, ...row.map((text) => make("td", {}, text.slice(0, 40))));
    return make("div", { className: "listing", tabIndex: 0 }, make("table", {}, ...rows.map(cells)));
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
    if (id === "dialog-accept" || id === "dialog-cancel") element("dialog").close();
    if (id === "dialog-accept") accept();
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
