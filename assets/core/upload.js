// Sends a network to callbacks/server/uploads.py, and puts the reader's questions to the visitor.
(() => {
  "use strict";

  const element = (id) => document.getElementById(id);
  const make = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };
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
    if (answer.network) sandpile.edit("network", answer.network);
    if (answer.needs) ask(answer, (more) => send(file, { ...answers, ...more }));
  }

  function open(question, children, onAccept) {
    element("dialog-question").textContent = question;
    element("dialog-body").replaceChildren(...children);
    accept = onAccept;
    element("dialog").showModal();
  }

  function ask({ error, needs, rows }, answer) {
    const lists = {};
    const list = (name, label, options, selectedIndex = 0) => {
      lists[name] = make("select", {}, ...options.map(([value, text]) => new Option(text, value)));
      lists[name].selectedIndex = selectedIndex;
      return make("label", {}, label, lists[name]);
    };
    const children = [];
    if (needs === "sheet") children.push(list("sheet", "Sheet", rows[0].map((name) => [name, name])));
    else {
      const cells = (row) => make("tr", {}, ...row.map((text) => make("td", {}, text.slice(0, 40))));
      children.push(make("div", { className: "listing", tabIndex: 0 }, make("table", {}, ...rows.map(cells))));
      const width = Math.max(...rows.map((row) => row.length));
      const columns = Array.from({ length: width }, (_, i) => [i + 1, `${i + 1}: ${rows[0][i]?.slice(0, 40) ?? ""}`]);
      if (needs === "columns") children.push(list("first", "One end", columns), list("second", "The other end", columns, 1));
      const numeric = rows[0].some((text) => text && Number.isFinite(Number(text)));
      children.push(list("header", "The first row is", [["yes", "headings"], ["no", "a link"]], Number(numeric)));
    }
    open(error, children, () => answer(Object.fromEntries(Object.entries(lists).map(([name, { value }]) => [name, value]))));
  }

  const pasted = (text) => send(new File([text], "Pasted text"));

  document.addEventListener("click", ({ target: { id } }) => {
    if (id === "choose-file") {
      const input = make("input", { type: "file", onchange: () => input.files[0] && send(input.files[0]) });
      input.click();
    }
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
